// Choosing subroutines, and learning their indices from a program's own queries.
#include "replay/calls/programs.h"
#include "replay/choices/locations.h"
#include "replay/draw/stages.h"

namespace glfathom::replay {
namespace {

Refusal validate_choice(const Gl& gl, const Request& request) {
  const std::optional<raster::Stage> stage = stage_of_type(request.as_uint(0));
  if (!stage) return not_a(request.as_uint(0), "a type of shader");
  return active_programs(gl)[*stage] == nullptr ? invalid_operation("no program is in use for that stage")
                                                : unsure();
}

void choose_subroutines(Gl& gl, const Request& request) {
  const format::Bytes indices = request.data(2);
  std::vector<uint32_t>& chosen = gl.context().subroutines[stage_of_type(request.as_uint(0)).value()];
  chosen.resize(indices.count<uint32_t>());
  for (size_t i = 0; i < chosen.size(); ++i) chosen[i] = indices.element<uint32_t>(i);
}

// The variant is 1 for a subroutine uniform.
void learn_subroutine(Gl& gl, const Request& request) {
  const Ref<Program> ref = gl.find<Program>(request.as_uint(0));
  if (!ref || !request.returned() || !gl[ref].executable || gl[ref].executable->subroutines_complete) return;
  Executable learnt = *gl[ref].executable;
  const format::Subroutine answer{request.as_uint(1), request.text(2),
                                  request.as_int(request.result_index())};
  request.variant == 0 ? place_subroutine(learnt, answer) : place_subroutine_uniform(learnt, answer);
  gl.edit(ref).executable = std::make_shared<const Executable>(std::move(learnt));
}

}  // namespace

void add_subroutine_handlers(HandlerTable& table) {
  const auto unchecked = [](const Gl&, const Request&) { return unsure(); };
  table.add("glUniformSubroutinesuiv", {validate_choice, choose_subroutines});
  table.add("glGetSubroutineIndex", {unchecked, learn_subroutine, answer_out_of_scope, 0});
  table.add("glGetSubroutineUniformLocation", {unchecked, learn_subroutine, answer_out_of_scope, 1});
}

}  // namespace glfathom::replay
