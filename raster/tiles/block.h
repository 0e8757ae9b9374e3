// The unit of the full fragment pipeline: the fragments that one shape makes in one block of a tile.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "raster/geometry/shape_bins.h"
#include "raster/simd/block_kernels.h"
#include "raster/tiles/tile_access.h"

namespace glfathom::raster {

// What a run of shapes is drawn with.
struct RunContext {
  const DrawPlan* plan = nullptr;
  const ShapeBins* bins = nullptr;
  const BlockKernels* kernels = nullptr;
  TilePlace place;

  TileSamples samples(int sample) const {
    return {place.x, place.y, plan->grid, plan->grid.location(sample)};
  }
};

struct PixelBlock {
  const Shape* shape = nullptr;
  const ShapeDetail* detail = nullptr;  // may be null unless the plan needs details
  int x = 0, y = 0;                     // within the tile
  BlockMask* covered = nullptr;         // for each sample

  bool is_front_facing() const { return (shape->flags & Shape::kBackFacing) == 0; }
};

// One sample of each of a block's pixels, with what the stages before the stencil test did to them.
struct BlockSamples {
  int sample = 0;
  BlockMask covered = 0;
  BlockMask stippled = 0, discarded = 0, alpha_failed = 0, uncovered = 0;
  const float* depth = nullptr;          // in place of the shape's plane
  const uint8_t* stencils = nullptr;     // values to store, in place of the stencil test
  const uint32_t* references = nullptr;  // from the shader, in place of the stencil reference

  BlockMask surviving() const { return covered & ~(stippled | discarded | alpha_failed | uncovered); }
};

template <typename Visit>
void for_each_pixel(BlockMask mask, Visit visit) {
  for (; mask != 0; mask &= mask - 1) visit(std::countr_zero(mask));
}

constexpr BlockMask pixel_bit(int pixel) { return BlockMask{1} << pixel; }

}  // namespace glfathom::raster
