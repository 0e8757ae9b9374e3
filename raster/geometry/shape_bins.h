// The shapes that one job made, listed for each region of the target that they touch.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "raster/buffers.h"
#include "raster/geometry/shape.h"

namespace glfathom::raster {

// A region is one tile, or on a huge target a square of them, which keeps the lists few.
struct RegionGrid {
  RegionGrid() = default;
  explicit RegionGrid(const Extent& extent);

  int count() const { return columns * rows; }
  Box box(int column, int row) const {
    return make_box(column << shift, row << shift, (column + 1) << shift, (row + 1) << shift);
  }

  int shift = 0, columns = 0, rows = 0;
};

class ShapeBins {
 public:
  static constexpr uint32_t kEnd = ~0U;

  // Consecutive shapes of one command and layer. Some of them may miss the region.
  struct Run {
    uint32_t first, end;
    uint32_t command, layer;
    uint32_t next;
  };

  void reset(const RegionGrid& grid);
  void release_if_above(size_t bytes);

  // Applies to the shapes that follow.
  void begin(uint32_t command) { command_ = command; }

  // The bounds must lie within the target.
  void add(const Shape& shape, uint32_t layer = 0) {
    const Box& box = shape.bounds;
    const int column = box.x0 >> grid_.shift, row = box.y0 >> grid_.shift;
    work_ += kShapeWork + (box.x1 - box.x0) * (box.y1 - box.y0) / 4;
    if (column == (box.x1 - 1) >> grid_.shift && row == (box.y1 - 1) >> grid_.shift) {
      list(row * grid_.columns + column, layer);
    } else {
      list_widely(shape, layer);
    }
    shapes_.push_back(shape);
  }
  void add(Shape shape, const ShapeDetail& detail, uint32_t layer);

  template <typename Visit>
  void for_each_run(int region, Visit visit) const {
    for (uint32_t i = lists_[region].head; i != kEnd; i = runs_[i].next) visit(runs_[i]);
  }

  std::span<const Shape> shapes(const Run& run) const {
    return std::span(shapes_).subspan(run.first, run.end - run.first);
  }
  const ShapeDetail* details() const { return details_.data(); }
  std::vector<Plane>& planes() { return planes_; }
  const std::vector<Plane>& planes() const { return planes_; }
  std::span<const uint32_t> used_regions() const { return used_regions_; }

  size_t work() const { return work_; }  // a rough count of pixels
  size_t memory_use() const;

 private:
  static constexpr int kShapeWork = 16;
  // Passing over this many shapes costs less than starting a new run.
  static constexpr uint32_t kLargestGap = 6;

  struct List {
    uint32_t head = kEnd, tail = kEnd;
  };

  // Lists the shape that is about to be stored.
  void list(int region, uint32_t layer) {
    const auto shape = static_cast<uint32_t>(shapes_.size());
    if (const uint32_t tail = lists_[region].tail; tail != kEnd) {
      Run& run = runs_[tail];
      const bool follows = run.end + kLargestGap >= shape && run.end > layer_start_;
      if (follows && run.command == command_ && run.layer == layer) {
        run.end = shape + 1;
        return;
      }
    }
    start_run(region, layer);
  }
  void start_run(int region, uint32_t layer);
  void list_widely(const Shape& shape, uint32_t layer);

  RegionGrid grid_;
  uint32_t command_ = 0;
  uint32_t layer_ = 0, layer_start_ = 0;  // every shape from layer_start_ on is in layer_
  size_t work_ = 0;
  std::vector<Shape> shapes_;
  std::vector<ShapeDetail> details_;
  std::vector<Plane> planes_;
  std::vector<Run> runs_;
  std::vector<List> lists_;
  std::vector<uint32_t> used_regions_;
};

}  // namespace glfathom::raster
