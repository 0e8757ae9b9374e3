// Places in a trace, as users name them.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "format/trace.h"

namespace glfathom::replay {

using format::CallNumber;
using format::CallRange;
using format::FrameNumber;

// A position that the trace does not have. The text says which ones it has.
class PositionError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// One step of a replay. A display list makes several draws and clears in one call, and `step` counts
// them from 0.
struct Moment {
  static constexpr uint32_t kWholeCall = UINT32_MAX;

  CallNumber call;
  uint32_t step = kWholeCall;
  auto operator<=>(const Moment&) const = default;
};

// A call, a frame's end, or a draw of a frame.
struct Position {
  std::optional<CallNumber> call;
  std::optional<FrameNumber> frame;
  std::optional<uint64_t> draw;
};

// Each throws PositionError when the trace has no such thing.
CallRange checked_frame(const format::Trace& trace, FrameNumber frame);
CallNumber checked_call(const format::Trace& trace, CallNumber call);

// For the sentence that says what there is: "a, b and c", or the first few "and 20 more".
std::string some_of(const std::vector<std::string>& names);

}  // namespace glfathom::replay
