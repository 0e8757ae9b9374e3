#include "replay/pixels/images.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "format/registry/gl_constants.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

double quantise(const InternalFormat& format, double value, int bits) {
  if (bits == 0 || (format.numeric == Numeric::Float && (bits == 32 || !std::isfinite(value)))) return value;
  if (std::isnan(value)) return 0;
  const auto all = static_cast<double>((uint64_t{1} << bits) - 1), half = std::floor(all / 2);
  switch (format.numeric) {
    case Numeric::Unorm: return std::nearbyint(std::clamp(value, 0.0, 1.0) * all) / all;
    case Numeric::Snorm: return std::nearbyint(std::clamp(value, -1.0, 1.0) * half) / half;
    case Numeric::Uint: return std::clamp(value, 0.0, all);
    case Numeric::Int: return std::clamp(value, -half - 1, half);
    case Numeric::Float: break;
  }
  const bool is_half = bits == 16;
  const int mantissa_bits = is_half ? 10 : bits - 5;
  if (value == 0 || (value < 0 && !is_half)) return 0;
  const int step = std::max(std::ilogb(value), -14) - mantissa_bits;
  return std::ldexp(std::nearbyint(std::ldexp(value, -step)), step);
}

// Of a value that is already rounded to half precision.
uint32_t half_bits(double value) {
  const uint32_t sign = std::signbit(value) ? 0x8000 : 0;
  if (!(std::abs(value) < 65536)) return sign | (std::isnan(value) ? 0x7e00 : 0x7c00);
  const int exponent = value == 0 ? -14 : std::max(std::ilogb(value), -14);
  return sign | (((exponent + 14) << 10) + static_cast<uint32_t>(std::ldexp(std::abs(value), 10 - exponent)));
}

void check_size(int width, int height, int depth) {
  const char* what = "the number of texels in a colour image that is needed";
  check_limit(uint64_t{1} * width * height, kMaxDecodedTexels, what);
  check_limit(uint64_t{1} * width * height * depth, kMaxDecodedTexels, what);
}

}  // namespace

raster::ColorFormat color_format(const InternalFormat& format) {
  using enum raster::PackedFormat::Encoding;
  using enum raster::CompressedFormat;
  constexpr std::array kEncodings{Unorm, Snorm, Float, Int, Uint};  // in the order of Numeric
  raster::ColorFormat result{{kEncodings[static_cast<size_t>(format.numeric)], format.bits},
                             format.base == GL_INTENSITY                     ? raster::ColorFormat::kIntensity
                             : format.is_legacy() && format.base != GL_ALPHA ? raster::ColorFormat::kLuminance
                                                                             : raster::ColorFormat::kNone,
                             format.srgb};
  // These decode to more than their formats say, or to values that no smaller float holds.
  const bool is_wide = format.block.decoder == EacR11 || format.block.decoder == EacRg11 ||
                       format.name == GL_RGB9_E5 ||
                       (format.is_compressed() && format.numeric == Numeric::Float);
  for (uint8_t& bits : result.bits) {
    const bool is_odd_float = format.numeric == Numeric::Float && bits != 10 && bits != 11 && bits != 16;
    if (bits != 0 && (is_wide || is_odd_float)) bits = 32;
  }
  result.is_srgb &= result.has_plain_bytes();
  return result;
}

raster::TexelKind texel_kind(const InternalFormat& format) {
  using enum raster::TexelKind;
  if (format.has_depth()) return format.numeric == Numeric::Float ? FloatDepth : Depth;
  return format.is_integer() ? Integer : format.srgb && color_format(format).is_srgb ? Srgb : Float;
}

raster::Texel stored_texel(const InternalFormat& format, std::array<double, 4> rgba) {
  for (int i = 0; i < 4; ++i) {
    rgba[i] = format.bits[i] != 0 ? quantise(format, rgba[i], format.bits[i]) : i == 3 ? 1 : 0;
  }
  if (format.is_legacy()) rgba[1] = rgba[2] = rgba[0];
  if (format.base == GL_INTENSITY) rgba[3] = rgba[0];
  raster::Texel texel;
  for (int i = 0; i < 4; ++i) {
    texel[i] = format.is_integer() ? static_cast<uint32_t>(static_cast<int64_t>(rgba[i]))
                                   : std::bit_cast<uint32_t>(static_cast<float>(rgba[i]));
  }
  return texel;
}

