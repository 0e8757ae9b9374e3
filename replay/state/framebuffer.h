// Framebuffer objects, and the window system's drawables.
#pragma once

#include <array>
#include <vector>

#include "format/events.h"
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

  bool is_attached() const { return texture || renderbuffer; }
};

struct ColorSelection {
  std::array<uint32_t, kColorAttachments> draw{GL_COLOR_ATTACHMENT0};
  uint32_t read = GL_COLOR_ATTACHMENT0;
};

struct Framebuffer : Object {
  std::array<Attachment, kColorAttachments + 2> attachments;
  ColorSelection buffers;
  raster::Extent default_extent{0, 0, 0, 0};  // for rendering with no attachments
  bool unsupported = false;                   // the driver said so, as it may for any combination
  Doubt doubt;
};

struct Window {
  format::Drawable drawable;
  PlaneId depth_plane{}, stencil_plane{};
  CallNumber set_by = kNeverSet;
};

}  // namespace glfathom::replay
