// glGetError.
#include <fmt/core.h>

#include "replay/calls/answers.h"

namespace glfathom::replay {
namespace {

void answer_error(Gl& gl, const Request& request) {
  const ErrorFlag& flag = gl.context().error_flag;
  const uint32_t driver = request.as_uint(0);
  // An unchecked call came first, so the flag may hold anything.
  if (flag.unchecked_call != kNeverSet && (flag.error == GL_NO_ERROR || flag.error != driver)) {
    return answer_skipped(gl, request,
                          fmt::format("the errors of {} are not all modelled", flag.unchecked_function));
  }
  if (driver == GL_OUT_OF_MEMORY || driver == GL_CONTEXT_LOST) return answer_out_of_scope(gl, request);
  if (driver == flag.error) return report_answer(gl, request, Answer::Verdict::Agreed);
  const auto text = [](uint32_t error) { return error == GL_NO_ERROR ? "GL_NO_ERROR" : name_of(error); };
  report_answer(
      gl, request, Answer::Verdict::Disagreed,
      fmt::format("the driver gave {}, and the model has {}{}", text(driver), text(flag.error),
                  flag.error == GL_NO_ERROR ? "" : fmt::format(" from call {}", flag.raised_by.value)));
}

}  // namespace

void add_error_handlers(HandlerTable& table) {
  table.add("glGetError", {nullptr,
                           [](Gl& gl, const Request& request) {
                             gl.observer().on_error_read(gl, request);
                             gl.context().error_flag = {};
                           },
                           answer_error});
}

}  // namespace glfathom::replay
