// The end of the full fragment pipeline: the stencil and depth tests and their writes, for a draw that
// is plainly run, observed, or compared under all functions.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "raster/queue/batch.h"
#include "raster/tiles/block.h"
#include "raster/tiles/comparison.h"
#include "raster/tiles/hidden_surfaces.h"

namespace glfathom::raster {

class SampleTests {
 public:
  // `hidden` may be null.
  void begin(const Batch& batch, const RunContext& context, TileOutcomes& outcomes,
             const HiddenSurfaces* hidden);
  BlockMask run(const PixelBlock& block, const BlockSamples& samples);  // gives the pixels that pass
  void end();

  // The covered pixels that may yet leave a trace, whatever the blocks that are still waiting write.
  BlockMask worth_shading(const PixelBlock& block, int sample);
  // Runs the tests ahead of the shader, and gives the pixels that pass.
  BlockMask test_early(const PixelBlock& block, int sample);

  // Those that have been observed since begin(), when the plan reports colour.
  std::span<Fragment> fragments() { return fragments_; }

 private:
  struct Stored {
    uint32_t* depth;
    uint8_t* stencil;
  };
  struct Verdict {
    BlockMask stencil_failed = 0, depth_failed = 0, passed = 0, out_of_bounds = 0;
  };

  Stored open(const Target& target, const PixelBlock& block, int sample, bool for_writing);
  void find_incoming(const PixelBlock& block, const BlockSamples& samples);
  Verdict test(const PixelBlock& block, const BlockSamples& samples, CompareFunc func, Stored stored) const;
  Verdict test_with(const StencilFace& face, BlockMask arriving, const BlockSamples& samples,
                    CompareFunc func, Stored stored) const;
  BlockMask unhidden(const PixelBlock& block, int sample, BlockMask wanted) const;
  void count(const Verdict& verdict);
  void compare(const PixelBlock& block, const BlockSamples& samples);
  BlockMask observe(const PixelBlock& block, const BlockSamples& samples);
  void deliver();

  const Batch* batch_ = nullptr;
  RunContext context_;
  TileOutcomes* outcomes_ = nullptr;
  const HiddenSurfaces* hidden_ = nullptr;
  DrawStatistics statistics_;
  std::array<float, kBlockArea> interpolated_{};
  std::array<uint32_t, kBlockArea> incoming_{};
  std::vector<Fragment> fragments_;
  TileOpener<uint32_t> depth_opener_;
  TileOpener<uint8_t> stencil_opener_;
};

}  // namespace glfathom::raster
