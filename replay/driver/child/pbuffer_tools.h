// Copies, reads and writes the pixels of pbuffers from a context of replay's own, so that none of the
// program's state bears on them or is disturbed.
#pragma once

#include <functional>
#include <map>

#include "replay/driver/child/surface.h"

namespace glfathom::replay::driver {

// Each pbuffer is one of `surface`'s. The members do nothing on a driver with no compatibility profile, where
// no trace can name a front or an accumulation buffer either.
class PbufferTools {
 public:
  // `rebind` makes the program's context current again.
  PbufferTools(Egl& egl, std::function<void()> rebind) : egl_(egl), rebind_(std::move(rebind)) {}

  void clear(const Surface& surface, Egl::Handle pbuffer);  // to transparent black
  // `mask` is glBlitFramebuffer's.
  void copy(const Surface& surface, Egl::Handle from, Egl::Handle to, uint32_t mask, const PixelBox& box);
  FloatPixels read(const Surface& surface, Egl::Handle pbuffer, const PixelBox& box);
  void write(const Surface& surface, Egl::Handle pbuffer, const PixelBox& box, const FloatPixels& pixels,
             std::array<uint8_t, 4> channels = {1, 1, 1, 1});

 private:
  void run(const Surface& surface, Egl::Handle draw, Egl::Handle read, const std::function<void()>& work);

  Egl& egl_;
  std::function<void()> rebind_;
  std::map<Egl::Handle, Egl::Handle> contexts_;  // by config
};

}  // namespace glfathom::replay::driver
