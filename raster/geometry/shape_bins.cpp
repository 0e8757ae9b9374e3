#include "raster/geometry/shape_bins.h"

#include <bit>

namespace glfathom::raster {
namespace {

constexpr int kMostRegions = 4096;
// Passing over this many shapes costs less than starting a new run.
constexpr uint32_t kLargestGap = 6;
// A group of triangles that spreads over more regions than this is listed triangle by triangle.
constexpr int kMostRegionsOfGroup = 6;

// A rough measure, in pixels.
size_t work_of(const Box& box, int shapes) { return 16 * shapes + (box.x1 - box.x0) * (box.y1 - box.y0) / 4; }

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

float depth_amid(const Shape& shape, const Box& box, const PixelGrid& grid) {
  const Plane& plane = shape.depth;
  return plane.origin + plane.dx * ((box.x0 + box.x1) >> 1) +
         plane.dy * grid.driver_row((box.y0 + box.y1) >> 1);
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
  splat_count_ = 0;
  runs_.clear();
  used_regions_.clear();
}

void ShapeBins::begin(uint32_t command, const DrawPlan* plan) {
  command_ = command;
  pixels_ = plan ? &plan->grid : nullptr;
  order_ = !plan || !plan->is_order_free    ? RunOrder::Fixed
           : passes(plan->depth.func, 0, 1) ? RunOrder::KeepsLeast
                                            : RunOrder::KeepsGreatest;
}

void ShapeBins::release_if_above(size_t bytes) {
  if (memory_use() > bytes) *this = {};
}

size_t ShapeBins::memory_use() const {
  return shapes_.size() * sizeof(Shape) + details_.size() * sizeof(ShapeDetail) +
         planes_.size() * sizeof(Plane) + runs_.size() * sizeof(Run) +
         splat_count_ * (sizeof(uint32_t) + sizeof(float));
}

template <typename Visit>
void ShapeBins::for_each_region(const Box& box, Visit visit) const {
  const int first_column = box.x0 >> grid_.shift, last_column = (box.x1 - 1) >> grid_.shift;
  for (int row = box.y0 >> grid_.shift, last_row = (box.y1 - 1) >> grid_.shift; row <= last_row; ++row) {
    for (int column = first_column; column <= last_column; ++column)
      visit(row * grid_.columns + column, column, row);
  }
}

int ShapeBins::regions_under(const Box& box) const {
  const auto across = [this](int low, int high) {
    return ((high - 1) >> grid_.shift) - (low >> grid_.shift) + 1;
  };
  return across(box.x0, box.x1) * across(box.y0, box.y1);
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

void ShapeBins::add(const Shape& shape, uint32_t layer) {
  const bool may_miss = (shape.flags & Shape::kHasDetail) && regions_under(shape.bounds) > 2;
  for_each_region(shape.bounds, [&](int region, int column, int row) {
    const Box box = grid_.box(column, row);
    if (!may_miss || !misses(shape, details_.back(), box)) list_shape(shape, region, box, layer);
  });
  shapes_.push_back(shape);
  work_ += work_of(shape.bounds, 1);
}

void ShapeBins::add_shapes(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid) {
  if (triangles == 0) return;
  const Envelope envelope = find_envelope(group, triangles, grid);
  if (regions_under(envelope.bounds) > kMostRegionsOfGroup) {
    for (; triangles != 0; triangles &= triangles - 1) add(group.shape(std::countr_zero(triangles)));
    return;
  }
  const auto first = static_cast<uint32_t>(shapes_.size());
  for (; triangles != 0; triangles &= triangles - 1)
    shapes_.push_back(group.shape(std::countr_zero(triangles)));
  const Run run{first,   static_cast<uint32_t>(shapes_.size()), Content::EnvelopedShapes, order_, 0, envelope,
                command_};
  for_each_region(envelope.bounds, [&](int region, int, int) { append(region, run); });
  work_ += work_of(envelope.bounds, static_cast<int>(run.end - run.first));
}

void ShapeBins::add_splats(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid,
                           bool keeps_order) {
  if (triangles == 0) return;
  const uint32_t first = splat_count_;
  if (const size_t room = first + TriangleGroup::kMostSplats + kRowPadding; splat_places_.size() < room) {
    splat_places_.resize(room + room / 2);
    splat_depths_.resize(splat_places_.size());
  }
  Box bounds;
  splat_count_ +=
      list_splats(group, triangles, grid, keeps_order, &splat_places_[first], &splat_depths_[first], bounds);
  if (splat_count_ == first) return;
  const Run run{first, splat_count_, Content::Splats, order_, 0, {bounds}, command_};
  const auto list = [&](const Box& box) {
    for_each_region(box, [&](int region, int, int) { list_once(region, run); });
  };
  work_ += 4 * (run.end - run.first);
  if (regions_under(bounds) <= kMostRegionsOfGroup) return list(bounds);
  for (; triangles != 0; triangles &= triangles - 1) list(group.bounds(std::countr_zero(triangles)));
}

// Lists the shape that is about to be stored.
void ShapeBins::list_shape(const Shape& shape, int region, const Box& box, uint32_t layer) {
  const auto index = static_cast<uint32_t>(shapes_.size());
  if (const uint32_t tail = lists_[region].tail; tail != kEnd) {
    Run& run = runs_[tail];
    const bool follows =
        run.content == Content::Shapes && run.end + kLargestGap >= index && run.end > layer_start_;
    if (follows && run.command == command_ && run.layer == layer) {
      run.end = index + 1;
      return;
    }
  }
  const float depth = order_ == RunOrder::Fixed ? 0 : depth_amid(shape, shape.bounds & box, *pixels_);
  append(region, {index,
                  index + 1,
                  Content::Shapes,
                  order_,
                  static_cast<uint16_t>(layer),
                  {{}, depth, depth},
                  command_});
}

void ShapeBins::list_once(int region, const Run& run) {
  const uint32_t tail = lists_[region].tail;
  if (tail == kEnd || runs_[tail].content != run.content || runs_[tail].first != run.first)
    append(region, run);
}

void ShapeBins::append(int region, const Run& run) {
  const auto index = static_cast<uint32_t>(runs_.size());
  runs_.push_back(run);
  List& list = lists_[region];
  if (list.tail == kEnd) {
    list.head = index;
    used_regions_.push_back(region);
  } else {
    runs_[list.tail].next = index;
  }
  list.tail = index;
}

}  // namespace glfathom::raster
