// What other handlers need to know of framebuffers.
#pragma once

#include <optional>

#include "replay/calls/handlers.h"

namespace glfathom::replay {

Refusal require_complete(const ResolvedFramebuffer& framebuffer);

Refusal require_integers_alike(const ResolvedFramebuffer& source, bool destination_is_integer);

// For reading pixels: colour, unless depth or stencil is asked for.
Refusal validate_read_source(const Gl& gl, bool depth, bool stencil);

// The framebuffer that a call names by name or by target, or else the draw framebuffer. None is the window.
Ref<Framebuffer> framebuffer_subject(const Gl& gl, const Request& request);
Refusal validate_framebuffer_subject(const Gl& gl, const Request& request);
Refusal validate_invalidation(const Gl& gl, const Request& request);

// `doomed` has the texture or the renderbuffer.
void attach_in_unknown_way(Gl& gl, const Request& request);
void detach_from_bound_framebuffers(Gl& gl, const Attachment& doomed);

struct PlaneArea {
  RenderTarget planes;
  std::array<int64_t, 4> corners;  // x0, y0, x1, y1; swapping a pair mirrors
};

// Copies the depth and stencil that both sides have, scaling by the nearest sample.
void copy_planes(Gl& gl, const PlaneArea& from, const PlaneArea& to,
                 const std::optional<raster::Rect>& scissor);

}  // namespace glfathom::replay
