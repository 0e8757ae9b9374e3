// What stands in for one of the trace's drawables.
#pragma once

#include <array>
#include <vector>

#include "replay/driver/child/egl.h"
#include "replay/position.h"

namespace glfathom::replay::driver {

enum ColorBuffer : uint8_t { kBack, kFront };

using FloatPixels = std::vector<std::array<float, 4>>;

struct PixelBox {
  int32_t x = 0, y = 0, width = 0, height = 0;
};

// All but the first two members start afresh at a resize.
struct Surface {
  format::Drawable recorded;
  CallNumber described_at;
  Egl::Handle handle = nullptr;  // the pbuffer that contexts draw to
  bool was_cleared = false;      // all of its colour; followed only when answers are checked

  // See FrontBuffers.
  ColorBuffer resident = kBack;         // whose colours the pbuffer holds
  std::array<Egl::Handle, 2> parked{};  // a pbuffer for each ColorBuffer, for when it is not resident
  bool front_lags = false;              // behind draws that were meant for both buffers
  FloatPixels back_before_lag;          // empty when the front was the same then
  CallNumber lag_start;

  std::vector<std::array<int16_t, 4>> accumulation;  // empty until it is used

  PixelBox whole() const {
    return {0, 0, static_cast<int32_t>(recorded.width), static_cast<int32_t>(recorded.height)};
  }
};

}  // namespace glfathom::replay::driver
