#include "raster/shader/run/scalar_functions.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <type_traits>

namespace glfathom::raster::shader {
namespace {

template <typename T>
using Bits = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;

template <typename T>
uint64_t to_bits(T value) {
  return std::bit_cast<Bits<T>>(value);
}

uint64_t truth(bool value) { return value ? ~0U : 0; }

uint32_t encode_half(float value) {
  const uint32_t sign = std::signbit(value) ? 0x8000 : 0;
  const float size = std::abs(value);
  if (std::isnan(value)) return 0x7e00;
  if (size >= 65520) return sign | 0x7c00;
  const int exponent = size < 0x1p-14F ? -14 : std::ilogb(size);
  // A significand that rounds up carries into the exponent by itself.
  const auto significand = static_cast<uint32_t>(std::nearbyint(std::ldexp(size, 10 - exponent)));
  return sign | (((exponent + 14) << 10) + significand);
}

template <typename T>
uint64_t convert(T value, ScalarType type) {
  if (type == ScalarType::Float) return to_bits(static_cast<float>(value));
  if (type == ScalarType::Double) return to_bits(static_cast<double>(value));
  if constexpr (std::is_floating_point_v<T>) {
    if (value >= 0x1p63 && value < 0x1p64) return static_cast<uint64_t>(value);
    if (!(std::abs(value) < 0x1p63)) return uint64_t{1} << 63;
  }
  return static_cast<int64_t>(value);
}

template <typename T>
uint64_t call_real(ScalarFunction function, T x, T y, int32_t integer) {
  int exponent = 0;
  switch (function) {
    case ScalarFunction::Add: return to_bits(x + y);
    case ScalarFunction::Subtract: return to_bits(x - y);
    case ScalarFunction::Multiply: return to_bits(x * y);
    case ScalarFunction::Divide: return to_bits(x / y);
    case ScalarFunction::SquareRoot: return to_bits(std::sqrt(x));
    case ScalarFunction::Floor: return to_bits(std::floor(x));
    case ScalarFunction::RoundEven: return to_bits(std::nearbyint(x));
    case ScalarFunction::Significand: return to_bits(std::frexp(x, &exponent));
    case ScalarFunction::Exponent: std::frexp(x, &exponent); return exponent;
    case ScalarFunction::ScaleByPowerOfTwo: return to_bits(std::ldexp(x, integer));
    case ScalarFunction::ToHalf: return encode_half(x);
    default: return 0;
  }
}

// Division by zero is undefined in GLSL; the results here are llvmpipe's.
template <typename T>
uint64_t call_integer(ScalarFunction function, T x, T y) {
  const Bits<T> a = x, b = y;
  const bool by_minus_one = std::is_signed_v<T> && y == static_cast<T>(-1);
  constexpr unsigned kWidth = sizeof(T) * 8;
  switch (function) {
    case ScalarFunction::Add: return a + b;
    case ScalarFunction::Subtract: return a - b;
    case ScalarFunction::Multiply: return a * b;
    case ScalarFunction::Divide:
      if (y == 0) return std::is_signed_v<T> ? 0 : ~uint64_t{0};
      return by_minus_one ? 0 - a : x / y;
    case ScalarFunction::Remainder:
      if (y == 0) return ~uint64_t{0};
      return by_minus_one ? 0 : x % y;
    case ScalarFunction::ShiftLeft: return a << (b % kWidth);
    case ScalarFunction::ShiftRight: return x >> (b % kWidth);
    case ScalarFunction::BitCount: return std::popcount(a);
    case ScalarFunction::HighestBit:
      return static_cast<int64_t>(std::bit_width(std::is_signed_v<T> && a >> (kWidth - 1) ? ~a : a)) - 1;
    case ScalarFunction::ReverseBits: {
      uint64_t reversed = 0;
      for (unsigned bit = 0; bit < kWidth; ++bit) reversed = reversed << 1 | (a >> bit & 1);
      return reversed;
    }
    case ScalarFunction::FromHalf: return to_bits(decode_half(a));
    default: return 0;
  }
}

template <typename T>
uint64_t call_typed(ScalarCall call, uint64_t a, uint64_t b) {
  const T x = std::bit_cast<T>(static_cast<Bits<T>>(a)), y = std::bit_cast<T>(static_cast<Bits<T>>(b));
  switch (call.function) {
    case ScalarFunction::Less: return truth(x < y);
    case ScalarFunction::LessEqual: return truth(x <= y);
    case ScalarFunction::Equal: return truth(x == y);
    case ScalarFunction::Convert: return convert(x, call.result_type);
    default: break;
  }
  if constexpr (std::is_floating_point_v<T>) {
    return call_real(call.function, x, y, static_cast<int32_t>(b));
  } else {
    return call_integer(call.function, x, y);
  }
}

}  // namespace

uint32_t call_scalar(ScalarCall call, uint64_t a, uint64_t b) {
  uint64_t result = 0;
  switch (call.operand_type) {
    case ScalarType::Float: result = call_typed<float>(call, a, b); break;
    case ScalarType::Double: result = call_typed<double>(call, a, b); break;
    case ScalarType::Int: result = call_typed<int32_t>(call, a, b); break;
    case ScalarType::Int64: result = call_typed<int64_t>(call, a, b); break;
    case ScalarType::Uint64: result = call_typed<uint64_t>(call, a, b); break;
    default: result = call_typed<uint32_t>(call, a, b); break;
  }
  return result >> (32 * call.word);
}

float decode_small_float(uint32_t bits, int fraction_bits) {
  const uint32_t fraction = bits & ((1U << fraction_bits) - 1);
  const uint32_t exponent = bits >> fraction_bits & 31;
  if (exponent == 0) return static_cast<float>(fraction) * 0x1p-14F / static_cast<float>(1 << fraction_bits);
  return std::bit_cast<float>((exponent == 31 ? 255 : exponent + 112) << 23 | fraction
                                                                                  << (23 - fraction_bits));
}

float decode_half(uint32_t bits) {
  const float size = decode_small_float(bits, 10);
  return (bits & 0x8000) != 0 ? -size : size;
}

}  // namespace glfathom::raster::shader
