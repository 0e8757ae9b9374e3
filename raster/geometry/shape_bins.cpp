#include "raster/geometry/shape_bins.h"

#include <bit>

namespace glfathom::raster {
namespace {

constexpr int kMostRegions = 4096;

// Whether the box, with all its samples, lies outside one of the shape's edges.
bool misses(const Shape& shape, const ShapeDetail& detail, const Box& box) {
  for (int i = 0; i < 3; ++i) {
    const int64_t x =
        ((shape.step_x[i] > 0 ? box.x1 : box.x0) - shape.bounds.x0) * kSubpixels - kSubpixels / 2;
    const int64_t y =
        ((shape.step_y[i] > 0 ? box.y1 : box.y0) - shape.bounds.y0) * kSubpixels - kSubpixels / 2;
    if (detail.value[i] + shape.step_x[i] * x + shape.step_y[i] * y < 0) return true;
  }
  return false;
}

}  // namespace

RegionGrid::RegionGrid(const Extent& extent) : shift(std::countr_zero(unsigned{kTileSize})) {
  for (;; ++shift) {
    columns = (extent.width + (1 << shift) - 1) >> shift;
    rows = (extent.height + (1 << shift) - 1) >> shift;
    if (count() <= kMostRegions) break;
  }
}

void ShapeBins::reset(const RegionGrid& grid) {
  for (const uint32_t region : used_regions_) lists_[region] = {};
  lists_.resize(grid.count());
  grid_ = grid;
  layer_ = layer_start_ = 0;
  work_ = 0;
  shapes_.clear();
  details_.clear();
  planes_.clear();
  runs_.clear();
  used_regions_.clear();
}

void ShapeBins::release_if_above(size_t bytes) {
  if (memory_use() > bytes) *this = {};
}

size_t ShapeBins::memory_use() const {
  return shapes_.size() * sizeof(Shape) + details_.size() * sizeof(ShapeDetail) +
         planes_.size() * sizeof(Plane) + runs_.size() * sizeof(Run);
}

void ShapeBins::add(Shape shape, const ShapeDetail& detail, uint32_t layer) {
  if (layer != layer_) {
    layer_ = layer;
    layer_start_ = static_cast<uint32_t>(shapes_.size());
  }
  shape.flags |= Shape::kHasDetail | static_cast<uint32_t>(details_.size()) << Shape::kDetailShift;
  details_.push_back(detail);
  add(shape, layer);
}

void ShapeBins::start_run(int region, uint32_t layer) {
  const auto shape = static_cast<uint32_t>(shapes_.size()), run = static_cast<uint32_t>(runs_.size());
  runs_.push_back({shape, shape + 1, command_, layer, kEnd});
  List& runs = lists_[region];
  if (runs.tail == kEnd) {
    runs.head = run;
    used_regions_.push_back(region);
  } else {
    runs_[runs.tail].next = run;
  }
  runs.tail = run;
}

void ShapeBins::list_widely(const Shape& shape, uint32_t layer) {
  const Box& box = shape.bounds;
  const ShapeDetail* detail = shape.flags & Shape::kHasDetail ? &details_.back() : nullptr;
  for (int row = box.y0 >> grid_.shift; row <= (box.y1 - 1) >> grid_.shift; ++row) {
    for (int column = box.x0 >> grid_.shift; column <= (box.x1 - 1) >> grid_.shift; ++column) {
      if (!detail || !misses(shape, *detail, grid_.box(column, row)))
        list(row * grid_.columns + column, layer);
    }
  }
}

}  // namespace glfathom::raster
