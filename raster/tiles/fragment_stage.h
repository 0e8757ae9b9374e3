// Gathers blocks until their quads fill a batch, shades them, and passes them on to the tests in order.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "raster/tiles/block.h"
#include "raster/tiles/sample_tests.h"

namespace glfathom::raster {

class FragmentStage {
 public:
  void begin(const RunContext& context, SampleTests& tests);
  void add(PixelBlock block);
  void flush();

 private:
  static constexpr size_t kBatchSize = 256;
  // Quads may reach one row below a block and one above.
  static constexpr int kQuadsArea = kBlockArea + 2 * kBlockSize;
  static constexpr size_t kStride = kBatchSize + kQuadsArea + kRowPadding;

  // The rows of `rows_`. The varyings come last.
  enum Row : uint8_t {
    kPlaneX,
    kPlaneY,
    kW,
    kDepth,
    kCoord,
    kPointCoord = kCoord + 4,
    kColor = kPointCoord + 2,
    kVaryings = kColor + 4
  };

  struct Waiting {
    PixelBlock block;
    size_t first, end;  // its columns
  };

  float* row(size_t index) { return &rows_[index * kStride]; }
  void add_quads(BlockMask mask, int first_row);
  void interpolate(const Waiting& waiting, const SampleLocation& location);
  void find_coverage(const Waiting& waiting, int first_sample, int end_sample);
  void shade(int sample);
  void resolve(const Waiting& waiting, int first_sample, int end_sample);

  RunContext context_;
  SampleTests* tests_ = nullptr;
  std::vector<Waiting> waiting_;
  size_t count_ = 0;
  std::vector<float> rows_;
  std::array<int8_t, kStride> pixels_{};  // each column's place in its block
  std::array<uint8_t, kStride> front_facing_{};
  std::array<uint32_t, kStride> primitive_ids_{}, sample_masks_{}, coverage_{}, references_{};
  std::vector<std::array<float, 2>> sample_offsets_;
  std::array<FragmentFate, kStride> fates_{};
};

}  // namespace glfathom::raster
