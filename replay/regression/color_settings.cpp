#include "replay/regression/color_settings.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <bit>

#include "replay/calls/answers.h"
#include "replay/draw/sampling.h"
#include "replay/draw/stages.h"
#include "replay/stage_names.h"

namespace glfathom::replay {
namespace {

std::string digest_text(uint64_t digest) { return fmt::format("#{:08x}", static_cast<uint32_t>(digest)); }

std::optional<CallNumber> if_set(CallNumber call) {
  return call == kNeverSet ? std::nullopt : std::optional(call);
}

std::string scoped_name(const ParameterSpec& spec, int index) {
  std::string name = name_of(spec.name);
  switch (spec.scope) {
    case Scope::Context: return name;
    case Scope::Light: return fmt::format("GL_LIGHT{}.{}", index, name);
    case Scope::Material: return fmt::format("{}.{}", index == 0 ? "GL_FRONT" : "GL_BACK", name);
    case Scope::TexGen: return fmt::format("GL_TEXTURE{}.GL_{}.{}", index / 4, "STRQ"[index % 4], name);
    case Scope::LaterDrawBuffer: return fmt::format("GL_DRAW_BUFFER{}.{}", index, name);
    default: return fmt::format("GL_TEXTURE{}.{}", index, name);
  }
}

void add_parameters(Settings& settings, const Gl& gl) {
  constexpr uint32_t kGroups = GL_COLOR_BUFFER_BIT | GL_LIGHTING_BIT | GL_FOG_BIT | GL_TEXTURE_BIT;
  const ContextParameters& state = gl.parameters();
  for (const Parameter parameter : Parameter::all()) {
    const ParameterSpec& spec = parameter.spec();
    const bool bears =
        (spec.groups & kGroups) != 0 || is_one_of(spec.name, {GL_NORMALIZE, GL_RESCALE_NORMAL});
    if (!bears ||
        is_one_of(spec.name, {GL_ALPHA_TEST, GL_ALPHA_TEST_FUNC, GL_ALPHA_TEST_REF, GL_ACTIVE_TEXTURE}))
      continue;
    for (int index = 0; index < instance_count(spec.scope); ++index) {
      const Value& value = state.value(parameter, index);
      if (value.set_by == kNeverSet ||
          (spec.scope == Scope::LaterDrawBuffer &&
           value.numbers == state.numbers(Parameter::find(Scope::Context, spec.name).value())))
        continue;
      settings.push_back(
          {scoped_name(spec, index),
           value.numbers == parameter.initial(index) ? "" : reading_text(reading_of(spec, value)),
           value.set_by});
    }
  }
  for (int unit = 0; unit < kFixedUnits; ++unit) {
    const MatrixStack::Entry& top = gl.context().matrices[kFirstTextureMatrix + unit].entries.back();
    if (top.matrix != raster::Mat4())
      settings.push_back({fmt::format("GL_TEXTURE{}.GL_TEXTURE_MATRIX", unit),
                          digest_text(XXH3_64bits(&top.matrix, sizeof top.matrix)), if_set(top.set_by)});
  }
}

std::string uniform_text(const raster::Uniform& uniform, std::span<const uint32_t> words) {
  if (words.size() > 4 || uniform.type.is_64_bit())
    return digest_text(XXH3_64bits(words.data(), words.size_bytes()));
  std::string text;
  for (const uint32_t word : words) {
    text += text.empty() ? "" : ", ";
    text += uniform.type.scalar == raster::ScalarType::Float ? fmt::to_string(std::bit_cast<float>(word))
            : uniform.type.scalar == raster::ScalarType::Int ? fmt::to_string(static_cast<int32_t>(word))
                                                             : fmt::to_string(word);
  }
  return text;
}

void add_uniforms(Settings& settings, const Program& program) {
  const std::vector<raster::Uniform>& uniforms = program.executable->code->uniforms;
  for (size_t i = 0; i < uniforms.size(); ++i) {
    const raster::Uniform& uniform = uniforms[i];
    const auto words =
        std::span(program.uniform_storage)
            .subspan(uniform.offset, size_t{uniform.type.words()} * std::max(uniform.array_size, 1U));
    const CallNumber set_by = i < program.uniform_set_by.size() ? program.uniform_set_by[i] : kNeverSet;
    // Which unit a sampler names does not matter, but only the texture there.
    if (uniform.type.scalar < raster::ScalarType::Sampler &&
        (set_by != kNeverSet || std::ranges::max(words) != 0))
      settings.push_back({"uniform." + uniform.name, uniform_text(uniform, words), if_set(set_by)});
  }
}

uint64_t digest_of_sampling(const raster::SamplerState& state) {
  const auto number = [](auto value) { return static_cast<float>(static_cast<int>(value)); };
  std::vector<float> values{number(state.min_filter),
                            number(state.mag_filter),
                            number(state.mipmap_filter),
                            state.min_lod,
                            state.max_lod,
                            state.lod_bias,
                            state.max_anisotropy,
                            number(state.compare),
                            number(state.compare_func),
                            number(state.seamless_cube),
                            number(state.depth_mode)};
  std::ranges::transform(state.wrap, std::back_inserter(values), number);
  std::ranges::transform(state.swizzle, std::back_inserter(values), number);
  return XXH3_64bits_withSeed(values.data(), values.size() * sizeof(float),
                              XXH3_64bits(&state.border, sizeof state.border));
}

const raster::PipelineNeeds& needs_of(const raster::Draw& draw) {
  return static_cast<const raster::Pipeline&>(*draw.shading).needs();
}

}  // namespace

void ColorSettings::add_to(Settings& settings, const Gl& gl, const raster::Draw& draw) {
  add_parameters(settings, gl);
  const ActivePrograms programs = active_programs(gl);
  std::vector<const Program*> listed;
  for (const raster::Stage stage : raster::kStages) {
    const Program* program = programs[stage];
    if (program == nullptr || stage == raster::Stage::Compute) continue;
    add_shaders(settings, gl, *program, stage);
    if (std::ranges::find(listed, program) == listed.end() && program->executable->code)
      add_uniforms(settings, *listed.emplace_back(program));
  }
  add_textures(settings, gl, draw);
  for (size_t i = 0; i < draw.inputs.blocks.size(); ++i) {
    const raster::BlockNeed& need = needs_of(draw).blocks[i];
    const std::span<const std::byte> bytes = draw.inputs.blocks[i].bytes;
    settings.push_back({"block." + programs[need.stage]->executable->code->blocks[need.index].name,
                        digest_text(XXH3_64bits(bytes.data(), bytes.size()))});
  }
  if (draw.pixels && draw.pixels->colors)
    settings.push_back({"pixels", digest_text(digest_of(draw.pixels->colors))});
}

void ColorSettings::add_shaders(Settings& settings, const Gl& gl, const Program& program,
                                raster::Stage stage) {
  const bool is_assembly = std::ranges::any_of(program.executable->sources, [](const auto& source) {
    return source.language == raster::Language::Assembly;
  });
  uint64_t digest = 0;
  for (const raster::ShaderSource& source : program.executable->sources) {
    if (source.stage == stage) digest = XXH3_64bits_withSeed(source.text.data(), source.text.size(), digest);
  }
  settings.push_back(
      {std::string("shader.") + stage_name(stage), digest_text(digest),
       if_set(is_assembly ? gl.context().assembly[stage].bound.set_by : gl.context().program.set_by)});
  const auto [entry, is_new] = shaders_->try_emplace(settings.back().value);
  for (const raster::ShaderSource& source : program.executable->sources) {
    if (!is_new || source.stage != stage || source.language == raster::Language::Spirv) continue;
    for (size_t start = 0, end = 0; start < source.text.size(); start = end + 1) {
      end = std::min(source.text.find('\n', start), source.text.size());
      entry->second.push_back(static_cast<uint16_t>(XXH3_64bits(&source.text[start], end - start)));
    }
  }
}

void ColorSettings::add_textures(Settings& settings, const Gl& gl, const raster::Draw& draw) {
  const ActivePrograms programs = active_programs(gl);
  for (size_t i = 0; i < draw.inputs.textures.size(); ++i) {
    const raster::TextureNeed& need = needs_of(draw).textures[i];
    if (!need.reads_texels) continue;
    const Program* program = need.fixed_function ? nullptr : programs[need.stage];
    const uint32_t unit = program != nullptr ? program->uniform_storage[need.index] : need.index;
    const std::string name = program != nullptr ? program->executable->code->name_at(need.index)
                                                : fmt::format("GL_TEXTURE{}", unit);
    const Texture& object = gl[gl.context().bound_texture(unit, static_cast<int>(need.target))];
    const raster::Texture* texture = draw.inputs.textures[i].get();
    uint64_t digest = 0;
    for (size_t level = 0; texture != nullptr && level < texture->levels().size(); ++level)
      digest = digest * 31 + digest_of(texture->levels()[level]);
    settings.push_back({"texture." + name, texture != nullptr ? digest_text(digest) : "incomplete",
                        if_set(object.level(level_range(object).first).set_by)});
    if (texture != nullptr)
      settings.push_back({"sampling." + name, digest_text(digest_of_sampling(texture->sampler()))});
  }
}

uint64_t ColorSettings::digest_of(const SharedImage& image) {
  constexpr size_t kMostImages = 1 << 14;
  if (images_.size() > kMostImages) images_.clear();
  KnownImage& known = images_[image.get()];
  if (known.image.lock() != image)
    known = {image,
             XXH3_64bits_withSeed(image->words.data(), image->words.size() * sizeof(uint32_t), image->width)};
  return known.digest;
}

std::string describe_setting(const std::string& name) {
  const size_t dot = name.find('.');
  if (name == "attributes") return "the vertex data that colour reads";
  if (dot == std::string::npos) return name;
  const std::string kind = name.substr(0, dot), rest = name.substr(dot + 1);
  if (kind == "shader") return "the " + rest + " shader";
  if (kind == "texture") return "the texture of " + rest;
  return kind == "sampling" ? "the filtering or wrapping of " + rest : kind + ' ' + rest;
}

}  // namespace glfathom::replay
