#include "raster/texture/packed_texel.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace glfathom::raster {
namespace {

using Words = std::array<uint32_t, 4>;

constexpr int kSmallExponentBias = 15, kSmallExponentOnes = 31;

uint32_t all_ones(int width) { return ~0U >> (32 - width); }
int32_t sign_extended(uint32_t field, int width) {
  return static_cast<int32_t>(field << (32 - width)) >> (32 - width);
}

// Each small float has five bits of exponent, and only the 16-bit one has a sign (GL 4.6, section 2.3.4).
int fraction_width(int width) { return width == 16 ? 10 : width - 5; }

float from_small_float(uint32_t field, int width) {
  const int fraction_bits = fraction_width(width);
  const auto exponent = static_cast<int>(field >> fraction_bits & kSmallExponentOnes);
  const uint32_t fraction = field & all_ones(fraction_bits);
  const float size = exponent == kSmallExponentOnes
                         ? (fraction == 0 ? INFINITY : NAN)
                         : std::ldexp(static_cast<float>(fraction | (exponent > 0 ? 1U << fraction_bits : 0)),
                                      std::max(exponent, 1) - kSmallExponentBias - fraction_bits);
  return width == 16 && field >> 15 != 0 ? -size : size;
}

uint32_t to_small_float(float value, int width) {
  const int fraction_bits = fraction_width(width);
  const uint32_t infinity = kSmallExponentOnes << fraction_bits;
  if (std::isnan(value)) return infinity | 1U << (fraction_bits - 1);
  if (width != 16 && !(value > 0)) return 0;
  const uint32_t sign = std::signbit(value) ? 1U << 15 : 0;
  if (std::isinf(value)) return sign | infinity;
  const int exponent = std::max(std::ilogb(std::max(std::abs(value), 0x1p-30F)), 1 - kSmallExponentBias);
  const float steps = std::ldexp(std::abs(value), fraction_bits - exponent);
  // The leading one of `steps` carries into the exponent. The unsigned formats are truncated, and saturate.
  const auto field = static_cast<uint32_t>(width == 16 ? std::nearbyint(steps) : steps) +
                     (static_cast<uint32_t>(exponent + kSmallExponentBias - 1) << fraction_bits);
  return sign | std::min(field, width == 16 ? infinity : infinity - 1);
}

uint32_t to_normalized(float value, float low, uint32_t greatest) {
  const float bounded = std::isnan(value) ? 0 : std::clamp(value, low, 1.0F);
  return static_cast<uint32_t>(std::llrint(static_cast<double>(bounded) * greatest));
}

}  // namespace

uint32_t encode_channel(PackedFormat::Encoding encoding, uint32_t channel, int width) {
  const auto real = std::bit_cast<float>(channel);
  const uint32_t greatest = all_ones(width);
  switch (encoding) {
    case PackedFormat::Unorm: return to_normalized(real, 0, greatest);
    case PackedFormat::Snorm: return to_normalized(real, -1, greatest / 2);
    case PackedFormat::Float: return width == 32 ? channel : to_small_float(real, width);
    case PackedFormat::Uint: return std::min(channel, greatest);
    default: {
      const auto highest = static_cast<int32_t>(greatest / 2);
      return std::clamp(static_cast<int32_t>(channel), -highest - 1, highest);
    }
  }
}

uint32_t decode_channel(PackedFormat::Encoding encoding, uint32_t field, int width) {
  const uint32_t greatest = all_ones(width);
  field &= greatest;
  switch (encoding) {
    case PackedFormat::Unorm:
      return std::bit_cast<uint32_t>(static_cast<float>(field) * (1 / static_cast<float>(greatest)));
    case PackedFormat::Snorm:
      return std::bit_cast<uint32_t>(std::max(
          static_cast<float>(sign_extended(field, width)) * (1 / static_cast<float>(greatest >> 1)), -1.0F));
    case PackedFormat::Float:
      return width == 32 ? field : std::bit_cast<uint32_t>(from_small_float(field, width));
    case PackedFormat::Uint: return field;
    default: return sign_extended(field, width);
  }
}

uint32_t unpack_channel(const PackedFormat& format, const std::byte* texel, int channel) {
  const int width = format.bits[channel];
  if (width == 0)
    return channel < 3 ? 0 : format.encoding >= PackedFormat::Int ? 1 : std::bit_cast<uint32_t>(1.0F);
  int first = 0;
  for (int i = 0; i < channel; ++i) first += format.bits[i];
  Words words{};
  std::memcpy(words.data(), texel, format.size());
  return decode_channel(format.encoding, words[first / 32] >> first % 32, width);
}

void pack_texel(const PackedFormat& format, const Words& channels, std::byte* texel) {
  Words words{};
  int first = 0;
  for (size_t i = 0; i < channels.size(); ++i) {
    const int width = format.bits[i];
    if (width == 0) continue;
    words[first / 32] |= (encode_channel(format.encoding, channels[i], width) & all_ones(width))
                         << first % 32;
    first += width;
  }
  std::memcpy(texel, words.data(), format.size());
}

}  // namespace glfathom::raster
