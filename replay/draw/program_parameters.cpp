#include "replay/draw/program_parameters.h"

#include <algorithm>
#include <cstring>

#include "replay/draw/stages.h"

namespace glfathom::replay {
namespace {

using raster::Stage;

void copy_array(Program& program, const raster::Uniform& array, std::span<const raster::Vec4> values) {
  const size_t count = std::min<size_t>(values.size(), array.array_size * array.type.columns);
  if (count > 0) std::memcpy(&program.uniform_storage[array.offset], values.data(), count * sizeof values[0]);
}

void refresh_assembly(const Context& context, Stage stage, Program& program) {
  for (const raster::Uniform& uniform : program.executable->code->uniforms) {
    if (uniform.name == raster::kEnvironmentParameters)
      copy_array(program, uniform, context.assembly[stage].environment);
    if (uniform.name == raster::kLocalParameters) copy_array(program, uniform, program.local_parameters);
    if (uniform.name != raster::kProgramMatrices) continue;
    for (uint32_t i = 0; i < std::min<uint32_t>(uniform.array_size, kProgramMatrixCount); ++i) {
      const auto& elements = context.matrices[kFirstProgramMatrix + i].top().elements;
      std::memcpy(&program.uniform_storage[uniform.offset + i * elements.size()], &elements, sizeof elements);
    }
  }
}

void refresh_subroutines(Gl& gl, Stage stage, Ref<Program> ref, Doubt& doubt) {
  const Executable& executable = *gl[ref].executable;
  uint32_t wanted = 0;
  for (const raster::SubroutineUniform& uniform : executable.code->subroutine_uniforms)
    wanted += uniform.stage == stage ? std::max(uniform.array_size, 1U) : 0;
  if (wanted == 0) return;
  const std::vector<uint32_t>& chosen = gl.context().subroutines[stage];
  if (chosen.empty() && (!executable.subroutines_complete || !executable.subroutine_words[stage].empty()))
    add_doubt(doubt,
              gl.assumption("it chose no subroutines after glUseProgram, which leaves them to the driver"));
  uint32_t known = 0;
  for (const auto& [location, word] : executable.subroutine_words[stage]) {
    const auto& positions = executable.subroutine_positions[stage];
    const auto found = location < chosen.size() ? positions.find(chosen[location]) : positions.end();
    gl.edit(ref).uniform_storage[word] =
        found != positions.end() ? found->second : executable.code->initial_storage[word];
    known += found != positions.end() ? 1 : 0;
  }
  if (!chosen.empty() && !executable.subroutines_complete && known < std::min<size_t>(wanted, chosen.size()))
    add_doubt(doubt, gl.doubt("the trace does not say which subroutine has an index that the program chose"));
}

}  // namespace

void refresh_program_parameters(Gl& gl, Doubt& doubt) {
  const raster::PerStage<Ref<Program>> programs = programs_in_use(gl);
  for (const Stage stage : raster::kStages) {
    const Ref<Program> ref = programs[stage];
    if (!ref || !gl[ref].executable->code) continue;
    if (gl[ref].assembly_target != 0) {
      refresh_assembly(gl.context(), stage, gl.edit(ref));
    } else {
      refresh_subroutines(gl, stage, ref, doubt);
    }
  }
}

}  // namespace glfathom::replay
