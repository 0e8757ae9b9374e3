#include "raster/geometry/primitive_stage.h"

#include <bit>
#include <cmath>

#include "raster/geometry/lines.h"
#include "raster/geometry/points.h"
#include "raster/geometry/polygons.h"

namespace glfathom::raster {
namespace {

bool allows_batched_setup(const DrawPlan& plan) {
  const PolygonState& polygon = plan.draw->state.polygon;
  return !plan.needs_details && is_filled(polygon) && !(polygon.offset_fill && plan.offsets_corners);
}

bool may_recut_quads(const DrawPlan& plan) {
  const Draw& draw = *plan.draw;
  return draw.topology == Topology::Quads && draw.is_smooth_and_direct && draw.index_size == 0 &&
         !draw.state.provoking_vertex_first && !plan.takes_extra_stages && !plan.shading->has_geometry_stage;
}

Outcome outcome_outside(int plane) {
  if (plane == kNearPlane) return Outcome::ClippedNear;
  return plane == kFarPlane ? Outcome::ClippedFar : Outcome::ClippedByPlane;
}

}  // namespace

void PrimitiveStage::begin(const DrawPlan& plan, ShapeBins& bins) {
  plan_ = &plan;
  bins_ = &bins;
  writer_.begin(plan, bins);
  clipper_.set_projection(plan.projection);
}

void PrimitiveStage::run(Rows<const float> rows, size_t vertex_count, const Elements& given,
                         uint32_t first_primitive, DrawStatistics& statistics) {
  rows_ = rows;
  first_primitive_ = first_primitive;
  statistics_ = &statistics;
  stipple_position_ = 0;
  project(vertex_count);
  const Elements& elements = may_recut_quads(*plan_) ? recut_quads(given) : given;
  if (elements.corners_each == 3 && allows_batched_setup(*plan_)) {
    run_batched_triangles(elements);
  } else {
    const bool may_skip = plan_->is_confined && plan_->geometry_observer == nullptr &&
                          elements.corners_each == 3 && is_filled(plan_->draw->state.polygon);
    for (size_t i = 0; i < elements.tags.size(); ++i) {
      const auto corners =
          std::span(elements.corners).subspan(i * elements.corners_each, elements.corners_each);
      if (may_skip && misses_region(corners)) continue;
      const ElementTag& tag = elements.tags[i];
      const uint32_t fate = run_element(elements, i);
      count(tag, fate);
      if (GeometryObserver* observer = plan_->geometry_observer)
        observer->on_element(
            rows_.data, corners, first_primitive_ + tag.primitive,
            (tag.flags & ElementTag::kStartsPrimitive) != 0,
            fate == kNoArea ? PrimitiveFate::NoArea : static_cast<PrimitiveFate>(std::countr_zero(fate)));
    }
  }
  count_open_primitive();
}

// A quick test, for triangles that need no clipping or lie beside the view.
bool PrimitiveStage::misses_region(std::span<const uint32_t> corners) const {
  const WindowVertex &a = window_[corners[0]], &b = window_[corners[1]], &c = window_[corners[2]];
  if ((a.outcode | b.outcode | c.outcode) != 0) return (a.outcode & b.outcode & c.outcode & kSideCodes) != 0;
  const Box& region = plan_->reported;
  const auto [low, high] =
      std::minmax({plan_->grid.driver_row(region.y0), plan_->grid.driver_row(region.y1 - 1)});
  const auto misses = [](std::initializer_list<float> places, int first, int last) {
    return std::max(places) < static_cast<float>(first - 1) ||
           std::min(places) > static_cast<float>(last + 2);
  };
  return misses({a.x, b.x, c.x}, region.x0, region.x1 - 1) || misses({a.y, b.y, c.y}, low, high);
}

void PrimitiveStage::project(size_t vertex_count) {
  if (window_.size() < vertex_count + kRowPadding) window_.resize(vertex_count + kRowPadding);
  project_vertices(plan_->projection, rows_, vertex_count, window_.data());

  const auto mark_negative = [&](int row, int bit) {
    for (size_t i = 0; i < vertex_count; ++i) window_[i].outcode |= rows_[row][i] >= 0 ? 0 : 1U << bit;
  };
  const VertexLayout& layout = plan_->shading->layout;
  for (uint32_t rest = plan_->draw->state.clip.enabled_distances; rest != 0; rest &= rest - 1) {
    const int i = std::countr_zero(rest);
    if (layout.clip_distance[i] != kNoRow) mark_negative(layout.clip_distance[i], kFirstUserPlane + i);
  }
  for (size_t i = 0; i < std::min<size_t>(layout.cull_distances.size(), kCullDistances); ++i) {
    if (layout.cull_distances[i] != kNoRow) mark_negative(layout.cull_distances[i], kFirstCullCode + i);
  }
}

// llvmpipe takes quads 1024 at a time, and cuts them from corner 0 to corner 2 if none needs clipping.
const Elements& PrimitiveStage::recut_quads(const Elements& quads) {
  constexpr size_t kCornersPerQuad = 6, kCornersPerGroup = 1024 * kCornersPerQuad;
  recut_ = quads;
  for (size_t first = 0; first < recut_.corners.size(); first += kCornersPerGroup) {
    const auto group =
        std::span(recut_.corners).subspan(first, std::min(kCornersPerGroup, recut_.corners.size() - first));
    if (std::ranges::any_of(group, [this](uint32_t column) { return window_[column].outcode != 0; }))
      continue;
    for (size_t i = 0; i + kCornersPerQuad <= group.size(); i += kCornersPerQuad) {
      group[i + 2] = group[i + 4];
      group[i + 3] = group[i];
    }
  }
  return recut_;
}

void PrimitiveStage::run_batched_triangles(const Elements& elements) {
  const RasterState& state = plan_->draw->state;
  const SetupRules rules{.grid = plan_->grid,
                         .limits = plan_->scissor & plan_->view,
                         .front_is_counter_clockwise = front_is_counter_clockwise(state),
                         .cull_front = state.polygon.cull_front,
                         .cull_back = state.polygon.cull_back,
                         .provoking_vertex_first = state.provoking_vertex_first};
  for (size_t first = 0; first < elements.tags.size(); first += TriangleGroup::kSize) {
    const size_t size = std::min(TriangleGroup::kSize, elements.tags.size() - first);
    const uint32_t* corners = &elements.corners[3 * first];
    set_up_triangles(rules, window_.data(), corners, size, group_);

    for (uint64_t rest = state.polygon.offset_fill ? group_.ready : 0; rest != 0; rest &= rest - 1) {
      const int i = std::countr_zero(rest);
      const uint32_t* own = corners + 3 * i;
      const bool is_clockwise = ((group_.back_facing >> i & 1) != 0) == rules.front_is_counter_clockwise;
      group_.depth_offset[i] =
          polygon_offset(*plan_, {window_[own[0]], window_[own[1]], window_[own[2]]}, is_clockwise);
    }
    uint64_t waiting = group_.ready;
    for (uint64_t rest = group_.deferred; rest != 0; rest &= rest - 1) {
      const int i = std::countr_zero(rest);
      if (!plan_->is_order_free) {
        const uint64_t earlier = waiting & ((uint64_t{1} << i) - 1);
        add_ready(earlier);
        waiting -= earlier;
      }
      group_.fates[i] = static_cast<int32_t>(run_element(elements, first + i));
    }
    add_ready(waiting);
    for (size_t i = 0; plan_->statistics && i < size; ++i) count(elements.tags[first + i], group_.fates[i]);
  }
}

void PrimitiveStage::add_ready(uint64_t triangles) {
  const PixelGrid& grid = plan_->grid;
  uint64_t tiny = plan_->is_plain && grid.samples == 1 ? triangles & group_.tiny : 0;
  // Splats pay only if they fill their vectors, and they go all before or all after the shapes.
  const bool are_few = 2 * std::popcount(tiny) < std::popcount(triangles);
  if (are_few || (tiny != triangles && !plan_->is_order_free)) tiny = 0;
  bins_->add_splats(group_, tiny, grid, !plan_->is_order_free);
  bins_->add_shapes(group_, triangles - tiny, grid);
}

uint32_t PrimitiveStage::run_element(const Elements& elements, size_t index) {
  const auto columns =
      std::span(elements.corners).subspan(index * elements.corners_each, elements.corners_each);
  const ElementTag& tag = elements.tags[index];
  const RasterState& state = plan_->draw->state;
  if (tag.flags & ElementTag::kRestartsStipple) stipple_position_ = 0;
  uint32_t crossed = 0, shared = ~0U;
  for (const uint32_t column : columns) {
    crossed |= window_[column].outcode;
    shared &= window_[column].outcode;
  }
  if (columns.size() == 1 && state.point.clip_as_square && rows_[3][columns[0]] > 0) {
    crossed = shared = crossed & ~kSideCodes;
  }
  if ((crossed & kUnplaceableCode) || (shared & kSideCodes) || shared >> kFirstCullCode) return kOutsideView;
  if (shared != 0 && !plan_->statistics) return kOutsideView;
  crossed &= kPlaneCodes;

  const VertexLayout& layout = plan_->shading->layout;
  const uint32_t provoking = state.provoking_vertex_first ? columns.front() : columns.back();
  const auto integer = [&](int row, uint32_t otherwise) {
    return row == kNoRow ? otherwise : std::bit_cast<uint32_t>(rows_[row][provoking]);
  };
  writer_.source() = {.rows = rows_,
                      .corners = columns,
                      .provoking = provoking,
                      .primitive = first_primitive_ + tag.primitive,
                      .primitive_id = integer(layout.primitive_id, tag.primitive),
                      .layer = std::min<uint32_t>(integer(layout.layer, 0), plan_->layers - 1)};
  load_corners(tag);
  const uint32_t fate = shared != 0 ? kOutsideView : run_clipped(crossed, {.inside = crossed});
  if (plan_->reports_rejected) report_clipped(crossed);
  return fate == kOutsideView && plan_->statistics ? fate_of_vanished(crossed, shared) : fate;
}

void PrimitiveStage::load_corners(const ElementTag& tag) {
  const VertexLayout& layout = plan_->shading->layout;
  const auto columns = writer_.source().corners;
  for (size_t i = 0; i < columns.size(); ++i) {
    const uint32_t column = columns[i];
    const WindowVertex& window = window_[column];
    Vertex& vertex = corners_[i];
    vertex = {.clip = {rows_[0][column], rows_[1][column], rows_[2][column], rows_[3][column]},
              .x = window.x,
              .y = window.y,
              .z = window.z,
              .inverse_w = 1 / rows_[3][column],
              .starts_edge = (tag.flags >> i & 1) != 0};
    vertex.weights[i] = 1;
    if (layout.edge_flag != kNoRow && (tag.flags & ElementTag::kHeedsEdgeFlags)) {
      vertex.starts_edge = vertex.starts_edge && rows_[layout.edge_flag][column] != 0;
    }
    for (uint32_t rest = plan_->draw->state.clip.enabled_distances; rest != 0; rest &= rest - 1) {
      const int plane = std::countr_zero(rest), row = layout.clip_distance[plane];
      if (row != kNoRow) vertex.distances[plane] = rows_[row][column];
    }
  }
}

// Draws the part of the element that `planes` keep. `crossed` is the union of its corners' outcodes.
uint32_t PrimitiveStage::run_clipped(uint32_t crossed, ClipPlanes planes) {
  switch (writer_.source().corners.size()) {
    case 1:
      if (crossed & planes.inside) return kOutsideView;
      add_point(writer_, corners_[0]);
      return kDrawn;
    case 2: {
      std::array ends{corners_[0], corners_[1]};
      if (crossed != 0 && !clipper_.clip_line(ends, planes)) return kOutsideView;
      add_line(writer_, ends[0], ends[1], stipple_position_);
      return kDrawn;
    }
    default: {
      const auto polygon =
          crossed != 0 ? clipper_.clip_triangle(corners_, planes) : std::span<const Vertex>(corners_);
      return polygon.empty() ? kOutsideView : add_polygon(writer_, polygon, crossed != 0, stipple_position_);
    }
  }
}

// Each plane in turn answers for what it cuts off from the part that the earlier ones kept.
void PrimitiveStage::report_clipped(uint32_t crossed) {
  const uint32_t stipple_position = stipple_position_;
  uint32_t earlier = crossed & kSideCodes;
  for (uint32_t rest = crossed & ~kSideCodes; rest != 0; rest &= rest - 1) {
    const int plane = std::countr_zero(rest);
    writer_.source().outcome = outcome_outside(plane);
    run_clipped(crossed, {.inside = earlier, .outside = 1U << plane});
    earlier |= 1U << plane;
  }
  stipple_position_ = stipple_position;
}

bool PrimitiveStage::has_part_within(ClipPlanes planes) {
  const size_t corners = writer_.source().corners.size();
  if (corners == 3) return !clipper_.clip_triangle(corners_, planes).empty();
  std::array ends{corners_[0], corners_[1]};
  return corners == 2 && clipper_.clip_line(ends, planes);
}

uint32_t PrimitiveStage::fate_of_vanished(uint32_t crossed, uint32_t shared) {
  const uint32_t sides = crossed & kSideCodes;
  if (sides != 0 && !has_part_within({.inside = sides})) return kOutsideView;
  const auto removes_all = [&](uint32_t code) {
    return (shared & code) || ((crossed & code) && !has_part_within({.inside = sides | code}));
  };
  if (removes_all(kNearCode)) return kBeforeNear;
  return removes_all(kFarCode) ? kBeyondFar : kOutsideView;
}

void PrimitiveStage::count(const ElementTag& tag, uint32_t fate) {
  if (tag.flags & ElementTag::kStartsPrimitive) {
    count_open_primitive();
    is_primitive_open_ = true;
  }
  open_fates_ |= fate;
}

void PrimitiveStage::count_open_primitive() {
  if (is_primitive_open_) {
    ++statistics_->primitives;
    switch (open_fates_ & -open_fates_) {  // the fate of the element that came furthest
      case kCulled: ++statistics_->culled; break;
      case kBeforeNear: ++statistics_->clipped_near; break;
      case kBeyondFar: ++statistics_->clipped_far; break;
      case kOutsideView: ++statistics_->outside_view; break;
      default: break;
    }
  }
  is_primitive_open_ = false;
  open_fates_ = kNoArea;
}

}  // namespace glfathom::raster
