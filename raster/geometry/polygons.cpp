#include "raster/geometry/polygons.h"

#include <bit>
#include <cmath>

#include "raster/geometry/lines.h"
#include "raster/geometry/points.h"

namespace glfathom::raster {
namespace {

using Triangle = std::array<Vertex, 3>;

float offset_of_units(DepthFormat format, float units, float largest_depth) {
  if (format != DepthFormat::Float32) return static_cast<float>(units * decode_depth(format, 1) * 2);
  constexpr int32_t kExponentBits = 0xff << 23, kMantissaScale = 23 << 23;
  const int32_t step = (std::bit_cast<int32_t>(largest_depth) & kExponentBits) - kMantissaScale;
  return units * std::bit_cast<float>(std::max(step, 0));
}

bool is_offset(const PolygonState& state, PolygonMode mode) {
  if (mode == PolygonMode::Fill) return state.offset_fill;
  return mode == PolygonMode::Line ? state.offset_line : state.offset_point;
}

// Positive when counter-clockwise. Outlines show even where the snapped triangle would have no area.
int64_t unsnapped_winding(const Triangle& triangle, const PixelGrid& grid) {
  const auto& [a, b, c] = triangle;
  const float area = (a.x - c.x) * (b.y - c.y) - (a.y - c.y) * (b.x - c.x);
  if (area == 0) return 0;
  return (area > 0) != grid.is_flipped ? 1 : -1;
}

void add_outline(ShapeWriter& writer, const Triangle& triangle, PolygonMode mode, uint32_t& stipple_position) {
  if (mode == PolygonMode::Point) {
    for (const Vertex& corner : triangle) {
      if (corner.starts_edge) add_point(writer, corner);
    }
    return;
  }
  for (const int i : {2, 0, 1}) {
    if (triangle[i].starts_edge) add_line(writer, triangle[i], triangle[(i + 1) % 3], stipple_position);
  }
}

Fate add_triangle(ShapeWriter& writer, Triangle& triangle, uint32_t& stipple_position) {
  const DrawPlan& plan = writer.plan();
  const RasterState& state = plan.draw->state;
  const PolygonState& polygon = state.polygon;
  auto& [a, b, c] = triangle;
  const std::array snapped{writer.snap(a.x, a.y), writer.snap(b.x, b.y), writer.snap(c.x, c.y)};
  const int64_t area = signed_area(snapped);
  const bool is_all_filled = polygon.front_mode == PolygonMode::Fill && polygon.back_mode == PolygonMode::Fill;
  const int64_t winding = is_all_filled ? area : unsnapped_winding(triangle, plan.grid);
  if (winding == 0 && is_all_filled) return kNoArea;

  ShapeSource& source = writer.source();
  source.is_front_facing = winding != 0 && (winding > 0) == front_is_counter_clockwise(state);
  const bool is_culled = source.is_front_facing ? polygon.cull_front : polygon.cull_back;
  if (is_culled && !plan.reports_rejected) return kCulled;
  const Outcome outcome = source.outcome;
  if (is_culled && outcome == Outcome::Passed) source.outcome = Outcome::Culled;

  const PolygonMode mode = source.is_front_facing ? polygon.front_mode : polygon.back_mode;
  Surface surface{.basis = writer.triangle_basis(a, b, c, area), .stays_in_view = true};
  if (is_offset(polygon, mode)) {
    const float largest = std::max({std::abs(a.z), std::abs(b.z), std::abs(c.z)});
    const float offset = polygon_offset(plan, surface.basis.depth(), largest);
    if (offsets_fragments(state)) {
      surface.depth_offset = offset;
    } else {
      for (Vertex& corner : triangle) corner.z = std::clamp(corner.z + offset, 0.0F, 1.0F);
    }
  }
  if (mode == PolygonMode::Fill) {
    writer.add_triangle(snapped, surface);
  } else {
    add_outline(writer, triangle, mode, stipple_position);
  }
  source.outcome = outcome;
  return is_culled ? kCulled : kDrawn;
}

}  // namespace

bool front_is_counter_clockwise(const RasterState& state) {
  return state.polygon.front_is_counter_clockwise != state.clip.origin_upper_left;
}

float polygon_offset(const DrawPlan& plan, const Plane& depth, float largest_depth) {
  const PolygonState& state = plan.draw->state.polygon;
  float offset = offset_of_units(plan.depth.format, state.offset_units, largest_depth) +
                 state.offset_factor * std::max(std::abs(depth.dx), std::abs(depth.dy));
  if (state.offset_clamp > 0) offset = std::min(offset, state.offset_clamp);
  if (state.offset_clamp < 0) offset = std::max(offset, state.offset_clamp);
  // A negative zero would survive into a float buffer.
  return std::isnan(offset) || offset == 0 ? 0 : std::clamp(offset, -kLargestPlaneTerm, kLargestPlaneTerm);
}

bool offsets_fragments(const RasterState& state) {
  // llvmpipe offsets the corners whenever any of these is on, even if the draw makes no use of it.
  const PolygonState& polygon = state.polygon;
  return polygon.front_mode == PolygonMode::Fill && polygon.back_mode == PolygonMode::Fill && !polygon.stipple &&
         !state.line.smooth && !state.line.stipple && !(state.point.smooth && !state.point.sprite);
}

uint32_t add_polygon(ShapeWriter& writer, std::span<const Vertex> corners, bool was_clipped,
                     uint32_t& stipple_position) {
  const bool hub_is_first = !was_clipped || writer.plan().draw->state.provoking_vertex_first;
  uint32_t fates = kNoArea;
  for (size_t i = 2; i < corners.size(); ++i) {
    Triangle triangle{corners[0], corners[i - 1], corners[i]};
    if (i != 2) triangle[0].starts_edge = false;
    if (i + 1 != corners.size()) triangle[2].starts_edge = false;
    if (!hub_is_first) std::rotate(triangle.begin(), triangle.begin() + 1, triangle.end());
    if (was_clipped && i == 2) stipple_position = 0;
    fates |= add_triangle(writer, triangle, stipple_position);
  }
  return fates;
}

}  // namespace glfathom::raster
