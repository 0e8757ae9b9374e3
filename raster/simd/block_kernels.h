// The SIMD routines for one stage of one block, from which the full fragment pipeline is put together.
// Bit 8 * y + x of a mask stands for the block's pixel (x, y), as does that element of an array.
#pragma once

#include <cstddef>
#include <cstdint>

#include "raster/simd/shape_kernels.h"

namespace glfathom::raster {

using BlockMask = uint64_t;

struct BlockKernels {
  // Of the pixels in `wanted`, those inside the edges. The block starts at (x, y) in its tile.
  BlockMask (*cover)(const TileEdges& edges, int x, int y, BlockMask wanted);

  // These fill at least the elements in `wanted`.
  void (*interpolate_depth)(const Shape& shape, const TileSamples& samples, int x, int y, BlockMask wanted,
                            float* out);
  void (*encode_depth)(const DepthRule& rule, const float* depth, BlockMask wanted, uint32_t* out);

  // These return the pixels in `wanted` that pass.
  BlockMask (*test_depth)(CompareFunc func, const uint32_t* incoming, const uint32_t* stored,
                          BlockMask wanted);
  BlockMask (*test_stencil)(const StencilFace& face, const uint8_t* stored, BlockMask wanted);

  void (*write_depth)(const uint32_t* incoming, BlockMask wanted, uint32_t* stored);
  void (*update_stencil)(const StencilFace& face, StencilOp operation, BlockMask wanted, uint8_t* stored);
  void (*set_bits)(uint32_t bits, BlockMask wanted, uint32_t* values);

  // These evaluate at `count` positions, and rows need padding. `planes` are a shape's, as its detail orders
  // them.
  void (*interpolate)(const Plane& plane, const float* x, const float* y, size_t count, float* out);
  void (*interpolate_varyings)(const Plane* planes, std::span<const Varying> varyings, const float* x,
                               const float* y, size_t count, Rows<float> out);
};

// The set for the best instructions that the processor has.
const BlockKernels& block_kernels();

}  // namespace glfathom::raster
