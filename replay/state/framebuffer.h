// Framebuffer objects, and the window system's drawables.
#pragma once

#include <array>
#include <vector>

#include "format/events.h"
#include "raster/state.h"
#include "replay/state/texture.h"

namespace glfathom::replay {

inline constexpr int kColorAttachments = 8;
inline constexpr int kDepthAttachment = kColorAttachments;
inline constexpr int kStencilAttachment = kColorAttachments + 1;

struct Attachment {
  Ref<Texture> texture;
  Ref<Renderbuffer> renderbuffer;
  int level = 0;
  int layer = 0;  // or cube face
  bool layered = false;
  CallNumber set_by = kNeverSet;
  Doubt doubt;  // it was attached in a way that is not modelled

  bool is_attached() const { return texture || renderbuffer; }
};

struct ColorSelection {
  std::array<uint32_t, kColorAttachments> draw{GL_COLOR_ATTACHMENT0};
  uint32_t read = GL_COLOR_ATTACHMENT0;
};

// The driver's last word on a framebuffer. It holds until something is attached, or the model's own
// prediction changes.
struct DriverStatus {
  uint32_t status = 0, predicted_status = 0;
  int samples = 0;  // 0 when it did not say
  std::shared_ptr<const raster::SamplePattern> sample_positions;
};

struct Framebuffer : Object {
  std::array<Attachment, kColorAttachments + 2> attachments;
  ColorSelection buffers;
  raster::Extent default_extent{0, 0, 0, 0};  // for rendering with no attachments
  DriverStatus driver;
  Doubt doubt;
};

struct Window {
  format::Drawable drawable;
  PlaneId depth_plane{}, stencil_plane{};
  CallNumber set_by = kNeverSet;
  bool was_swapped = false;
  std::shared_ptr<const raster::SamplePattern> sample_positions;
  Doubt doubt;
  std::array<Level, 3> color;  // by WindowBuffer
};

// Its size, or a smaller one that stands in for a window over the limits.
raster::Extent window_extent(const format::Drawable& drawable);

}  // namespace glfathom::replay
