// A window's size through a recording, worked out from clues of differing worth.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "format/import/backlog.h"

namespace glfathom::format::apitrace {

// From weakest to strongest.
enum class SizeEvidence : uint8_t {
  None,
  Cleared,  // the viewport at a clear, which ignores it; only better than nothing
  Drawn,    // the viewport of a draw, which may cover less than the window or more
  Certain,
};

struct WindowSide {
  uint32_t pixels = 256;
  SizeEvidence evidence = SizeEvidence::None;
};

using WindowSides = std::array<WindowSide, 2>;  // width and height
using Pixels = std::array<uint32_t, 2>;

// Programs ask for viewports far beyond any window, to magnify a part of the scene.
inline constexpr int64_t kLargestWindowSide = 16384;

// The calls during which a window kept one size.
struct SizePeriod {
  WindowSides sides;
  std::optional<CallNumber> first_call;  // none until the window is bound

  SizeEvidence evidence() const { return std::min(sides[0].evidence, sides[1].evidence); }
};

// A change is dated from the start of the frame, so that the frame's clear is not lost with the old buffers.
// It corrects the latest period where it can, and otherwise starts another.
class WindowSize {
 public:
  const std::shared_ptr<SizePeriod>& period() const { return period_; }

  void fix(Pixels pixels);  // a pbuffer's
  void note_first_binding(CallNumber call);
  void note_swap(CallNumber call);

  void note_clear(Pixels viewport, ImportPosition now);
  void note_draw(Pixels corner, ImportPosition now);
  void note_actual(Pixels pixels, ImportPosition now);
  // The size at some time in the latest period, though the window may have grown since.
  void note_earlier(Pixels pixels, ImportPosition now);
  // The window system's answer to the program.
  void note_answer(size_t axis, uint32_t pixels, ImportPosition now);

 private:
  void change(const WindowSides& sides, ImportPosition now);

  std::shared_ptr<SizePeriod> period_ = std::make_shared<SizePeriod>();
  CallNumber first_binding_, frame_start_;
  bool is_fixed_ = false;
  bool answered_in_frame_ = false;
  bool viewports_mislead_ = false;  // an answer has shown that one was larger than the window
};

}  // namespace glfathom::format::apitrace
