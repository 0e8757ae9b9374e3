#include "replay/draw/stages.h"

#include <fmt/core.h>

#include "replay/choices/introspection.h"
#include "replay/draw/derived_state.h"
#include "replay/draw/sampling.h"
#include "replay/engine.h"

namespace glfathom::replay {
namespace {

using raster::Stage;

struct Unmodelled {
  Parameter capability;
  const char* reason;
};

constexpr Unmodelled kUnmodelledTests[] = {
    {GL_DEPTH_BOUNDS_TEST_EXT, "the depth bounds test is not modelled"},
    {GL_DEPTH_CLAMP_NEAR_AMD, "separate depth clamping is not modelled"},
    {GL_DEPTH_CLAMP_FAR_AMD, "separate depth clamping is not modelled"},
};

const char* unmodelled_stage(const Gl& gl, const ActivePrograms& programs) {
  const ContextParameters& state = gl.parameters();
  if (programs[Stage::TessEvaluation] != nullptr) return "tessellation is not modelled";
  if ((programs[Stage::Vertex] == nullptr && state.is_on(GL_VERTEX_PROGRAM_ARB)) ||
      (programs[Stage::Fragment] == nullptr &&
       (state.is_on(GL_FRAGMENT_PROGRAM_ARB) || state.is_on(GL_FRAGMENT_SHADER_ATI)))) {
    return "ARB assembly programs are not modelled";
  }
  for (const Unmodelled& test : kUnmodelledTests) {
    if (state.is_on(test.capability)) return test.reason;
  }
  return nullptr;
}

bool rejects_translucent(const Gl& gl) {
  return gl.options().reject_translucent && gl.parameters().is_on(GL_BLEND);
}

bool is_clamped(uint32_t setting, const ResolvedFramebuffer& framebuffer) {
  return setting == GL_FIXED_ONLY ? framebuffer.color_is_fixed_point : setting != GL_FALSE;
}

// It is clamped when the colour that it meets is (GL 3.0, section 4.1.4).
double alpha_reference(Gl& gl) {
  const double reference = gl.parameters().number(GL_ALPHA_TEST_REF);
  if (reference >= 0 && reference <= 1) return reference;
  if (!is_clamped(gl.parameters().as_enum(GL_CLAMP_FRAGMENT_COLOR), gl.draw_framebuffer())) return reference;
  return reference > 1 ? 1 : 0;
}

// Texture units matter only when something downstream can read what they make.
void describe_units(const Gl& gl, Stages& stages, bool sprites, raster::Goal goal, raster::PipelineKey& key) {
  const ActivePrograms& programs = stages.programs;
  if (!gl.features().is_legacy()) return;
  const bool fixed_fragments = programs[Stage::Fragment] == nullptr;
  const bool needs_alpha = key.alpha_func != raster::CompareFunc::Always || key.alpha_to_coverage;
  if (goal == raster::Goal::RasterPosition ||
      (fixed_fragments ? !needs_alpha : programs[Stage::Vertex] != nullptr && !sprites))
    return;
  for (int unit = 0; unit < kFixedUnits; ++unit) {
    raster::TextureUnitKey& unit_key = key.units[unit];
    unit_key = unit_environment(gl.parameters(), unit);
    unit_key.coord_replace = sprites && gl.parameters().is_on({Scope::TexEnv, GL_COORD_REPLACE}, unit);
    if (fixed_fragments) describe_enabled_texture(gl, unit, unit_key);
    if (unit_key.enabled &&
        (is_vendor_combiner(gl.parameters().as_enum({Scope::TexEnv, GL_TEXTURE_ENV_MODE}, unit)) ||
         is_vendor_combiner(gl.parameters().as_enum({Scope::TexEnv, GL_COMBINE_ALPHA}, unit)))) {
      add_doubt(stages.doubt,
                gl.doubt("its alpha comes from a vendor's texture combiner, which is not modelled"));
    }
  }
}

const std::shared_ptr<const raster::Program>& code_of(const Program* program) {
  static const std::shared_ptr<const raster::Program> kFixedFunction;
  return program != nullptr ? program->executable->code : kFixedFunction;
}

// Most draws take the pipeline of the draw before.
std::shared_ptr<const raster::Pipeline> find_pipeline(Gl& gl, const ActivePrograms& programs,
                                                      const raster::PipelineKey& key, raster::Goal goal) {
  DerivedState::PipelineChoice& last = gl.context().derived.last_choice;
  const auto is_unchanged = [&](Stage stage) { return last.programs[stage] == code_of(programs[stage]); };
  if (goal == raster::Goal::Depth && last.pipeline && std::ranges::all_of(raster::kStages, is_unchanged) &&
      std::memcmp(&last.key, &key, sizeof key) == 0)
    return last.pipeline;
  raster::StagePrograms codes;
  for (const Stage stage : raster::kStages) codes[stage] = code_of(programs[stage]);
  auto pipeline = gl.engine().pipeline(codes, key, goal);
  if (goal == raster::Goal::Depth) last = {std::move(codes), key, pipeline};
  return pipeline;
}

std::span<const uint32_t> storage_of(const Program* program) {
  return program != nullptr ? program->uniform_storage : std::span<const uint32_t>();
}

const BufferRange* block_range(const Context& context, const Program& program, uint32_t block) {
  const bool is_storage = program.executable->code->blocks[block].is_storage;
  const auto found = context.indexed_buffers.find(
      {is_storage ? GL_SHADER_STORAGE_BUFFER : GL_UNIFORM_BUFFER, program.block_bindings[block]});
  return found == context.indexed_buffers.end() || !found->second.buffer.ref ? nullptr : &found->second;
}

void doubt_buffer(Gl& gl, Ref<Buffer> buffer, const char* writer) {
  if (!buffer || gl[buffer].doubt) return;
  gl.edit(buffer).doubt =
      gl.doubt(fmt::format("it reads buffer {}, which {} wrote", buffer.name.value, writer));
}

}  // namespace

ActivePrograms active_programs(const Gl& gl) {
  const Context& context = gl.context();
  ActivePrograms active;
  const auto offer = [&](const Program& program, int stage) {
    if (program.executable && program.executable->has_stage(static_cast<Stage>(stage)))
      active.values[stage] = &program;
  };
  if (context.program.ref) {
    const Program& program = gl[context.program.ref];
    for (int stage = 0; stage < raster::kStageCount; ++stage) offer(program, stage);
  } else if (context.program_pipeline.ref) {
    const ProgramPipeline& pipeline = gl[context.program_pipeline.ref];
    for (int stage = 0; stage < raster::kStageCount; ++stage) {
      if (pipeline.stages[stage]) offer(gl[pipeline.stages[stage]], stage);
    }
  }
  return active;
}

Stages choose_stages(Gl& gl, uint32_t mode, raster::Goal goal) {
  apply_learnt_layouts(gl);
  Context& context = gl.context();
  const ContextParameters& state = context.parameters;
  const DerivedState& derived = refresh_derived_state(context);
  const ResolvedFramebuffer& framebuffer = gl.draw_framebuffer();
  Stages stages{.programs = active_programs(gl), .doubt = context.doubt};
  for (const Stage stage : raster::kStages) {
    const Program* program = stages.programs[stage];
    if (program == nullptr || stage == Stage::Compute) continue;
    add_doubt(stages.doubt, program->executable->doubt);
    add_doubt(stages.doubt, program->uniform_doubt);
  }
  const auto runs = [&](Stage stage) { return code_of(stages.programs[stage]) != nullptr; };
  const bool vertex = runs(Stage::Vertex), geometry = runs(Stage::Geometry), fragment = runs(Stage::Fragment);
  if (const char* reason = unmodelled_stage(gl, stages.programs); reason != nullptr && !stages.doubt)
    stages.doubt = gl.doubt(reason);

  const raster::PolygonState& polygon = derived.raster.polygon;
  const bool unfilled =
      polygon.front_mode != raster::PolygonMode::Fill || polygon.back_mode != raster::PolygonMode::Fill;
  const bool points = mode == GL_POINTS || geometry || unfilled;
  stages.point_size_from_vertex =
      vertex ? gl.features().is_es() || state.is_on(GL_PROGRAM_POINT_SIZE) : derived.key.point_attenuation;

  raster::PipelineKey key = derived.key;
  key.two_side =
      state.is_on(vertex ? Parameter(GL_VERTEX_PROGRAM_TWO_SIDE) : Parameter(GL_LIGHT_MODEL_TWO_SIDE));
  key.clamp_vertex_color = is_clamped(state.as_enum(GL_CLAMP_VERTEX_COLOR), framebuffer);
  key.clamp_fragment_color = is_clamped(state.as_enum(GL_CLAMP_FRAGMENT_COLOR), framebuffer);
  key.alpha_test_8_bit = framebuffer.color_is_8_bit;
  key.alpha_to_coverage = derived.raster.multisample.enabled &&
                          derived.raster.multisample.alpha_to_coverage &&
                          framebuffer.target.extent.samples > 1 && !framebuffer.color_is_integer;
  if (rejects_translucent(gl)) key.alpha_func = raster::CompareFunc::GreaterEqual;
  if (framebuffer.color_is_integer) key.alpha_func = raster::CompareFunc::Always;
  if (fragment) key.color_output = stages.programs[Stage::Fragment]->executable->color_output;
  key.edge_flags = unfilled && gl.features().is_legacy();
  key.point_size = points && stages.point_size_from_vertex;
  describe_units(gl, stages, mode == GL_POINTS && derived.raster.point.sprite, goal, key);

  stages.pipeline = find_pipeline(gl, stages.programs, key, goal);
  if (const Ref<Program> program = context.program.ref; program && !gl[program].sampler_conflict.empty())
    add_doubt(stages.doubt,
              gl.doubt("drivers differ over whether to draw when " + gl[program].sampler_conflict));
  if (!stages.doubt && !stages.pipeline->unsupported().empty()) {
    stages.doubt = gl.doubt("its shaders depend on " + stages.pipeline->unsupported());
  }
  if (!stages.doubt && stages.pipeline->needs().centroids && framebuffer.target.extent.samples > 1 &&
      derived.raster.multisample.enabled) {
    stages.doubt =
        gl.doubt("its fragment shader has centroid inputs, which glfathom takes at the pixel's centre");
  }
  return stages;
}

int attribute_slot(const Gl& gl, Stages& stages, const raster::AttributeNeed& need) {
  if (need.kind == raster::AttributeKind::TexCoord) return kFirstTexCoordSlot + need.index % kFixedUnits;
  if (need.kind != raster::AttributeKind::Generic) return static_cast<int>(need.kind);
  const Executable& executable = *stages.programs[Stage::Vertex]->executable;
  const int location = executable.attribute_locations[need.index];
  if (location >= 0 && location < kGenericAttributes - need.column)
    return kFirstGenericSlot + location + need.column;
  // The driver found that an attribute which it does not list has no effect.
  if (!executable.locations_complete && !stages.doubt) {
    stages.doubt = gl.doubt("the trace does not give the location of attribute " +
                            executable.code->attributes[need.index].name);
  }
  return -1;
}

void gather_inputs(Gl& gl, Stages& stages, raster::ShaderInputs& inputs) {
  Context& context = gl.context();
  const ActivePrograms& programs = stages.programs;
  constexpr float kOpaqueEnough = 0.9F;
  context.derived.values.alpha_reference = rejects_translucent(gl) ? kOpaqueEnough : alpha_reference(gl);
  raster::StageUniforms uniforms;
  for (const Stage stage : raster::kStages) uniforms[stage] = storage_of(programs[stage]);
  stages.pipeline->gather_constants(uniforms, context.derived.values, inputs.constants);

  const raster::PipelineNeeds& needs = stages.pipeline->needs();
  for (const raster::BlockNeed& need : needs.blocks) {
    raster::SharedBytes& block = inputs.blocks.emplace_back();
    const BufferRange* range = block_range(context, *programs[need.stage], need.index);
    if (range == nullptr) continue;
    const Buffer& buffer = gl[range->buffer.ref];
    add_doubt(stages.doubt, buffer.doubt);
    const raster::Block& declared = programs[need.stage]->executable->code->blocks[need.index];
    format::Bytes bytes = buffer.contents.range(
        range->offset, declared.is_storage ? range->size : std::min<uint64_t>(range->size, declared.size));
    if (buffer.contents.is_streamed()) bytes = format::Bytes{bytes.span}.retained();
    block = {bytes.span, bytes.owner};
  }
  for (const raster::TextureNeed& need : needs.textures) {
    const uint32_t unit =
        need.fixed_function ? need.index : programs[need.stage]->uniform_storage[need.index];
    inputs.textures.push_back(texture_for_sampling(gl, unit, need.target, stages.doubt));
  }
}

void doubt_side_effects(Gl& gl, const ActivePrograms& programs, bool is_dispatch) {
  const Context& context = gl.context();
  const char* writer = is_dispatch ? "a compute shader" : "a shader";
  for (int stage = 0; stage < raster::kStageCount; ++stage) {
    const Program* program = programs.values[stage];
    if (program == nullptr || is_dispatch != (stage == static_cast<int>(Stage::Compute))) continue;
    const raster::Program* code = program->executable->code.get();
    if (code != nullptr && !code->has_side_effects()) continue;
    for (const auto& [place, range] : context.indexed_buffers) {
      if (code == nullptr ? place.first != GL_UNIFORM_BUFFER
                          : place.first == GL_ATOMIC_COUNTER_BUFFER && code->writes_atomic_counters) {
        doubt_buffer(gl, range.buffer.ref, writer);
      }
    }
    for (uint32_t block = 0; code != nullptr && block < code->blocks.size(); ++block) {
      const BufferRange* range =
          code->blocks[block].is_written ? block_range(context, *program, block) : nullptr;
      if (range != nullptr) doubt_buffer(gl, range->buffer.ref, writer);
    }
    if (code != nullptr && !code->writes_images) continue;
    for (const auto& [unit, texture] : context.image_units) {
      if (gl[texture].doubt) continue;
      gl.edit(texture).doubt =
          gl.doubt(fmt::format("it uses texture {}, which {} wrote", texture.name.value, writer));
      doubt_buffer(gl, gl[texture].buffer.buffer.ref, writer);
    }
  }
  if (is_dispatch) return;
  const TransformFeedback& feedback = gl[context.transform_feedback];
  if (!feedback.active || feedback.paused) return;
  for (const auto& [index, range] : feedback.buffers)
    doubt_buffer(gl, range.buffer.ref, "transform feedback");
}

}  // namespace glfathom::replay
