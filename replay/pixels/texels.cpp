#include "replay/pixels/texels.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "format/registry/gl_constants.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

constexpr int kLongestChain = 2048;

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

// Copies `patch`, whose corner is at `box`, over the part of `image` that it covers.
void paste(raster::TextureImage& image, const raster::TextureImage& patch, const Box& box) {
  const int left = std::max(0, -box.x), right = std::min<int64_t>(patch.width, int64_t{image.width} - box.x);
  for (int z = std::max(0, -box.z); z < patch.depth && int64_t{z} + box.z < image.depth; ++z) {
    for (int y = std::max(0, -box.y); left < right && y < patch.height && int64_t{y} + box.y < image.height;
         ++y) {
      std::copy_n(&patch.texels[patch.index(left, y, z)], right - left,
                  &image.texels[image.index(box.x + left, box.y + y, box.z + z)]);
    }
  }
}

bool contains(const Box& outer, const Box& inner) {
  const auto spans = [](int64_t start, int64_t size, int64_t inner_start, int64_t inner_size) {
    return start <= inner_start && start + size >= inner_start + inner_size;
  };
  return spans(outer.x, outer.width, inner.x, inner.width) &&
         spans(outer.y, outer.height, inner.y, inner.height) &&
         spans(outer.z, outer.depth, inner.z, inner.depth);
}

}  // namespace

raster::TexelKind texel_kind(const InternalFormat& format) {
  using enum raster::TexelKind;
  using enum raster::CompressedFormat;
  if (format.has_depth()) return format.numeric == Numeric::Float ? FloatDepth : Depth;
  if (format.is_integer()) return Integer;
  const bool is_narrow =
      std::ranges::max(format.bits) <= 8 && format.block.decoder != EacR11 && format.block.decoder != EacRg11;
  return format.numeric == Numeric::Unorm && is_narrow && !format.srgb ? Unorm8 : Float;
}

double srgb_to_linear(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double linear_to_srgb(double value) {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
}

raster::Texel stored_texel(const InternalFormat& format, std::array<double, 4> rgba) {
  for (int i = 0; i < 4; ++i) {
    rgba[i] = format.bits[i] != 0 ? quantise(format, rgba[i], format.bits[i]) : i == 3 ? 1 : 0;
    if (format.srgb && i < 3) rgba[i] = srgb_to_linear(rgba[i]);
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

raster::TextureImage make_image(int width, int height, int depth, const raster::Texel& fill) {
  const char* what = "the number of texels in a texture that bears on depth";
  check_limit(uint64_t{1} * width * height, kMaxDecodedTexels, what);
  const uint64_t count = uint64_t{1} * width * height * depth;
  check_limit(count, kMaxDecodedTexels, what);
  return {width, height, depth, std::vector<raster::Texel>(count, fill)};
}

raster::TextureImage crop(const raster::TextureImage& image, const Box& box) {
  raster::TextureImage part = make_image(box.width, box.height, box.depth);
  paste(part, image, {-box.x, -box.y, -box.z});
  return part;
}

Texels::Shared Texels::blank(const InternalFormat& format, int width, int height, int depth) {
  auto texels = std::make_shared<Texels>();
  texels->whole_ = texels->box_ = {0, 0, 0, width, height, depth};
  texels->background_ = stored_texel(format, {});
  return texels;
}

Texels::Shared Texels::patched(const Shared& base, const Box& box, Producer produce, const Doubt& doubt,
                               const Dependencies& needs) {
  auto texels = std::make_shared<Texels>();
  texels->whole_ = base->whole_;
  texels->background_ = base->background_;
  texels->box_ = box;
  texels->produce_ = std::move(produce);
  texels->doubt_ = doubt;
  texels->needs_.add(needs);

  Shared below = base;
  while (below && contains(box, below->box_)) below = below->base_;
  if (contains(box, base->whole_)) below = nullptr;
  if (below && below->depth_ >= kLongestChain) {
    below = patched(
        below, below->whole_, [image = below->image()] { return *image; }, below->doubt_, below->needs_);
  }
  if (below) {
    add_doubt(texels->doubt_, below->doubt_);
    texels->needs_.add(below->needs_);
    texels->depth_ = below->depth_ + 1;
    texels->base_ = below;
  }
  return texels;
}

std::shared_ptr<const raster::TextureImage> Texels::image() const {
  const std::lock_guard lock(mutex_);
  if (decoded_) return decoded_;

  std::vector<const Texels*> patches{this};
  std::shared_ptr<const raster::TextureImage> start;
  for (const Texels* below = base_.get(); below != nullptr && !start; below = below->base_.get()) {
    const std::lock_guard below_lock(below->mutex_);
    // Only the newest image of a chain is kept: an older one can be decoded again if a seek needs it.
    start = std::move(below->decoded_);
    if (!start) patches.push_back(below);
  }
  raster::TextureImage image =
      start ? *start : make_image(whole_.width, whole_.height, whole_.depth, background_);
  for (auto patch = patches.rbegin(); patch != patches.rend(); ++patch) {
    if ((*patch)->produce_) paste(image, (*patch)->produce_(), (*patch)->box_);
  }
  decoded_ = std::make_shared<const raster::TextureImage>(std::move(image));
  return decoded_;
}

}  // namespace glfathom::replay
