#include "replay/pixels/packed.h"

#include <bit>

#include "format/registry/gl_constants.h"
#include "replay/pixels/texels.h"

namespace glfathom::replay {
namespace {

// Calls `visit` with each texel's index in the image, in the order of memory.
template <typename Visitor>
void in_memory_order(const raster::TextureImage& image, int samples, Visitor&& visit) {
  const size_t area = static_cast<size_t>(image.width) * image.height;
  for (size_t first = 0; first < image.texels.size(); first += area * samples) {
    for (size_t pixel = 0; pixel < area; ++pixel) {
      for (int sample = 0; sample < samples; ++sample) visit(first + sample * area + pixel);
    }
  }
}

void convert_color(raster::Texel& texel, double (*convert)(double)) {
  for (int i = 0; i < 3; ++i)
    texel[i] = std::bit_cast<uint32_t>(static_cast<float>(convert(std::bit_cast<float>(texel[i]))));
}

}  // namespace

std::optional<raster::PackedFormat> packed_format(const InternalFormat& format) {
  using enum raster::PackedFormat::Encoding;
  constexpr std::array kEncodings{Unorm, Snorm, Float, Int, Uint};  // in the order of Numeric
  const raster::PackedFormat packed{kEncodings[static_cast<size_t>(format.numeric)], format.bits};
  const int bits = format.bits[0] + format.bits[1] + format.bits[2] + format.bits[3];
  if (!format.is_color() || format.is_compressed() || format.is_legacy() || format.name == GL_RGB9_E5 ||
      format.bits[0] < 8 || bits % 8 != 0)
    return std::nullopt;
  return packed;
}

void pack_image(const raster::TextureImage& image, const InternalFormat& format, int samples,
                std::span<std::byte> out) {
  const raster::PackedFormat packed = packed_format(format).value();
  std::byte* next = out.data();
  in_memory_order(image, samples, [&](size_t index) {
    raster::Texel texel = image.texels[index];
    if (format.srgb) convert_color(texel, linear_to_srgb);
    raster::pack_texel(packed, texel, next);
    next += packed.size();
  });
}

void unpack_image(std::span<const std::byte> bytes, const InternalFormat& format, int samples,
                  raster::TextureImage& image) {
  const raster::PackedFormat packed = packed_format(format).value();
  const std::byte* next = bytes.data();
  in_memory_order(image, samples, [&](size_t index) {
    raster::Texel& texel = image.texels[index];
    for (int channel = 0; channel < 4; ++channel)
      texel[channel] = raster::unpack_channel(packed, next, channel);
    if (format.srgb) convert_color(texel, srgb_to_linear);
    next += packed.size();
  });
}

}  // namespace glfathom::replay
