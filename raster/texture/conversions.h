// Conversions of one channel. They have no branches, so that loops over them become SIMD code, and they give
// the same bits whether or not subnormal floats are flushed to zero.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace glfathom::raster {

// NaN becomes `low`.
[[gnu::always_inline]] inline float limit(float x, float low, float high) {
  x = x > low ? x : low;
  return x < high ? x : high;
}

// Floats from 2^23 up have no fraction, so the sum is rounded to even. For sizes below 2^22.
[[gnu::always_inline]] inline float rounded(float x) { return (x + 0x1.8p23F) - 0x1.8p23F; }

[[gnu::always_inline]] inline uint32_t to_byte(float value) {
  return __builtin_bit_cast(uint32_t, limit(value, 0, 1) * 255 + 0x1p23F) & 0xff;
}

[[gnu::always_inline]] inline float from_byte(uint32_t byte) {
  return static_cast<float>(static_cast<int32_t>(byte)) * (1.0F / 255);
}

// A half has 10 bits of fraction to a float's 23, and an exponent whose bias is 112 less.
inline constexpr int32_t kHalfShift = 13, kHalfRebias = 112 << 23, kHalfInfinity = 0x7c00,
                         kLeastNormalHalf = 0x400;

[[gnu::always_inline]] inline float from_half(uint32_t half) {
  const auto size = static_cast<int32_t>(half & 0x7fff);
  const int32_t normal = (size << kHalfShift) + (size >= kHalfInfinity ? 2 * kHalfRebias : kHalfRebias);
  const auto subnormal = __builtin_bit_cast(int32_t, static_cast<float>(size) * 0x1p-24F);
  return __builtin_bit_cast(float, (size < kLeastNormalHalf ? subnormal : normal) | (half & 0x8000) << 16);
}

// Rounds towards zero, as llvmpipe does when it renders.
[[gnu::always_inline]] inline uint32_t to_truncated_half(float value) {
  constexpr int32_t kInfinity = 0x7f800000;
  const auto bits = __builtin_bit_cast(uint32_t, value);
  const auto size = static_cast<int32_t>(bits & 0x7fffffff);
  const auto subnormal = static_cast<int32_t>(limit(__builtin_bit_cast(float, size), 0, 1) * 0x1p24F);
  int32_t half = (size - kHalfRebias) >> kHalfShift;
  half = half < kLeastNormalHalf ? subnormal : half;
  half = half < kHalfInfinity ? half : kHalfInfinity - 1;
  half = size < kInfinity ? half : size == kInfinity ? kHalfInfinity : kHalfInfinity + 0x200;
  return static_cast<uint32_t>(half) | (bits >> 16 & 0x8000);
}

// GL 4.6, sections 8.24 and 17.3.7.
double srgb_to_linear(double value);
double linear_to_srgb(double value);

struct SrgbTables {
  static constexpr int kSteps = 1 << 14;

  std::array<float, 256> linear;
  std::array<uint8_t, kSteps + 1> encoded;  // of i / kSteps
};
const SrgbTables& srgb_tables();

}  // namespace glfathom::raster
