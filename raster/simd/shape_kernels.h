// The SIMD routines that take whole shapes through coverage and the depth test, for plain draws.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "raster/queue/draw_plan.h"

namespace glfathom::raster {

// One sample of every pixel of a tile.
struct TileSamples {
  TileSamples(int tile_x, int tile_y, const PixelGrid& grid, const SampleLocation& location)
      : x(tile_x),
        y(tile_y),
        offset(location.offset),
        plane_x(tile_x + location.x),
        plane_y(grid.driver_row(tile_y) + location.y),
        plane_step_y(grid.is_flipped ? -1 : 1) {}

  int x, y;
  FixedPoint offset;
  float plane_x, plane_y, plane_step_y;  // where planes are evaluated for the first pixel, and per row
};

// Shapes or splats, but not both.
struct ShapeList {
  std::span<const Shape> shapes;
  const ShapeDetail* details = nullptr;
  const Envelope* envelope = nullptr;  // may be null for shapes, and has only bounds for splats
  SplatList splats;
};

// Hierarchical depth: for each block of a tile, a bound that no stored value lies behind.
struct BlockBounds {
  enum class Behind : uint8_t { Unknown, Greater, Less };

  Behind behind = Behind::Unknown;  // anything else that writes depth must set Unknown
  uint64_t loose = 0;               // the blocks whose bound could be tighter
  std::array<int32_t, kBlocksAcross * kBlocksAcross>
      limits;  // as keys: signed, and greater the further behind
};

// `depth` is written only if the rule says so. `counts` may be null.
void draw_shapes(const ShapeList& list, const TileSamples& samples, const DepthRule& rule, uint32_t* depth,
                 BlockBounds& bounds, SampleCounts* counts);

// Without stencil, the eight functions leave only four different tiles between them: the unchanged one, for
// Never and Equal, and these. Their top bits are flipped, and only the started blocks mean anything.
struct FunctionDepths {
  TileValues<uint32_t> least;     // Less and LessEqual
  TileValues<uint32_t> greatest;  // Greater and GreaterEqual
  TileValues<uint32_t> latest;    // NotEqual and Always
  uint64_t started_blocks = 0;
};

struct ComparedTile {
  const uint32_t* unchanged;
  FunctionDepths* depths;  // null when the draw writes no depth
  uint32_t* outcomes;      // bit F for a pass under function F, and bit 8 + F for a failure
};

// Returns the blocks that it touched.
uint64_t compare_shapes(const ShapeList& list, const TileSamples& samples, const DepthRule& rule,
                        const ComparedTile& tile, std::array<SampleCounts, kCompareFuncCount>& counts);

}  // namespace glfathom::raster
