// Reads a framebuffer's pixels out of the driver, and leaves the context's state as it was.
#pragma once

#include "format/call.h"
#include "replay/driver/child/context.h"
#include "replay/driver/driver_replay.h"
#include "replay/image/image.h"

namespace glfathom::replay::driver {

// An image is empty when the framebuffer has no such buffer, or the driver will not give it.
// Not for use between glBegin and glEnd, or while a display list is open.
class FramebufferReader {
 public:
  // `framebuffer` is the driver's name. Zero stands for the context's read drawable, which is `window`.
  FramebufferReader(Context& context, uint32_t framebuffer, const format::Drawable* window);
  FramebufferReader(const FramebufferReader&) = delete;
  FramebufferReader& operator=(const FramebufferReader&) = delete;
  ~FramebufferReader();

  ColorImage read_color();
  DepthImage read_depth();
  std::vector<uint32_t> read_texture(const DriverTexture& texture) const;

 private:
  struct Attachment {
    int width = 0, height = 0;
    int32_t internal_format = 0;
    int samples = 0;
  };

  Attachment describe(uint32_t point) const;
  uint32_t first_draw_buffer() const;
  void resolve(uint32_t point, const Attachment& attachment);
  void drop_resolved();

  Context& context_;
  OwnCalls own_calls_;
  uint32_t framebuffer_;
  const format::Drawable* window_;
  uint32_t read_target_;

  int32_t saved_read_ = 0, saved_draw_ = 0, saved_pack_buffer_ = 0;
  std::vector<std::pair<uint32_t, int32_t>> saved_store_;
  std::vector<std::pair<uint32_t, float>> saved_transfer_;
  uint32_t resolved_framebuffer_ = 0, resolved_renderbuffer_ = 0;
};

// The driver's name for the framebuffer that draws go to.
uint32_t draw_framebuffer(Context& context);

// Whether the call, if made now, is a clear that sets all the colour of the context's drawable.
bool clears_all_color(const format::Call& call, Context& context);

}  // namespace glfathom::replay::driver
