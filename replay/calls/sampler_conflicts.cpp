#include "replay/calls/sampler_conflicts.h"

#include <fmt/core.h>

#include <map>

namespace glfathom::replay {

void find_sampler_conflict(Program& program) {
  program.sampler_conflict.clear();
  std::map<uint32_t, const raster::Uniform*> first_on_unit;
  for (const UniformSlot slot : program.executable->active_samplers) {
    const raster::Uniform& sampler = program.executable->code->uniforms[slot.uniform];
    const uint32_t unit = program.uniform_storage[sampler.offset + slot.element];
    const raster::Uniform& first = *first_on_unit.emplace(unit, &sampler).first->second;
    if (first.type.target == sampler.type.target) continue;
    program.sampler_conflict =
        fmt::format("samplers {} and {} are of different types, and both use texture unit {}", first.name,
                    sampler.name, unit);
    return;
  }
}

Refusal validate_samplers(const Gl& gl) {
  const Ref<Program> program = gl.context().program.ref;
  if (!program || gl[program].sampler_conflict.empty()) return {};
  return gl.features().info().version.find("Mesa") != std::string::npos
             ? invalid_operation(gl[program].sampler_conflict)
             : unsure();
}

}  // namespace glfathom::replay
