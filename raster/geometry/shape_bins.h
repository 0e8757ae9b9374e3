// The shapes that one job made, listed for each region of the target that they touch.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "raster/buffers.h"
#include "raster/geometry/shape.h"
#include "raster/simd/geometry_kernels.h"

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

// Consecutive runs that keep the same extreme of depth, and do nothing else, may be drawn in any order.
enum class RunOrder : uint8_t { Fixed, KeepsLeast, KeepsGreatest };

class ShapeBins {
 public:
  static constexpr uint32_t kEnd = ~0U;

  // The shapes of a run with an envelope were added together, and so were all splats.
  enum class Content : uint8_t { Shapes, EnvelopedShapes, Splats };

  // Consecutive shapes or splats of one command and layer. Some of them may miss the region.
  struct Run {
    uint32_t first = 0, end = 0;
    Content content = Content::Shapes;
    RunOrder order = RunOrder::Fixed;
    uint16_t layer = 0;
    Envelope envelope;  // for Shapes, only a typical depth
    uint32_t command = 0;
    uint32_t next = kEnd;

    // A rough measure. Splats come first, since nothing hides them cheaply.
    float distance() const {
      if (content == Content::Splats) return -INFINITY;
      return order == RunOrder::KeepsLeast ? envelope.least : -envelope.greatest;
    }
  };

  void reset(const RegionGrid& grid);
  void release_if_above(size_t bytes);

  // Applies to the shapes that follow.
  void begin(uint32_t command, const DrawPlan* plan);  // null for a clear

  // The bounds must lie within the target.
  void add(const Shape& shape, uint32_t layer = 0);
  void add(Shape shape, const ShapeDetail& detail, uint32_t layer);

  // Adds the triangles whose bits are set, as shapes or as splats.
  void add_shapes(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid);
  void add_splats(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid, bool keeps_order);

  template <typename Visit>
  void for_each_run(int region, Visit visit) const {
    for (uint32_t i = lists_[region].head; i != kEnd; i = runs_[i].next) visit(runs_[i]);
  }

  std::span<const Shape> shapes(const Run& run) const {
    return std::span(shapes_).subspan(run.first, run.end - run.first);
  }
  SplatList splats(const Run& run) const {
    return {&splat_places_[run.first], &splat_depths_[run.first], run.end - run.first};
  }
  const ShapeDetail* details() const { return details_.data(); }
  std::vector<Plane>& planes() { return planes_; }
  const std::vector<Plane>& planes() const { return planes_; }
  std::span<const uint32_t> used_regions() const { return used_regions_; }

  size_t work() const { return work_; }  // a rough count of pixels
  size_t memory_use() const;

 private:
  struct List {
    uint32_t head = kEnd, tail = kEnd;
  };

  template <typename Visit>
  void for_each_region(const Box& box, Visit visit) const;
  int regions_under(const Box& box) const;
  void list_shape(const Shape& shape, int region, const Box& box, uint32_t layer);
  void list_once(int region, const Run& run);
  void append(int region, const Run& run);

  RegionGrid grid_;
  uint32_t command_ = 0;
  RunOrder order_ = RunOrder::Fixed;
  const PixelGrid* pixels_ = nullptr;
  uint32_t layer_ = 0, layer_start_ = 0;  // every shape from layer_start_ on is in layer_
  size_t work_ = 0;
  std::vector<Shape> shapes_;
  std::vector<ShapeDetail> details_;
  std::vector<Plane> planes_;
  std::vector<uint32_t> splat_places_;
  std::vector<float> splat_depths_;
  uint32_t splat_count_ = 0;
  std::vector<Run> runs_;
  std::vector<List> lists_;
  std::vector<uint32_t> used_regions_;
};

}  // namespace glfathom::raster
