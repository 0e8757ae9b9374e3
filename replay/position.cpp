#include "replay/position.h"

#include <fmt/core.h>

namespace glfathom::replay {

CallRange checked_frame(const format::Trace& trace, FrameNumber frame) {
  const CallRange calls = trace.frame_calls(frame);
  if (calls.begin != calls.end) return calls;
  const uint64_t count = trace.frame_count();
  const std::string unfinished =
      trace.has_unfinished_frame() ? fmt::format("the unfinished frame {}", count) : "";
  std::string frames = unfinished.empty() ? "no frames" : "only " + unfinished;
  if (count > 0)
    frames = fmt::format("frames 0 to {}{}{}", count - 1, unfinished.empty() ? "" : " and ", unfinished);
  throw PositionError(fmt::format("there is no frame {}: {} has {}", frame.value, trace.path(), frames));
}

std::string some_of(const std::vector<std::string>& names) {
  constexpr size_t kMostNames = 24;
  std::string text;
  for (size_t i = 0; i < std::min(names.size(), kMostNames); ++i)
    text += (i == 0 ? "" : i + 1 == names.size() ? " and " : ", ") + names[i];
  return names.size() > kMostNames ? text + " and " + std::to_string(names.size() - kMostNames) + " more"
                                   : text;
}

CallNumber checked_call(const format::Trace& trace, CallNumber call) {
  if (call.value < trace.call_count()) return call;
  throw PositionError(fmt::format(
      "there is no call {}: {} has {}", call.value, trace.path(),
      trace.call_count() == 0 ? "no calls" : fmt::format("calls 0 to {}", trace.call_count() - 1)));
}

}  // namespace glfathom::replay