int texel_bytes(const InternalFormat& format) {
  return (format.bits[0] + format.bits[1] + format.bits[2] + format.bits[3]) / 8;
}

std::vector<std::byte> pack_texel(const InternalFormat& format, const std::array<double, 4>& rgba) {
  std::vector<std::byte> bytes;
  for (int i = 0; i < 4; ++i) {
    const int bits = format.bits[i];
    const double value = quantise(format, rgba[i], bits);
    uint64_t word = 0;
    if (format.numeric == Numeric::Float) {
      word = bits == 32 ? std::bit_cast<uint32_t>(static_cast<float>(value)) : half_bits(value);
    } else if (bits != 0) {
      word = std::llround(format.is_integer() ? value : value * static_cast<double>((1 << bits) - 1));
    }
    for (int shift = 0; shift < bits; shift += 8) bytes.push_back(static_cast<std::byte>(word >> shift));
  }
  return bytes;
}

std::array<double, 4> numbers_of(const raster::ColorFormat& format, const raster::Texel& texel) {
  std::array<double, 4> rgba;
  for (int i = 0; i < 4; ++i) {
    rgba[i] = format.encoding == raster::PackedFormat::Int    ? static_cast<int32_t>(texel[i])
              : format.encoding == raster::PackedFormat::Uint ? static_cast<double>(texel[i])
                                                              : std::bit_cast<float>(texel[i]);
  }
  return rgba;
}

raster::TextureImage make_image(raster::TexelStorage storage, int width, int height, int depth) {
  check_size(width, height, depth);
  return raster::TextureImage(width, height, depth, storage);
}

raster::TextureImage make_undefined_image(const raster::ColorFormat& format, const Box& size) {
  check_size(size.width, size.height, size.depth);
  return undefined_image(format, size.width, size.height, size.depth);
}

SharedImage share(raster::TextureImage image) {
  if (!image.has_undefined()) image.undefined = std::vector<uint8_t>();
  // Not const itself, so that its last owner may take its memory.
  return std::make_shared<raster::TextureImage>(std::move(image));
}

void paste(raster::TextureImage& image, const raster::TextureImage& patch, const Box& box) {
  if (!patch.undefined.empty()) image.undefined.resize(image.size());
  const int left = std::max(0, -box.x), right = std::min<int64_t>(patch.width, int64_t{image.width} - box.x);
  for (int z = std::max(0, -box.z); z < patch.depth && int64_t{z} + box.z < image.depth; ++z) {
    for (int y = std::max(0, -box.y); left < right && y < patch.height && int64_t{y} + box.y < image.height;
         ++y) {
      const size_t from = patch.index(left, y, z), to = image.index(box.x + left, box.y + y, box.z + z),
                   count = right - left;
      if (patch.storage == image.storage) {
        std::copy_n(patch.at(from), count * words_in_texel(image.storage), image.at(to));
      } else {
        for (size_t i = 0; i < count; ++i) image.set(to + i, patch.get(from + i));
      }
      if (image.undefined.empty()) continue;
      patch.undefined.empty() ? std::fill_n(&image.undefined[to], count, 0)
                              : std::copy_n(&patch.undefined[from], count, &image.undefined[to]);
    }
  }
}

raster::TextureImage crop(const raster::TextureImage& image, const Box& box) {
  raster::TextureImage part = make_image(image.storage, box.width, box.height, box.depth);
  const auto is_within = [](int64_t first, int count, int size) {
    return first >= 0 && first + count <= size;
  };
  if (!is_within(box.x, box.width, image.width) || !is_within(box.y, box.height, image.height) ||
      !is_within(box.z, box.depth, image.depth))
    part.undefined.assign(part.size(), raster::kAllChannels);
  const auto opposite = [](int64_t offset) {
    return static_cast<int>(std::clamp<int64_t>(-offset, -INT32_MAX, INT32_MAX));
  };
  paste(part, image, {opposite(box.x), opposite(box.y), opposite(box.z)});
  return part;
}

SharedImage crop(const SharedImage& image, const Box& box) {
  return box == Box{0, 0, 0, image->width, image->height, image->depth} ? image : share(crop(*image, box));
}

}  // namespace glfathom::replay
