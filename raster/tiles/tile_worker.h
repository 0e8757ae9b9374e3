// One thread's work on the target: runs the clears and shapes of a region, tile by tile, in order.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "raster/geometry/shape_bins.h"
#include "raster/queue/batch.h"
#include "raster/tiles/fragment_stage.h"
#include "raster/tiles/sample_tests.h"

namespace glfathom::raster {

// The shapes of some consecutive jobs of a batch.
struct Round {
  const Batch& batch;
  const RegionGrid& grid;
  std::span<const ShapeBins> bins;
  bool is_last;  // nothing follows before the results are read
};

class TileWorker {
 public:
  void run(const Round& round, int region);

 private:
  struct ListedRun {
    const ShapeBins* bins;
    const ShapeBins::Run* run;
    float distance = 0;
  };

  void sort_front_to_back();
  void run_tile(const Round& round);
  size_t find_hidden_surfaces(const Batch& batch, size_t first_run);
  void run_plain(const Batch& batch, const ShapeList& list);
  void run_full(const Batch& batch, const ShapeList& list, bool is_in_stretch);
  void run_shape(const Shape& shape, const ShapeDetail* details);
  void run_block(PixelBlock& block);
  void forget_bounds();

  std::vector<ListedRun> runs_;
  RunContext context_;
  std::vector<BlockBounds> bounds_;  // for each sample
  TileOpener<uint32_t> opener_;
  TileOutcomes outcomes_;
  HiddenSurfaces hidden_;
  SampleTests tests_;
  FragmentStage fragments_;
};

}  // namespace glfathom::raster
