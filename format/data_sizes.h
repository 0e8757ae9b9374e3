// How much memory GL reads or writes through a pointer, as far as the arguments decide it. Capture uses
// these rules to record a call, and driver replay to check one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace glfathom::format {

// For the state or parameter of this name, in any glGet* or gl*Parameter* function. The lists of
// formats, whose length only the driver knows, give 1.
int64_t fixed_value_count(uint32_t name);

// Each gives zero for an enum that GL rejects.
int64_t type_size(uint32_t type);
int64_t index_size(uint32_t type);
int64_t pixel_size(uint32_t format, uint32_t type);
int64_t vertex_element_size(int32_t size, uint32_t type);
int64_t evaluator_components(uint32_t target);
int64_t evaluator_point_count(uint32_t target, int64_t ustride, int64_t uorder, int64_t vstride = 0,
                              int64_t vorder = 1);

bool is_proxy(uint32_t texture_target);

// Products of three of GL's integers overflow 64 bits.
__extension__ using Wide = __int128;

struct Extent {
  int64_t width = 0, height = 1, depth = 1;
  int dimensions = 2;  // only with three do the image height and the skipped images apply
};

struct PixelStore {
  int64_t alignment = 4, row_length = 0, image_height = 0, skip_pixels = 0, skip_rows = 0, skip_images = 0;
};

// Where an image's rows lie, in bytes from the pointer.
struct ImageLayout {
  Wide start = 0, row_size = 0, row_stride = 0, image_stride = 0;
  int64_t rows = 0, images = 0;

  Wide row_start(int64_t image, int64_t row) const { return start + image * image_stride + row * row_stride; }
  Wide end() const { return row_start(images - 1, rows - 1) + row_size; }
};

ImageLayout lay_out(const PixelStore& store, Wide pixel_bits, const Extent& extent);

// With a block size in the pixel-store state, a compressed image of `size` bytes is cut from a larger
// one, as plain images are. This is how far it then reaches.
int64_t compressed_span(const PixelStore& store, const Extent& block, int64_t block_size, int64_t size,
                        Extent extent);

struct IndexRange {
  int64_t first = INT64_MAX, last = -1;  // both included

  static IndexRange run(int64_t first, int64_t count) {
    return first >= 0 && count > 0 ? IndexRange{first, first + count - 1} : IndexRange{};
  }
  bool empty() const { return first > last; }
  void add(IndexRange other) {
    if (!other.empty()) *this = {std::min(first, other.first), std::max(last, other.last)};
  }
};

// The vertices that `count` indices of `size` bytes each refer to. `restart` is -1 for none.
IndexRange indexed_range(const void* indices, size_t count, int64_t size, int64_t restart,
                         int64_t base_vertex);

}  // namespace glfathom::format
