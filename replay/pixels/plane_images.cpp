#include "replay/pixels/plane_images.h"

#include <bit>

namespace glfathom::replay {
namespace {

template <typename Word, typename T, typename Convert>
SharedImage convert_planes(const raster::SampleBuffer<T>& buffer, const Box& layers,
                           raster::TexelStorage storage, Convert convert) {
  const raster::Extent& extent = buffer.extent();
  raster::TextureImage image =
      make_image(storage, layers.width, layers.height, layers.depth * extent.samples);
  const size_t area = static_cast<size_t>(extent.width) * extent.height;
  for (int plane = 0; (plane + 1) * area <= image.size(); ++plane) {
    buffer.planes().copy_rows(buffer.plane_index(layers.z + plane / extent.samples, plane % extent.samples),
                              extent.width, extent.height, reinterpret_cast<Word*>(image.at(plane * area)),
                              convert);
  }
  return share(std::move(image));
}

}  // namespace

// llvmpipe multiplies by a rounded reciprocal, and keeps 23 bits of 32. A shader that makes depth linear
// again magnifies the last bit some hundreds of times.
SharedImage image_of(const raster::DepthBuffer& buffer, const Box& layers) {
  using enum raster::DepthFormat;
  if (buffer.format() == Float32)
    return convert_planes<uint32_t>(buffer, layers, raster::TexelStorage::Real, std::identity());
  const int shift = buffer.format() == Unorm32 ? 9 : 0;
  const auto step =
      static_cast<float>(shift != 0 ? 1 / (0x1p23 - 1) : raster::decode_depth(buffer.format(), 1));
  return convert_planes<uint32_t>(buffer, layers, raster::TexelStorage::Real, [=](uint32_t stored) {
    return std::bit_cast<uint32_t>(static_cast<float>(static_cast<int32_t>(stored >> shift)) * step);
  });
}

SharedImage image_of(const raster::StencilBuffer& buffer, const Box& layers) {
  return convert_planes<raster::Texel>(buffer, layers, raster::TexelStorage::Words, [](uint8_t value) {
    return raster::Texel{value, 0, 0, 1};
  });
}

}  // namespace glfathom::replay
