#include "raster/shader/program.h"

#include <algorithm>

#include "raster/shader/glsl/lowering.h"
#include "raster/shader/ir/fragment_facts.h"

namespace glfathom::raster {
namespace {

using shader::StageCode;
using shader::Unit;

// For code that could not be examined: it may write whatever the program declares.
void assume_side_effects(Program& program) {
  for (Block& block : program.blocks) {
    block.is_written = block.is_storage;
    program.writes_blocks |= block.is_storage;
  }
  for (const Uniform& uniform : program.uniforms) {
    program.writes_images |= uniform.type.scalar == ScalarType::Image;
    program.writes_atomic_counters |= uniform.type.scalar == ScalarType::Atomic;
  }
}

// A stage beyond the compiler's limits fails only the draws that need it.
StageCode lower_stage(std::span<const Unit> units, const shader::SharedVariables& shared, Program& program) {
  try {
    StageCode code;
    shader::Lowering(units, shared, program, code).run();
    return code;
  } catch (const shader::CompileError& error) {
    assume_side_effects(program);
    return {.failure = error.what(), .affects_depth = std::ranges::any_of(units, shader::may_affect_depth)};
  }
}

GeometryInput geometry_input(uint32_t vertices) {
  switch (vertices) {
    case 2: return GeometryInput::Lines;
    case 3: return GeometryInput::Triangles;
    case 4: return GeometryInput::LinesAdjacency;
    case 6: return GeometryInput::TrianglesAdjacency;
    default: return GeometryInput::Points;
  }
}

std::shared_ptr<const Program> link(std::span<const ShaderSource> sources, const LinkOptions& options) {
  std::vector<Unit> units;
  for (int stage = 0; stage < kStageCount; ++stage) {
    for (const ShaderSource& source : sources) {
      if (source.stage == static_cast<Stage>(stage)) units.push_back(shader::parse_unit(source, options));
    }
  }
  shader::join_member_sizes(units);
  auto program = std::make_shared<Program>();
  auto code = std::make_shared<ProgramCode>();
  const shader::SharedVariables shared = shader::reflect(units, options.known_members, *program);
  for (std::span<const Unit> rest = units; !rest.empty();) {
    const Stage stage = rest[0].stage;
    const size_t count = std::ranges::count(rest, stage, &Unit::stage);
    // Stages that never run are lowered too, to learn their side effects.
    (*code)[stage] = lower_stage(rest.first(count), shared, *program);
    program->stages |= 1 << static_cast<int>(stage);
    rest = rest.subspan(count);
  }
  program->geometry_input = geometry_input(shader::stage_modes(units, Stage::Geometry).input_vertices);
  shader::describe_fragment_stage(*code, *program);
  program->code = std::move(code);
  return program;
}

}  // namespace

LinkResult link_program(std::span<const ShaderSource> sources, const LinkOptions& options) {
  try {
    return {link(sources, options)};
  } catch (const shader::CompileError& error) {
    return {nullptr, error.what()};
  }
}

}  // namespace glfathom::raster
