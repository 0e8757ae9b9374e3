#include "replay/calls/pixel_pack.h"

#include <fmt/core.h>

#include <algorithm>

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
  buffer.writes.note(request.address(request.last()), layout.byte_count(), gl.call());
  buffer.holds_pixels = true;
  for (const PlaneId plane : {depth, stencil}) {
    if (const PlaneInfo* info = gl.surfaces().find(plane)) add_doubt(buffer.doubt, info->doubt);
  }
}

void pack_color(Gl& gl, const Request& request, const PixelLayout& layout, const ColorReading& reading) {
  const Ref<Buffer> ref = gl.bound_buffer(GL_PIXEL_PACK_BUFFER);
  if (!ref || layout.size().is_empty()) return;
  const auto pack = [=](std::span<std::byte> bytes) {
    reading.for_each_pixel(
        [&](int x, int y, int z, const Numbers& rgba, uint8_t) { layout.write_rgba(bytes, x, y, z, rgba); });
    return Caveats();
  };
  Buffer& buffer = gl.edit(ref);
  buffer.contents.edit_later(request.address(request.last()), layout.byte_count(), pack,
                             reading.texels()->needs());
  buffer.writes.note(request.address(request.last()), layout.byte_count(), gl.call());
  buffer.holds_pixels = true;
  add_doubt(buffer.doubt, reading.texels()->doubt());
}

}  // namespace glfathom::replay
