#include "replay/calls/pixel_pack.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "replay/deferred/late_inputs.h"

namespace glfathom::replay {
namespace {

template <typename Visitor>
void for_each_pixel(const ImageSize& size, Visitor&& visit) {
  for (int z = 0; z < size.depth; ++z) {
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) visit(x, y, z);
    }
  }
}

// GL 4.6, table 8.18: what a format lacks reads as 0, and luminance as red alone.
Numbers as_read_back(const InternalFormat& format, const raster::Texel& texel) {
  Numbers rgba;
  for (int i = 0; i < 4; ++i) {
    rgba[i] = format.numeric == Numeric::Int    ? static_cast<int32_t>(texel[i])
              : format.numeric == Numeric::Uint ? static_cast<double>(texel[i])
                                                : std::bit_cast<float>(texel[i]);
    if (format.srgb && i < 3) rgba[i] = linear_to_srgb(rgba[i]);
  }
  if (format.is_legacy()) rgba[1] = rgba[2] = 0;
  if (format.base == GL_INTENSITY) rgba[3] = 1;
  return rgba;
}

}  // namespace

void doubt_pack_buffer(Gl& gl, const Request& request, const char* what) {
  if (const Ref<Buffer> buffer = gl.bound_buffer(GL_PIXEL_PACK_BUFFER)) {
    gl.edit(buffer).doubt = gl.doubt(fmt::format("it reads buffer {}, which {} filled with {}",
                                                 buffer.name.value, request.function->name, what));
  }
}

void pack_planes(Gl& gl, const Request& request, const PixelLayout& layout, const RenderTarget& planes,
                 const SampleLocator& locate) {
  const Ref<Buffer> ref = gl.bound_buffer(GL_PIXEL_PACK_BUFFER);
  if (!ref || layout.size().is_empty()) return;
  const PlaneId depth = layout.format().has_depth() ? planes.depth : PlaneId::None;
  const PlaneId stencil = layout.format().has_stencil() ? planes.stencil : PlaneId::None;
  LateInputs inputs;
  const std::shared_ptr<Surfaces> surfaces = gl.surfaces().excerpt({depth, stencil}, gl.renderer(), inputs);
  const auto pack = [=, transfer = PixelTransfer(gl.context())](std::span<std::byte> bytes) {
    const raster::Target rendered =
        surfaces->rendered({.extent = planes.extent, .depth = depth, .stencil = stencil}, job_renderer());
    for_each_pixel(layout.size(), [&](int x, int y, int z) {
      const raster::SamplePosition at = locate(x, y, z);
      if (at.x < 0 || at.y < 0 || at.x >= planes.extent.width || at.y >= planes.extent.height) return;
      if (const raster::DepthBuffer* buffer = rendered.depth) {
        const uint32_t stored = buffer->get({at.x, at.y, at.layer + planes.depth_layer});
        const double value = transfer.depth(raster::decode_depth(buffer->format(), stored));
        layout.write_depth(bytes, x, y, z, std::clamp(value, 0.0, 1.0));
      }
      if (const raster::StencilBuffer* buffer = rendered.stencil)
        layout.write_index(bytes, x, y, z,
                           transfer.stencil(buffer->get({at.x, at.y, at.layer + planes.stencil_layer})));
    });
    Caveats caveats{.is_computed = true};
    for (const PlaneId plane : {depth, stencil}) {
      if (const PlaneInfo* info = surfaces->find(plane)) caveats.add({info->doubt, info->order});
    }
    return caveats;
  };
  Buffer& buffer = gl.edit(ref);
  buffer.contents.edit_later(request.address(request.last()), layout.byte_count(), pack, inputs.needs,
                             inputs.held);
  buffer.holds_pixels = true;
  for (const PlaneId plane : {depth, stencil}) {
    if (const PlaneInfo* info = gl.surfaces().find(plane)) add_doubt(buffer.doubt, info->doubt);
  }
}

void pack_color(Gl& gl, const Request& request, const PixelLayout& layout, const Level& level,
                const Box& box) {
  const Ref<Buffer> ref = gl.bound_buffer(GL_PIXEL_PACK_BUFFER);
  if (!ref || layout.size().is_empty()) return;
  const auto pack = [=, color = level.color, format = level.format](std::span<std::byte> bytes) {
    const raster::TextureImage image = crop(*color->image(), box);
    for_each_pixel(layout.size(), [&](int x, int y, int z) {
      layout.write_rgba(bytes, x, y, z, as_read_back(*format, image.texels[image.index(x, y, z)]));
    });
    return Caveats();
  };
  Buffer& buffer = gl.edit(ref);
  buffer.contents.edit_later(request.address(request.last()), layout.byte_count(), pack,
                             level.color->needs());
  buffer.holds_pixels = true;
  add_doubt(buffer.doubt, level.color->doubt());
}

}  // namespace glfathom::replay
