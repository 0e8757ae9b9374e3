// Colour on its way back to the program (GL 4.6, sections 8.11.4 and 18.2), and holding it against the
// driver's.
#pragma once

#include <functional>
#include <optional>

#include "replay/calls/pixel_transfer.h"
#include "replay/color/copies.h"

namespace glfathom::replay {

class ColorReading {
 public:
  // Empty when there is no read buffer.
  static std::optional<ColorReading> of_read_buffer(Gl& gl, const Box& box, const PixelLayout& layout);
  static ColorReading of_texture(Gl& gl, const ColorImageName& name, const Box& box);

  const Texels::Shared& texels() const { return area_.texels; }

  // Visits those that lie in the image, each with its place in the read-back and its undefined channels.
  void for_each_pixel(
      const std::function<void(int x, int y, int z, const Numbers& rgba, uint8_t undefined)>& visit) const;

 private:
  ColorArea area_;
  std::optional<PixelTransfer> transfer_;  // for glReadPixels alone
  bool is_inverted_ = false, clamps_ = false, sums_luminance_ = false;
};

void answer_with_color(Gl& gl, const Request& request, const PixelLayout& layout,
                       const ColorReading& reading);
void answer_color_snapshot(Gl& gl, const format::Snapshot& snapshot);

}  // namespace glfathom::replay
