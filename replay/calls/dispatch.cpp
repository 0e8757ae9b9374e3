// Takes a call through its handler: validate, answer, apply.
#include <algorithm>

#include "replay/calls/answers.h"
#include "replay/calls/verdicts.h"

namespace glfathom::replay {
namespace {

Refusal check_availability(const Gl& gl, const format::Call& call, uint8_t traits) {
  if (gl.context().primitive && (traits & kInsidePrimitive) == 0) {
    return invalid_operation(std::string(call.function->name) +
                             " is not allowed between glBegin and glEnd, so it has no effect");
  }
  if ((traits & kRefusedInList) != 0 && gl.context().open_list) {
    return invalid_operation("an instanced or indirect command cannot be put in a display list");
  }
  if (gl.features().is_core() ? (traits & kGoneFromCore) != 0
                              : gl.features().is_es() && (traits & kNotInEsProfile) != 0) {
    return invalid_operation(std::string(call.function->name) + " does not exist in " +
                             (gl.features().is_core() ? "a core profile" : "OpenGL ES"));
  }
  return {};
}

bool has_output(const format::FunctionInfo& function) {
  return std::ranges::any_of(function.values, &format::ParameterInfo::is_output);
}

void run_unmodelled(Gl& gl, const Request& request, const HandlerTable::Entry& entry) {
  gl.note_unchecked(request.function->name);
  if (gl.observer().wants_answers() && has_output(*request.function)) {
    if ((entry.traits & kDriverFact) != 0) return answer_out_of_scope(gl, request);
    answer_skipped(gl, request, "the function is not modelled");
  }
  stand_in_for(gl, request, entry);
}

void doubt_missing_data(Gl& gl, const format::Call& call) {
  for (size_t i = 0; i < call.function->parameter_count(); ++i) {
    const format::ParameterInfo& parameter = call.function->values[i];
    if (parameter.is_pointer && !parameter.is_output &&
        call.pointer(i).kind == format::PointerKind::Unsized) {
      add_doubt(gl.context().doubt,
                gl.doubt(std::string("the trace lacks data that was passed to ") + call.function->name));
    }
  }
}

}  // namespace

void execute(Gl& gl, const format::Call& call, const CompiledState* compiled) {
  static const HandlerTable& table = HandlerTable::instance();
  const HandlerTable::Entry& entry = table[call.function->id];
  const Handler& handler = entry.handler;
  const Request request{call, &entry.positions, compiled, handler.variant};
  if (call.function->api != format::Api::Gl) {
    if (handler.apply != nullptr) handler.apply(gl, request);
    return;
  }

  Refusal refusal = check_availability(gl, call, entry.traits);
  if (!refusal && handler.validate != nullptr) refusal = handler.validate(gl, request);
  if ((refusal || !call.events.empty()) && !settle_verdict(gl, request, entry, std::move(refusal))) return;
  if (!entry.modelled) return run_unmodelled(gl, request, entry);
  if (call.returned() && handler.answer != nullptr) handler.answer(gl, request);
  if (handler.apply != nullptr) handler.apply(gl, request);
}

void dispatch(Gl& gl, const format::Call& call) {
  static const HandlerTable& table = HandlerTable::instance();
  const uint8_t traits = table[call.function->id].traits;
  if ((traits & (kHarmless | kInsidePrimitive)) == 0) doubt_missing_data(gl, call);
  const std::optional<OpenList>& open = gl.context().open_list;
  if (open && compile(gl, call, traits) && open->mode == GL_COMPILE) return;
  execute(gl, call, nullptr);
}

}  // namespace glfathom::replay
