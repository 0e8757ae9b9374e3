// Makes shapes from positions in the window: snaps them, forms their edges and planes, and bins them.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "raster/geometry/shape_bins.h"
#include "raster/geometry/vertex.h"
#include "raster/queue/draw_plan.h"

namespace glfathom::raster {

// The element that the next shapes come from.
struct ShapeSource {
  Rows<const float> rows;
  std::span<const uint32_t> corners;  // columns of `rows`
  uint32_t provoking = 0;             // a column too
  uint32_t primitive = 0, primitive_id = 0, layer = 0;
  bool is_front_facing = true;
  Outcome outcome = Outcome::Passed;
};

// Fits planes through the values at up to three vertices, with llvmpipe's order of operations.
class PlaneBasis {
 public:
  static PlaneBasis triangle(const Vertex& a, const Vertex& b, const Vertex& c, float centre);
  // The gradient is the difference between the ends times (dx, dy) times `scale`.
  static PlaneBasis line(const Vertex& a, const Vertex& b, float dx, float dy, float scale, float centre);
  static PlaneBasis point(const Vertex& a);

  template <typename ValueAt>
  Plane fit(ValueAt value_at) const {
    return fit(value_at(*vertices_[0]), value_at(*vertices_[1]), value_at(*vertices_[2]));
  }
  Plane depth() const { return fit(vertices_[0]->z, vertices_[1]->z, vertices_[2]->z); }

 private:
  Plane fit(float a, float b, float c) const;

  std::array<const Vertex*, 3> vertices_{};
  float x_ = 0, y_ = 0;  // of the first vertex
  float dx_ab_ = 0, dy_ab_ = 0, dx_ca_ = 0, dy_ca_ = 0, scale_ = 1;
};

// All that the shapes of one primitive share.
struct Surface {
  ShapeKind kind = ShapeKind::Polygon;
  PlaneBasis basis;
  float depth_offset = 0;
  Box limits = kEverywhere;
  float centre_x = 0, centre_y = 0, size = 0;  // of a point, or of a smooth line
  std::array<float, 2> direction{};            // of the line
  float half_length = 0;
};

// Twice the area, positive when the corners run counter-clockwise.
int64_t signed_area(const std::array<FixedPoint, 3>& corners);

class ShapeWriter {
 public:
  void begin(const DrawPlan& plan, ShapeBins& bins) {
    plan_ = &plan;
    bins_ = &bins;
  }
  const DrawPlan& plan() const { return *plan_; }
  ShapeSource& source() { return source_; }

  // From the driver's coordinates to GL's.
  FixedPoint snap(float x, float y) const;

  // The basis for a triangle whose snapped corners have the given signed area.
  PlaneBasis triangle_basis(const Vertex& a, const Vertex& b, const Vertex& c, int64_t area) const;

  // Corners may run either way.
  void add_triangle(std::array<FixedPoint, 3> corners, const Surface& surface);
  void add_quad(const std::array<FixedPoint, 4>& corners, const Surface& surface);
  // A parallelogram whose sides from corner 1 and from corner 3 are parallel to an axis.
  void add_band(std::array<FixedPoint, 4> corners, const Surface& surface);
  void add_box(const Box& box, const Surface& surface);

  // The pixels that a convex outline can cover.
  Box bounds(std::span<const FixedPoint> corners) const;

 private:
  using Edge = std::array<FixedPoint, 2>;

  void add(Box box, std::span<const Edge> edges, const Surface& surface);
  void add_part(const Box& box, std::span<const Edge> edges, const Surface& surface, Outcome outcome);
  void add_planes(const Surface& surface);

  const DrawPlan* plan_ = nullptr;
  ShapeBins* bins_ = nullptr;
  ShapeSource source_;
};

}  // namespace glfathom::raster
