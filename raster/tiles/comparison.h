// The state of running one draw under all eight depth functions: a copy of the buffers for each
// function, and the outcomes so far.
#pragma once

#include <array>
#include <deque>
#include <memory>
#include <vector>

#include "raster/queue/draw_plan.h"
#include "raster/simd/shape_kernels.h"
#include "raster/tiles/tile_access.h"

namespace glfathom::raster {

// One thread's findings in one tile.
struct TileOutcomes {
  TileValues<uint32_t> bits{};  // as in ComparedTile
  uint64_t touched_blocks = 0;
  std::array<SampleCounts, kCompareFuncCount> counts;
};

class Comparison {
 public:
  Comparison(const Target& target, const DrawPlan& plan);

  // For a plain draw.
  FunctionDepths& depths(const TilePlace& place, int sample);

  // For any other: the buffers as they are under one function.
  const Target& target(CompareFunc func) const { return targets_[static_cast<int>(func)]; }

  // Adds a tile's findings to the result, and leaves `outcomes` empty.
  void collect(const TilePlace& place, TileOutcomes& outcomes);

  // Frees the copies of a tile that is done with, so that the next tile reuses their memory.
  void discard(const TilePlace& place);

  FunctionComparison take_result() { return std::move(result_); }

 private:
  size_t index_of(const TilePlace& place, int sample) const;

  Extent extent_;
  std::vector<std::unique_ptr<FunctionDepths>> plain_depths_;
  std::deque<DepthBuffer> depths_;
  std::deque<StencilBuffer> stencils_;
  std::array<Target, kCompareFuncCount> targets_;
  FunctionComparison result_;
};

}  // namespace glfathom::raster
