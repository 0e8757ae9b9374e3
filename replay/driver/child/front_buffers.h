// Gives double-buffered drawables a front buffer, which a pbuffer lacks. The two colour buffers share depth
// and stencil, so they take turns in one pbuffer: the one being drawn to is resident, and the other is
// parked.
#pragma once

#include "replay/driver/child/plan.h"
#include "replay/driver/child/windows.h"

namespace glfathom::replay::driver {

// Filling the front buffer costs a copy at each swap, so it is left out until a call names that buffer.
// If a swap has gone by then, this is thrown, and replay must start again with front buffers kept.
struct FrontBuffersNeeded {};

class FrontBuffers {
 public:
  FrontBuffers(Windows& windows, Notices& notices, bool are_kept)
      : windows_(windows), notices_(notices), are_kept_(are_kept) {}

  bool are_kept() const { return are_kept_; }

  // Around each GL call, while they are kept.
  void before(const format::Call& call, const Plan& plan, Context& context);
  void after();

  // After a call that the driver accepted, and that may have changed the draw or the read buffer.
  void note_selection(const format::Call& call, Context& context);

  // Shows the back buffer, or a part of it. The back keeps its contents, as llvmpipe's does.
  void present(uint32_t drawable, const std::optional<PixelBox>& part = {});
  // For replay's own reading, until the next call.
  void make_back_resident(uint32_t drawable);
  void make_drawn_resident(const Context& context);

 private:
  Surface* double_buffered(uint32_t drawable);
  Egl::Handle parked(Surface& surface, ColorBuffer buffer);
  void make_resident(Surface& surface, ColorBuffer buffer);
  void note_draw_to_both(const format::Call& call, Context& context, Surface& surface);
  void catch_front_up(Surface& surface);
  void select(const format::Call& call, Context& context, std::span<const uint32_t> buffers,
              bool for_reading);

  Windows& windows_;
  Notices& notices_;
  bool are_kept_, has_presented_ = false, reads_parked_ = false;
};

}  // namespace glfathom::replay::driver
