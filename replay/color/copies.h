// Colour from the read buffer to another image: blits, and the copies to textures and to pixels.
#pragma once

#include "replay/color/buffers.h"

namespace glfathom::replay {

// Corners as glBlitFramebuffer gives them: x0, y0, x1, y1.
using Corners = std::array<int64_t, 4>;

// Along one axis, the pixels of a blit's destination whose centres have a source: the first, and how many.
struct BlitSpan {
  int first = 0, count = 0;
  double start = 0, step = 1;  // the source under the first one's edge, and for each pixel
};
BlitSpan blit_span(const Corners& from, int from_size, const Corners& to, int to_size, int axis,
                   const std::optional<raster::Rect>& scissor);

void blit_color(Gl& gl, Ref<Framebuffer> from, const Corners& from_corners, Ref<Framebuffer> to,
                const Corners& to_corners, bool is_linear);

// An area of the read buffer, of one sample. Whatever lies outside the buffer is undefined.
struct ColorArea {
  Texels::Shared texels;
  ColorBuffer buffer;
  Box box;

  SharedImage image() const { return crop(resolved_layer(texels->image(), texels->format(), buffer), box); }
};

SharedImage converted(const SharedImage& image, const raster::ColorFormat& from,
                      const raster::ColorFormat& to);

}  // namespace glfathom::replay
