#include "raster/shader/program.h"

#include <algorithm>

#include "raster/shader/glsl/feedback_layout.h"
#include "raster/shader/glsl/lowering.h"
#include "raster/shader/ir/fragment_facts.h"
#include "raster/shader/syntax/parser.h"
#include "raster/shader/translation/assembly_program.h"
#include "raster/shader/translation/spirv.h"

namespace glfathom::raster {
namespace {

using shader::LayoutQualifiers;
using shader::StageCode;
using shader::Unit;
using shader::Units;

// For code that cannot be lowered: whether it mentions a discard, or an output that bears on depth.
bool may_affect_depth(const std::unique_ptr<Unit>& unit) {
  return std::ranges::any_of(unit->source.tokens, [](const shader::Token& token) {
    return token == "discard" || token == "demote" || token == "gl_SampleMask" ||
           token.text.starts_with("gl_FragDepth") || token.text.starts_with("gl_FragStencilRef");
  });
}

TessellationModes tessellation_modes(const LayoutQualifiers& in) {
  using enum TessellationModes::Domain;
  using enum TessellationModes::Spacing;
  return {in.has("quads")      ? Quads
          : in.has("isolines") ? Isolines
                               : Triangles,
          in.has("fractional_even_spacing")  ? FractionalEven
          : in.has("fractional_odd_spacing") ? FractionalOdd
                                             : Equal,
          in.has("cw"), in.has("point_mode")};
}

void read_geometry_modes(const LayoutQualifiers& in, const LayoutQualifiers& out, Program& program,
                         StageCode& code) {
  constexpr int kMostVertices = 4096, kMostInvocations = 128;
  using enum GeometryInput;
  constexpr GeometryInput kByVertices[] = {
      Points, Points, Lines, Triangles, LinesAdjacency, Points, TrianglesAdjacency};
  program.geometry_input = kByVertices[shader::input_vertices(in)];
  code.max_vertices = std::min(out.get("max_vertices", 0), kMostVertices);
  code.invocations = std::clamp(in.get("invocations"), 1, kMostInvocations);
  code.topology = out.has("line_strip")       ? GeometryOutput::LineStrip
                  : out.has("triangle_strip") ? GeometryOutput::TriangleStrip
                                              : GeometryOutput::Points;
  program.corners_made[Stage::Geometry] = static_cast<int>(code.topology) + 1;
}

void read_modes(Units units, Program& program, StageCode& code) {
  const LayoutQualifiers in = stage_layout(units, &Unit::input_layout),
                         out = stage_layout(units, &Unit::output_layout);
  const Stage stage = units[0]->stage;
  code.early_fragment_tests = in.has("early_fragment_tests") || in.has("post_depth_coverage");
  code.output_vertices = std::clamp(out.get("vertices"), 1, kMaxPatchVertices);
  code.tessellation = tessellation_modes(in);
  if (stage == Stage::TessEvaluation) program.corners_made[stage] = corners_made(code.tessellation);
  if (stage == Stage::Geometry) read_geometry_modes(in, out, program, code);
  if (stage == Stage::Compute && !in.has("local_size_variable")) {
    program.group_size = {static_cast<uint32_t>(in.get("local_size_x", 1)),
                          static_cast<uint32_t>(in.get("local_size_y", 1)),
                          static_cast<uint32_t>(in.get("local_size_z", 1))};
  }
}

// A stage beyond the compiler's limits fails only the draws that need it.
StageCode lower_stage(Units units, const shader::SharedVariables& shared, const LinkOptions& options,
                      Program& program) {
  try {
    StageCode code{.takes_notes = options.noted_stage == units[0]->stage};
    read_modes(units, program, code);
    shader::Lowering(units, shared, program, code).run();
    return code;
  } catch (const shader::CompileError& error) {
    if (options.is_strict) throw;
    return {.failure = error.what(), .affects_depth = std::ranges::any_of(units, may_affect_depth)};
  }
}

void require_inputs(const StageCode& fragment, const StageCode& before) {
  for (const shader::Input& input : fragment.inputs) {
    if (input.kind == shader::InputKind::Varying && !input.port.name.starts_with("gl_") &&
        !before.find_output(input.port))
      throw shader::CompileError("a fragment input, " + input.port.name +
                                 ", that no output of the stage before matches");
  }
}

std::string as_glsl(const ShaderSource& source, std::vector<KnownBlockMember>& layouts) {
  if (source.language == Language::Glsl) return source.text;
  return source.language == Language::Spirv ? shader::spirv_as_glsl(source, layouts)
                                            : shader::assembly_as_glsl(source);
}

std::shared_ptr<const Program> link(std::span<const ShaderSource> sources, const LinkOptions& options) {
  auto program = std::make_shared<Program>();
  std::vector<std::unique_ptr<Unit>> units;
  std::vector<KnownBlockMember> layouts = options.known_members;
  for (const Stage stage : kStages) {
    for (const ShaderSource& source : sources) {
      if (source.stage != stage) continue;
      std::string text = as_glsl(source, layouts);
      if (stage == options.noted_stage) program->noted_texts.push_back(text);
      const Unit& unit = *units.emplace_back(shader::parse_unit(stage, std::move(text), options));
      program->stages |= 1 << static_cast<int>(stage);
      program->storing_stages |= (unit.stores ? 1 : 0) << static_cast<int>(stage);
      if (!unit.source.assumed_extension.empty())
        program->assumption = "the trace does not say whether the driver has " +
                              unit.source.assumed_extension + ", and its shaders are compiled as if it had";
    }
  }
  shader::join_declarations(units);
  auto code = std::make_shared<ProgramCode>();
  const shader::SharedVariables shared = shader::reflect(units, layouts, *program);
  Units before_rasterization;
  for (Units rest = units; !rest.empty();) {
    const Stage stage = rest[0]->stage;
    const Units own =
        rest.first(std::ranges::count_if(rest, [stage](const auto& unit) { return unit->stage == stage; }));
    (*code)[stage] = lower_stage(own, shared, options, *program);
    if (stage <= Stage::Geometry && stage != Stage::TessControl) before_rasterization = own;
    rest = rest.subspan(own.size());
  }
  if (!before_rasterization.empty())
    shader::lay_out_feedback(before_rasterization, options, *program,
                             (*code)[before_rasterization[0]->stage]);
  if (options.is_strict && !before_rasterization.empty())
    require_inputs((*code)[Stage::Fragment], (*code)[before_rasterization[0]->stage]);
  program->has_shared_memory = (*code)[Stage::Compute].shared_bytes > 0;
  shader::describe_fragment_stage(*code, *program);
  program->code = std::move(code);
  return program;
}

}  // namespace

std::string Program::name_at(uint32_t word) const {
  for (const Uniform& uniform : uniforms) {
    if (uniform.type.scalar >= ScalarType::Sampler &&
        word - uniform.offset < std::max(uniform.array_size, 1U))
      return uniform.array_size == 0 ? uniform.name
                                     : uniform.name + '[' + std::to_string(word - uniform.offset) + ']';
  }
  return std::to_string(word);
}

LinkResult link_program(std::span<const ShaderSource> sources, const LinkOptions& options) {
  try {
    return {link(sources, options)};
  } catch (const shader::CompileError& error) {
    return {nullptr, error.what()};
  }
}

}  // namespace glfathom::raster
