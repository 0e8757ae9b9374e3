#include "replay/pixels/packed.h"

#include "format/registry/gl_constants.h"
#include "replay/pixels/images.h"

namespace glfathom::replay {
namespace {

// Calls `visit` with each texel's index in the image, in the order of memory.
template <typename Visitor>
void in_memory_order(const raster::TextureImage& image, int samples, Visitor&& visit) {
  const size_t area = static_cast<size_t>(image.width) * image.height;
  for (size_t first = 0; first < image.size(); first += area * samples) {
    for (size_t pixel = 0; pixel < area; ++pixel) {
      for (int sample = 0; sample < samples; ++sample) visit(first + sample * area + pixel);
    }
  }
}

}  // namespace

std::optional<raster::PackedFormat> packed_format(const InternalFormat& format) {
  const int bits = format.bits[0] + format.bits[1] + format.bits[2] + format.bits[3];
  if (!format.is_color() || format.is_compressed() || format.is_legacy() || format.name == GL_RGB9_E5 ||
      format.bits[0] < 8 || bits % 8 != 0)
    return std::nullopt;
  return color_format(format);
}

void pack_image(const raster::TextureImage& image, const InternalFormat& format, int samples,
                std::span<std::byte> out) {
  const raster::PackedFormat packed = packed_format(format).value();
  std::byte* next = out.data();
  in_memory_order(image, samples, [&](size_t index) {
    raster::pack_texel(packed, image.get(index), next);
    next += packed.size();
  });
}

void unpack_image(std::span<const std::byte> bytes, const InternalFormat& format, int samples,
                  raster::TextureImage& image) {
  const raster::PackedFormat packed = packed_format(format).value();
  const std::byte* next = bytes.data();
  in_memory_order(image, samples, [&](size_t index) {
    raster::Texel texel;
    for (int channel = 0; channel < 4; ++channel)
      texel[channel] = raster::unpack_channel(packed, next, channel);
    image.set(index, texel);
    next += packed.size();
  });
}

bool can_reinterpret(const InternalFormat& from, const InternalFormat& to) {
  const auto source = packed_format(from), destination = packed_format(to);
  return &from == &to || (source && destination && source->size() == destination->size());
}

SharedImage reinterpreted(const SharedImage& image, const InternalFormat& from, const InternalFormat& to) {
  if (&from == &to || packed_format(from) == packed_format(to)) return image;
  std::vector<std::byte> bytes(image->size() * packed_format(from).value().size());
  pack_image(*image, from, 1, bytes);
  raster::TextureImage result =
      make_image(color_format(to).storage(), image->width, image->height, image->depth);
  unpack_image(bytes, to, 1, result);
  return share(std::move(result));
}

}  // namespace glfathom::replay
