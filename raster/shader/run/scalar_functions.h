// Operations too rare for a SIMD kernel: 64-bit arithmetic, integer division, and bit tricks.
#pragma once

#include <cstdint>

#include "raster/shader/program.h"

namespace glfathom::raster::shader {

enum class ScalarFunction : uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  Less,
  LessEqual,
  Equal,
  ShiftLeft,
  ShiftRight,
  SquareRoot,
  Floor,
  RoundEven,
  Convert,
  Significand,
  Exponent,
  ScaleByPowerOfTwo,
  BitCount,
  HighestBit,
  ReverseBits,
  ToHalf,
  FromHalf,
};

struct ScalarCall {
  ScalarFunction function;
  ScalarType operand_type, result_type;
  uint8_t word;  // of the result
};

uint32_t call_scalar(ScalarCall call, uint64_t a, uint64_t b);

// Decodes a float of five exponent bits and no sign, as in half and packed floats.
float decode_small_float(uint32_t bits, int fraction_bits);
float decode_half(uint32_t bits);

}  // namespace glfathom::raster::shader
