// Gathers blocks until their quads fill a batch, shades them, and passes them on in order: to the tests,
// unless those have come first, and to the colour buffers.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "raster/color/writer.h"
#include "raster/tiles/block.h"
#include "raster/tiles/sample_tests.h"

namespace glfathom::raster {

class FragmentStage {
 public:
  void begin(const Target& target, const RunContext& context, SampleTests& tests);
  void add(const PixelBlock& block);
  void flush();

 private:
  static constexpr size_t kBatchQuads = 128;
  // Quads may reach one row below a block and one above.
  static constexpr int kQuadsArea = kBlockArea + 2 * kBlockSize;
  static constexpr size_t kMostQuads = kBatchQuads + kQuadsArea / 4, kStride = 4 * kMostQuads + kRowPadding;
  static_assert(4 * kMostQuads <= ColorWriter::kMostPixels);

  // The rows of `rows_`. After the varyings come the shader's colours, and then those that it fetches.
  enum Row : uint8_t {
    kPlaneX,
    kPlaneY,
    kDepth,
    kSmoothing,
    kCoord,
    kPointCoord = kCoord + 4,
    kVaryings = kPointCoord + 2
  };

  struct Waiting {
    PixelBlock block;
    size_t first, end;  // its quads
  };

  float* row(size_t index) { return &rows_[index * kStride]; }
  ColorRows color_rows(size_t first) { return {row(first), row(first + 1), row(first + 2), row(first + 3)}; }
  void add_quads(const PixelBlock& block, BlockMask mask, int first_row);
  template <typename Test>
  BlockMask pixels_where(const Waiting& waiting, const Test& test) const;
  void place_quads(const SampleLocation& location);
  void interpolate(const Waiting& waiting);
  void find_smoothing(const Waiting& waiting);
  void take_pixels(const Waiting& waiting);
  void find_coverage(const Waiting& waiting, int first_sample, int end_sample);
  void fetch_colors(int sample);
  void shade(int sample);
  void resolve(const Waiting& waiting, int first_sample, int end_sample);
  QuadList covered_quads(int sample);
  void mark_discards(int first_sample, int end_sample);
  void write_colors(int first_sample, int end_sample);
  size_t reported_column() const;
  void report_color(int first_sample, int end_sample);

  const Target* target_ = nullptr;
  RunContext context_;
  SampleTests* tests_ = nullptr;
  size_t first_color_ = 0, first_destination_ = 0;
  std::vector<Waiting> waiting_;
  std::vector<BlockMask> masks_;                                    // those of the waiting blocks
  std::array<BlockMask, kTileArea / kBlockArea> waiting_pixels_{};  // when the draw reads colour
  size_t quads_ = 0;
  std::array<QuadPlace, kMostQuads> places_{};
  std::array<int8_t, kMostQuads> corners_{};  // the place of each quad's first pixel in its block
  std::array<uint8_t, kMostQuads> live_{};
  std::vector<float> rows_;
  bool has_shaded_ = false;    // since begin()
  size_t first_reported_ = 0;  // the first of the tests' fragments that comes from the waiting block
  std::array<uint8_t, kStride> front_facing_{}, undefined_{};
  std::array<uint32_t, kStride> primitive_ids_{}, sample_masks_{}, coverage_{}, references_{};
  std::vector<std::array<float, 2>> sample_offsets_;
  std::array<FragmentFate, kStride> fates_{};
  ColorWriter writer_;
};

}  // namespace glfathom::raster
