// glGetError.
#include <fmt/core.h>

#include "replay/calls/answers.h"

namespace glfathom::replay {
namespace {

std::string error_text(uint32_t error) { return error == GL_NO_ERROR ? "GL_NO_ERROR" : name_of(error); }

// An unchecked call came first, so the driver's error may well be its own.
void answer_after_unchecked_call(Gl& gl, const Request& request) {
  const ErrorFlag& flag = gl.context().error_flag;
  const uint32_t driver = request.as_uint(0);
  if (driver != GL_NO_ERROR) {
    Contradiction suspects =
        flag.unsure_change == kNeverSet ? Contradiction{} : all_work_since(flag.unsure_change);
    suspects.doubt =
        gl.doubt(fmt::format("glGetError gave {}, and glfathom cannot tell which call from {} on raised it",
                             name_of(driver), flag.unchecked_call.value));
    gl.contradict(suspects);
  }
  answer_skipped(gl, request, fmt::format("the errors of {} are not all modelled", flag.unchecked_function));
}

Contradiction suspects_of_error(const Gl& gl, uint32_t driver) {
  const ErrorFlag& flag = gl.context().error_flag;
  // The driver refused a call that the model applied.
  if (flag.error == GL_NO_ERROR) return all_work_since(flag.since);
  // Both refused a call, and differ over the code.
  if (driver != GL_NO_ERROR) return {};
  Contradiction suspects =
      flag.refused_change == kNeverSet ? Contradiction{} : all_work_since(flag.refused_change);
  suspects.denied_errors = {flag.raised_by, gl.call()};
  suspects.context = gl.context_id();
  return suspects;
}

void answer_error(Gl& gl, const Request& request) {
  const ErrorFlag& flag = gl.context().error_flag;
  const uint32_t driver = request.as_uint(0);
  const bool denies_error = driver == GL_NO_ERROR && flag.error != GL_NO_ERROR;
  if (flag.unchecked_call != kNeverSet && !denies_error &&
      (flag.error == GL_NO_ERROR || flag.error != driver))
    return answer_after_unchecked_call(gl, request);
  if (driver == flag.error) return report_answer(gl, request, Answer::Verdict::Agreed);
  if (driver == GL_OUT_OF_MEMORY || driver == GL_CONTEXT_LOST) {
    // No fault of the model, but GL's state is undefined after either (GL 4.6, sections 2.3.1 and 2.3.2).
    Contradiction suspects = all_work_since(flag.since);
    suspects.doubt = gl.doubt("glGetError gave " + name_of(driver) + ", after which GL's state is undefined");
    gl.contradict(suspects);
    return answer_out_of_scope(gl, request);
  }
  report_disagreement(
      gl, request,
      fmt::format("the driver gave {}, and the model has {}{}", error_text(driver), error_text(flag.error),
                  flag.error == GL_NO_ERROR ? "" : fmt::format(" from call {}", flag.raised_by.value)),
      suspects_of_error(gl, driver));
}

}  // namespace

void add_error_handlers(HandlerTable& table) {
  table.add("glGetError", {nullptr,
                           [](Gl& gl, const Request& request) {
                             gl.observer().on_error_read(gl, request);
                             gl.context().error_flag = {.since = gl.call() + 1};
                           },
                           answer_error});
}

}  // namespace glfathom::replay
