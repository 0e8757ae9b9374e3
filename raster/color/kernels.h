// The SIMD routines for rows of colours: one row for each channel, one column for each fragment or texel.
#pragma once

#include "raster/color/state.h"

namespace glfathom::raster {

using ColorRows = std::array<float*, 4>;  // integers travel as their bits
using ConstColorRows = std::array<const float*, 4>;

inline ConstColorRows for_reading(const ColorRows& rows) { return {rows[0], rows[1], rows[2], rows[3]}; }

// One channel's part in a blend equation: value * (offset + scale * factor).
struct BlendTerm {
  const float *value = nullptr, *factor = nullptr;
  float offset = 0, scale = 0;
};

// Outputs must not overlap inputs.
struct ColorKernels {
  void (*pack)(const ColorFormat& format, bool encodes_srgb, const ConstColorRows& colors, size_t count,
               uint32_t* texels);
  void (*unpack)(TexelStorage storage, bool decodes_srgb, const uint32_t* texels, size_t count,
                 const ColorRows& colors);
  // With `to_bytes`, each result is rounded to a step of 255, as llvmpipe does in a buffer of bytes.
  void (*clamp)(const float* values, float low, bool to_bytes, size_t count, float* out);
  void (*blend)(BlendEquation equation, const BlendTerm& source, const BlendTerm& destination, bool to_bytes,
                size_t count, float* out);
};

// The set for the best instructions that the processor has.
const ColorKernels& color_kernels();

}  // namespace glfathom::raster
