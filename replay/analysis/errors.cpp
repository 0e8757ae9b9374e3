#include "replay/analysis/errors.h"

#include <fmt/core.h>

#include <algorithm>

#include "replay/gl.h"

namespace glfathom::replay {

void ErrorCollector::add(ErrorRecord record) {
  if (report_.count++ < ErrorReport::kMostListed) report_.errors.push_back(std::move(record));
}

void ErrorCollector::on_error(Gl& gl, const GlError& error) {
  const CallNumber held = gl.context().error_flag.raised_by;
  const bool is_first =
      held == error.call && (report_.errors.empty() || report_.errors.back().error.call != held);
  add({error, gl.machine().frame, is_first ? std::nullopt : std::optional(held)});
}

void ErrorCollector::on_error_read(Gl& gl, const format::Call& get_error) {
  const ErrorFlag& flag = gl.context().error_flag;
  const uint32_t driver = get_error.as_uint(0);
  if (driver == GL_NO_ERROR || !get_error.returned()) return;
  if (driver == flag.error) {
    const auto raised = std::find_if(
        report_.errors.rbegin(), report_.errors.rend(),
        [&](const ErrorRecord& record) { return record.error.call == flag.raised_by && !record.hidden_by; });
    if (raised != report_.errors.rend()) raised->read_by = get_error.number;
    return;
  }
  const bool has_suspect = flag.unchecked_call != kNeverSet;
  const std::string reason = fmt::format(
      "glGetError returned it at call {}, and glfathom does not model its cause{}; "
      "'glfathom errors --driver' finds the call",
      get_error.number.value, has_suspect ? ", which is this call or a later one" : "");
  add({{has_suspect ? flag.unchecked_call : get_error.number,
        has_suspect ? flag.unchecked_function : "glGetError", driver, reason},
       gl.machine().frame,
       std::nullopt,
       get_error.number,
       true});
}

ErrorReport ErrorCollector::take() {
  std::ranges::stable_sort(report_.errors, {}, [](const ErrorRecord& record) { return record.error.call; });
  return std::move(report_);
}

ErrorReport find_errors(Session& session) {
  return session.run_audited(false, [&](const RunOptions& options) {
    ErrorCollector collector;
    session.run(session.trace().all_calls(), collector, options);
    return collector.take();
  });
}

}  // namespace glfathom::replay
