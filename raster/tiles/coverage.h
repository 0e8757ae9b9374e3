// Masks of a block's pixels that come from something other than edges.
#pragma once

#include <array>
#include <cstdint>

#include "raster/tiles/block.h"

namespace glfathom::raster {

// In all of these, (x, y) is the block's first pixel in the target.

BlockMask box_mask(const Box& box, int x, int y);
BlockMask disc_mask(const ShapeDetail& disc, int x, int y, BlockMask wanted);

// The pixels that polygon stipple removes.
BlockMask stippled_mask(const RunContext& context, const PixelBlock& block);

struct BlockOfPixels {
  BlockMask covered = 0;
  std::array<float, kBlockArea> depths{};
  std::array<uint8_t, kBlockArea> stencils{};
  std::array<uint32_t, kBlockArea> sources{};  // each one's index in the rectangle
};

BlockOfPixels look_up_pixels(const PixelRectangle& pixels, int x, int y, BlockMask wanted);

}  // namespace glfathom::raster
