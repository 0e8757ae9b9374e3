#include "raster/geometry/polygons.h"

#include <bit>
#include <cmath>

#include "raster/geometry/lines.h"
#include "raster/geometry/points.h"

namespace glfathom::raster {
namespace {

using Corners = std::array<Vertex, 3>;

float offset_of_units(DepthFormat format, const PolygonState& state, float largest_depth) {
  const float units = state.offset_units;
  if (format != DepthFormat::Float32)
    return static_cast<float>(units * decode_depth(format, 1) * 2 * state.offset_unit_scale);
  constexpr int32_t kExponentBits = 0xff << 23, kMantissaScale = 23 << 23;
  const int32_t step = (std::bit_cast<int32_t>(largest_depth) & kExponentBits) - kMantissaScale;
  return units * std::bit_cast<float>(std::max(step, 0));
}

bool is_offset(const PolygonState& state, PolygonMode mode) {
  if (mode == PolygonMode::Fill) return state.offset_fill;
  return mode == PolygonMode::Line ? state.offset_line : state.offset_point;
}

// Positive when counter-clockwise. Outlines show even where the snapped triangle would have no area.
int64_t unsnapped_winding(const Corners& triangle, const PixelGrid& grid) {
  const auto& [a, b, c] = triangle;
  const float area = (a.x - c.x) * (b.y - c.y) - (a.y - c.y) * (b.x - c.x);
  if (area == 0) return 0;
  return (area > 0) != grid.is_flipped ? 1 : -1;
}

void add_outline(ShapeWriter& writer, const Corners& triangle, PolygonMode mode, uint32_t& stipple_position) {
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

Fate add_triangle(ShapeWriter& writer, Corners& triangle, uint32_t& stipple_position) {
  const DrawPlan& plan = writer.plan();
  const RasterState& state = plan.draw->state;
  const PolygonState& polygon = state.polygon;
  auto& [a, b, c] = triangle;
  const std::array snapped{writer.snap(a.x, a.y), writer.snap(b.x, b.y), writer.snap(c.x, c.y)};
  const int64_t area = signed_area(snapped);
  const bool is_all_filled = is_filled(polygon);
  const int64_t winding = is_all_filled ? area : unsnapped_winding(triangle, plan.grid);
  if (winding == 0 && is_all_filled) return kNoArea;

  ShapeSource& source = writer.source();
  source.is_front_facing = winding != 0 && (winding > 0) == front_is_counter_clockwise(state);
  const bool is_culled = source.is_front_facing ? polygon.cull_front : polygon.cull_back;
  if (is_culled && !plan.reports_rejected) return kCulled;
  const Outcome outcome = source.outcome;
  if (is_culled && outcome == Outcome::Passed) source.outcome = Outcome::Culled;

  const PolygonMode mode = source.is_front_facing ? polygon.front_mode : polygon.back_mode;
  Surface surface{.basis = writer.triangle_basis(a, b, c, area), .limits = plan.view};
  if (is_offset(polygon, mode)) {
    const float offset =
        polygon_offset(plan, {{{a.x, a.y, a.z}, {b.x, b.y, b.z}, {c.x, c.y, c.z}}}, area < 0);
    if (!plan.offsets_corners) {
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

float polygon_offset(const DrawPlan& plan, std::array<WindowVertex, 3> corners, bool is_clockwise) {
  // The slopes round as the driver's do when they are taken from the same corner.
  const bool is_swapped = is_clockwise == plan.grid.is_flipped && !plan.draw->state.provoking_vertex_first;
  std::swap(corners[0], corners[plan.offsets_corners ? 2 : is_swapped ? 1 : 0]);
  const auto& [a, b, c] = corners;
  const float x1 = b.x - a.x, y1 = b.y - a.y, z1 = b.z - a.z, x2 = c.x - a.x, y2 = c.y - a.y, z2 = c.z - a.z;
  const float inverse_area = 1 / (x1 * y2 - y1 * x2);
  const float slope =
      std::max(std::abs((y1 * z2 - z1 * y2) * inverse_area), std::abs((z1 * x2 - x1 * z2) * inverse_area));
  const float largest_depth = std::max({std::abs(a.z), std::abs(b.z), std::abs(c.z)});

  const PolygonState& state = plan.draw->state.polygon;
  float offset = offset_of_units(plan.depth.format, state, largest_depth);
  if (std::isfinite(slope)) offset += state.offset_factor * slope;
  if (state.offset_clamp > 0) offset = std::min(offset, state.offset_clamp);
  if (state.offset_clamp < 0) offset = std::max(offset, state.offset_clamp);
  // A negative zero would survive into a float buffer.
  return std::isnan(offset) || offset == 0 ? 0 : std::clamp(offset, -kLargestPlaneTerm, kLargestPlaneTerm);
}

uint32_t add_polygon(ShapeWriter& writer, std::span<const Vertex> corners, bool was_clipped,
                     uint32_t& stipple_position) {
  const bool hub_is_first = !was_clipped || writer.plan().draw->state.provoking_vertex_first;
  uint32_t fates = kNoArea;
  for (size_t i = 2; i < corners.size(); ++i) {
    Corners triangle{corners[0], corners[i - 1], corners[i]};
    if (i != 2) triangle[0].starts_edge = false;
    if (i + 1 != corners.size()) triangle[2].starts_edge = false;
    if (!hub_is_first) std::rotate(triangle.begin(), triangle.begin() + 1, triangle.end());
    if (was_clipped && i == 2) stipple_position = 0;
    fates |= add_triangle(writer, triangle, stipple_position);
  }
  return fates;
}

}  // namespace glfathom::raster
