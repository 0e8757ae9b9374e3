#include "replay/color/copies.h"

#include <algorithm>
#include <cmath>

#include "raster/color/transfer.h"
#include "replay/draw/derived_state.h"

namespace glfathom::replay {
namespace {

bool is_unchanged(const raster::ColorFormat& from, raster::ColorFormat to) {
  to.is_srgb = from.is_srgb;
  return from == to;
}

SharedImage blitted(const SharedImage& whole, const raster::ColorFormat& format, const ColorBuffer& from,
                    raster::Transfer transfer, bool converts_srgb) {
  auto& [across, up, samples] = transfer.axes;
  samples.step = from.samples > 1 && samples.size > 1 ? 1 : 0;
  const SharedImage source = samples.step == 1
                                 ? crop(whole, {0, 0, from.box.z, whole->width, whole->height, from.samples})
                                 : resolved_layer(whole, format, from, converts_srgb);
  transfer.is_integer = format.is_integer();
  transfer.decodes_srgb = converts_srgb && format.is_srgb;
  transfer.encodes_srgb = converts_srgb && transfer.to.is_srgb;
  if (across.step == 1 && up.step == 1 && source->depth == samples.size &&
      is_unchanged(format, transfer.to) && transfer.decodes_srgb == transfer.encodes_srgb)
    return crop(source, {static_cast<int>(across.start), static_cast<int>(up.start), 0, across.size, up.size,
                         samples.size});
  return share(resample(source, transfer));
}

}  // namespace

BlitSpan blit_span(const Corners& from, int from_size, const Corners& to, int to_size, int axis,
                   const std::optional<raster::Rect>& scissor) {
  const int64_t start = to[axis], end = to[axis + 2];
  int64_t low = std::max<int64_t>(std::min(start, end), 0),
          high = std::min<int64_t>(std::max(start, end), to_size);
  if (scissor) {
    const int64_t edge = axis == 0 ? scissor->x : scissor->y;
    low = std::max(low, edge);
    high = std::min(high, edge + (axis == 0 ? scissor->width : scissor->height));
  }
  if (low >= high || from[axis] == from[axis + 2]) return {};
  const double step = static_cast<double>(from[axis + 2] - from[axis]) / static_cast<double>(end - start);
  const auto edge_of = [&](int64_t pixel) {
    return static_cast<double>(from[axis]) + static_cast<double>(pixel - start) * step;
  };
  const auto has_source = [&](int64_t pixel) {
    return edge_of(pixel) + step / 2 >= 0 && edge_of(pixel) + step / 2 < from_size;
  };
  while (low < high && !has_source(low)) ++low;
  while (low < high && !has_source(high - 1)) --high;
  return {static_cast<int>(low), static_cast<int>(high - low), edge_of(low), step};
}

// GL 4.6, section 18.3.1.
void blit_color(Gl& gl, Ref<Framebuffer> from, const Corners& from_corners, Ref<Framebuffer> to,
                const Corners& to_corners, bool is_linear) {
  const bool is_followed = gl.machine().color.is_followed;
  if (!is_followed) gl.mark_rendered_color(to);
  if (!is_followed && !gl.options().describes_color) return;
  const std::optional<ColorBuffer> source = read_buffer(gl, from);
  if (!source) return;
  const ResolvedFramebuffer read = gl.resolve(from, gl.context().read_window),
                            drawn = gl.resolve(to, gl.context().draw_window);
  const std::optional<raster::Rect> scissor = refresh_derived_state(gl.context()).raster.scissor;
  const BlitSpan across =
      blit_span(from_corners, read.target.extent.width, to_corners, drawn.target.extent.width, 0, scissor);
  const BlitSpan up =
      blit_span(from_corners, read.target.extent.height, to_corners, drawn.target.extent.height, 1, scissor);
  if (across.count == 0 || up.count == 0) return;
  Doubt doubt = is_unusable(read.doubt) ? read.doubt : nullptr;
  if (gl.context().condition) add_doubt(doubt, gl.context().condition->doubt);
  const Texels::Shared texels = current_color(gl, source->image);
  for (const ColorBuffer& buffer : draw_buffers(gl, to)) {
    const Texels::Shared before = current_color(gl, buffer.image);
    const raster::Transfer transfer{
        {{{across.count, across.start, across.step}, {up.count, up.start, up.step}, {buffer.samples}}},
        is_linear ? raster::Filter::Linear : raster::Filter::Nearest,
        before->format()};
    const auto produce = [texels, source = *source, transfer,
                          converts_srgb = gl.parameters().is_on(GL_FRAMEBUFFER_SRGB)] {
      return blitted(texels->image(), texels->format(), source, transfer, converts_srgb);
    };
    if (is_followed)
      replace_color(gl, buffer.image,
                    Texels::derived(before,
                                    {across.first, buffer.box.y + up.first, buffer.box.z, across.count,
                                     up.count, buffer.samples},
                                    {texels}, produce, doubt));
    gl.report({source->samples > buffer.samples ? Transfer::Kind::Resolve : Transfer::Kind::Blit,
               {buffer.image},
               {across.first, buffer.box.y + up.first, buffer.first_layer(), across.count, up.count},
               ImageName{source->image},
               {across.start, source->box.y + up.start, 1.0 * source->first_layer()},
               {across.step, up.step, 1}});
  }
}

SharedImage converted(const SharedImage& image, const raster::ColorFormat& from,
                      const raster::ColorFormat& to) {
  if (is_unchanged(from, to) || image->size() == 0) return image;
  return share(resample(image, {.axes = {{{image->width}, {image->height}, {image->depth}}},
                                .to = to,
                                .is_integer = from.is_integer()}));
}

}  // namespace glfathom::replay
