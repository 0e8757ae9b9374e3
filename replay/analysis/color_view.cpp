#include "replay/analysis/color_view.h"

#include <fmt/core.h>

#include <bit>

#include "format/registry/enums.h"
#include "raster/texture/conversions.h"
#include "replay/color/buffers.h"

namespace glfathom::replay {

ColorImage ColorView::picture() const {
  ColorImage result(image->width, image->height);
  const float scale = format.is_integer() ? 1.0F / 255 : 1;
  for (size_t i = 0; i < result.pixels.size(); ++i) {
    if (image->storage == raster::TexelStorage::Bytes) {
      result.pixels[i] = std::bit_cast<Color>(*image->at(i));
      continue;
    }
    const std::array<double, 4> rgba = numbers_of(format, image->get(i));
    const auto byte = [&](int channel) {
      return static_cast<uint8_t>(raster::to_byte(static_cast<float>(rgba[channel]) * scale));
    };
    result.pixels[i] = {byte(0), byte(1), byte(2), byte(3)};
  }
  return result;
}

Image<std::array<float, 3>> ColorView::values() const {
  Image<std::array<float, 3>> result(image->width, image->height);
  for (size_t i = 0; i < result.pixels.size(); ++i)
    std::copy_n(numbers_of(format, image->get(i)).begin(), 3, result.pixels[i].begin());
  return result;
}

ColorView view_of(Gl& gl, const ColorBuffer& buffer) {
  const Texels::Shared texels = real_color(gl, buffer.image);
  ColorView view{resolved_layer(texels->image(), texels->format(), buffer), texels->format(),
                 describe(buffer.image), format::enum_name(gl.machine().level_of(buffer.image).format->name),
                 texels->known_doubt()};
  const uint8_t shown = buffer.image.window != 0 ? 7 : raster::kAllChannels;
  if (const auto count = std::ranges::count_if(view.image->undefined,
                                               [shown](uint8_t channels) { return (channels & shown) != 0; });
      count > 0)
    add_doubt(view.doubt, gl.assumption(fmt::format(
                              "{} of its pixels are undefined: nothing has cleared or covered them, or they "
                              "show texels that were never given contents or were being drawn to",
                              count)));
  return view;
}

ColorView drawn_color(Gl& gl, bool is_at_swap, std::optional<uint32_t> attachment) {
  const Context& context = gl.context();
  const Ref<Framebuffer> framebuffer = is_at_swap && context.draw_window != 0 && attachment.value_or(0) == 0
                                           ? Ref<Framebuffer>()
                                           : context.draw_framebuffer.ref;
  std::optional<ColorBuffer> buffer;
  if (framebuffer && attachment) {
    buffer = attached_buffer(gl.machine(), framebuffer, *attachment);
  } else if (attachment.value_or(0) == 0) {
    const std::vector<ColorBuffer> drawn =
        is_at_swap && !framebuffer ? std::vector<ColorBuffer>() : draw_buffers(gl, framebuffer);
    buffer = !drawn.empty() ? drawn[0]
             : framebuffer  ? attached_buffer(gl.machine(), framebuffer, 0)
                            : shown_buffer(gl.machine(), context.draw_window);
  }
  if (!buffer) return {};
  ColorView view = view_of(gl, *buffer);
  // A draw that the model dropped, or a call that it does not know, has left no mark on the image.
  add_doubt(view.doubt, gl.suspicion(gl.resolve(framebuffer, context.draw_window).target));
  add_doubt(view.doubt, context.doubt);
  return view;
}

}  // namespace glfathom::replay
