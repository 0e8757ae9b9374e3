// A colour buffer as it stands, in a replay that follows colour.
#pragma once

#include <optional>

#include "replay/image/image.h"
#include "replay/pixels/images.h"
#include "replay/state/doubt.h"

namespace glfathom::replay {

class Gl;
struct ColorBuffer;

struct ColorView {
  SharedImage image;  // null when there is no such buffer; one layer, with its samples resolved
  raster::ColorFormat format;
  std::string name, format_name;
  Doubt doubt;

  std::array<double, 4> at(int x, int y) const {
    return numbers_of(format, image->get(image->index(x, y, 0)));
  }
  ColorImage picture() const;  // clamped to bytes
  Image<std::array<float, 3>> values() const;
};

ColorView view_of(Gl& gl, const ColorBuffer& buffer);
// The draw framebuffer's first draw buffer, or one of its attachments. A swap shows the window, whichever
// framebuffer is bound.
ColorView drawn_color(Gl& gl, bool is_at_swap, std::optional<uint32_t> attachment = {});

}  // namespace glfathom::replay
