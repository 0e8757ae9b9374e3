// The end of the colour pipeline: blending, logic operations, masks and the writes themselves.
#pragma once

#include <span>
#include <vector>

#include "raster/color/kernels.h"
#include "raster/state.h"

namespace glfathom::raster {

// The lower left pixel of four, which are in the order of a FragmentBatch.
struct QuadPlace {
  int16_t x = 0, y = 0;
};

// Some quads of one slice of an attachment. Each has four columns of the rows.
struct QuadList {
  std::span<const QuadPlace> places;
  const uint8_t* live = nullptr;  // for each, a bit for each pixel that is written
  int slice = 0;
};

// Whether what a draw buffer ends up with depends on what it held, its mask aside.
bool reads_destination(const ColorState& state, const ColorAttachment& attachment);

class ColorWriter {
 public:
  static constexpr size_t kMostPixels = 640;

  // When the destination is read, no pixel may be live twice. `second` is the second source of blending.
  void write(const ColorState& state, const ColorAttachment& attachment, const QuadList& quads,
             const ConstColorRows& source, const ConstColorRows& second);
  // The same colours again, for another sample.
  void repeat(const ColorState& state, const ColorAttachment& attachment, const QuadList& quads) const;
  void read(const ColorState& state, const ColorAttachment& attachment, const QuadList& quads,
            const ColorRows& out);

 private:
  enum Row : uint8_t {
    kSource,
    kSecond = 4,
    kDestination = 8,
    kResult = 12,
    kSaturated = 16,
    kZeros,
    kRowCount
  };

  float* row(int index) { return &rows_[index * kMostPixels]; }
  ColorRows rows(int first) { return {row(first), row(first + 1), row(first + 2), row(first + 3)}; }
  ConstColorRows clamped(const ColorFormat& format, bool to_bytes, const ConstColorRows& colors,
                         int first_row);
  void blend(const ColorState& state, const ColorAttachment& attachment, ConstColorRows source,
             ConstColorRows second);
  void apply_logic_op(uint8_t operation, const ColorFormat& format, const ConstColorRows& source);
  void note_defined(const ColorState& state, const ColorAttachment& attachment, const QuadList& quads,
                    const float* alpha) const;

  const ColorKernels* kernels_ = nullptr;
  size_t count_ = 0;
  std::vector<float> rows_ = std::vector<float>(kRowCount * kMostPixels);
  std::vector<uint32_t> texels_ = std::vector<uint32_t>(4 * kMostPixels);
};

// These follow a write. The first has no effect on an image that does not keep track of what is undefined.
void mark_undefined(const ColorState& state, const ColorAttachment& attachment, const QuadList& quads,
                    const uint8_t* is_undefined);
// The reverse: marks the columns whose pixels are undefined.
void find_undefined(const ColorAttachment& attachment, const QuadList& quads, uint8_t* is_undefined);
// A sum, so that it does not depend on how the pixels are grouped.
uint64_t digest_of(const ColorAttachment& attachment, const QuadList& quads);

void clear_color(const ColorClear& clear, const ColorAttachment& attachment, const Rect& area, int slice);

}  // namespace glfathom::raster
