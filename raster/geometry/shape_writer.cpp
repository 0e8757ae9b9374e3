#include "raster/geometry/shape_writer.h"

#include <cmath>

namespace glfathom::raster {
namespace {

bool is_moderate(float value) { return std::abs(value) < kLargestPlaneTerm; }

}  // namespace

PlaneBasis PlaneBasis::triangle(const Vertex& a, const Vertex& b, const Vertex& c, float centre) {
  const float dx_ab = a.x - b.x, dy_ab = a.y - b.y, dx_ca = c.x - a.x, dy_ca = c.y - a.y;
  const float inverse_area = 1 / (dx_ab * dy_ca - dy_ab * dx_ca);
  PlaneBasis basis;
  basis.vertices_ = {&a, &b, &c};
  basis.x_ = a.x - centre;
  basis.y_ = a.y - centre;
  basis.dx_ab_ = dx_ab * inverse_area;
  basis.dy_ab_ = dy_ab * inverse_area;
  basis.dx_ca_ = dx_ca * inverse_area;
  basis.dy_ca_ = dy_ca * inverse_area;
  return basis;
}

PlaneBasis PlaneBasis::line(const Vertex& a, const Vertex& b, float dx, float dy, float scale, float centre) {
  PlaneBasis basis;
  basis.vertices_ = {&a, &b, &a};
  basis.x_ = a.x - centre;
  basis.y_ = a.y - centre;
  basis.dy_ca_ = dx;
  basis.dx_ca_ = -dy;
  basis.scale_ = scale;
  return basis;
}

PlaneBasis PlaneBasis::point(const Vertex& a) {
  PlaneBasis basis;
  basis.vertices_ = {&a, &a, &a};
  return basis;
}

Plane PlaneBasis::fit(float a, float b, float c) const {
  const float ab = a - b, ca = c - a;
  const float dx = (ab * dy_ca_ - ca * dy_ab_) * scale_, dy = (ca * dx_ab_ - ab * dx_ca_) * scale_;
  const Plane plane{a - (dx * x_ + dy * y_), dx, dy};
  // Snapping can give area to a triangle that has none.
  return is_moderate(plane.origin) && is_moderate(dx) && is_moderate(dy) ? plane : Plane{a};
}

int64_t signed_area(const std::array<FixedPoint, 3>& corners) {
  const auto [a, b, c] = corners;
  return int64_t{b.x - a.x} * (c.y - a.y) - int64_t{c.x - a.x} * (b.y - a.y);
}

FixedPoint ShapeWriter::snap(float x, float y) const {
  const auto fixed = [](float value) {
    return static_cast<int32_t>(std::lrint((value - 0.5F) * kSubpixels));
  };
  const PixelGrid& grid = plan_->grid;
  return {fixed(x), grid.is_flipped ? (grid.height - 1) * kSubpixels - fixed(y) : fixed(y)};
}

PlaneBasis ShapeWriter::triangle_basis(const Vertex& a, const Vertex& b, const Vertex& c,
                                       int64_t area) const {
  // The driver gives every triangle one winding, leaving the provoking vertex in its place.
  const float centre = plan_->grid.plane_centre();
  if ((area < 0) != plan_->grid.is_flipped) return PlaneBasis::triangle(a, b, c, centre);
  return plan_->draw->state.provoking_vertex_first ? PlaneBasis::triangle(a, c, b, centre)
                                                   : PlaneBasis::triangle(b, a, c, centre);
}

Box ShapeWriter::bounds(std::span<const FixedPoint> corners) const {
  FixedPoint low = corners[0], high = corners[0];
  for (const FixedPoint& corner : corners) {
    low = {std::min(low.x, corner.x), std::min(low.y, corner.y)};
    high = {std::max(high.x, corner.x), std::max(high.y, corner.y)};
  }
  const int reach = plan_->grid.is_multisampled ? kSubpixels / 2 : 0;
  const int shift_y = plan_->grid.top_edge_owns ? 1 : 0;
  const auto pixel = [](int position) { return (position + kSubpixels - 1) >> kSubpixelBits; };
  return make_box(pixel(low.x - reach), pixel(low.y - reach + shift_y), pixel(high.x + reach),
                  pixel(high.y + reach + shift_y));
}

void ShapeWriter::add_triangle(std::array<FixedPoint, 3> corners, const Surface& surface) {
  const int64_t area = signed_area(corners);
  if (area == 0) return;
  if (area < 0) std::swap(corners[0], corners[1]);
  const auto [a, b, c] = corners;
  add(bounds(corners), std::array<Edge, 3>{{{a, b}, {b, c}, {c, a}}}, surface);
}

void ShapeWriter::add_quad(const std::array<FixedPoint, 4>& corners, const Surface& surface) {
  add_triangle({corners[0], corners[1], corners[2]}, surface);
  add_triangle({corners[0], corners[2], corners[3]}, surface);
}

void ShapeWriter::add_band(std::array<FixedPoint, 4> corners, const Surface& surface) {
  const int64_t area = signed_area({corners[0], corners[1], corners[2]});
  if (area == 0) return;
  if (area < 0) std::ranges::reverse(corners);
  add(bounds(corners), std::array<Edge, 2>{{{corners[0], corners[1]}, {corners[2], corners[3]}}}, surface);
}

void ShapeWriter::add_box(const Box& box, const Surface& surface) { add(box, {}, surface); }

void ShapeWriter::add(Box box, std::span<const Edge> edges, const Surface& surface) {
  box = box & surface.limits & (plan_->is_confined ? plan_->reported : kEverywhere);
  if (source_.outcome != Outcome::Passed)
    return add_part(box & plan_->reported, edges, surface, source_.outcome);
  const Box& scissor = plan_->scissor;
  add_part(box & scissor, edges, surface, Outcome::Passed);
  if (!plan_->reports_rejected) return;
  box = box & plan_->reported;
  if (scissor.empty()) return add_part(box, edges, surface, Outcome::Scissored);
  for (const Box& beside :
       {Box{0, 0, INT16_MAX, scissor.y0}, Box{0, scissor.y1, INT16_MAX, INT16_MAX},
        Box{0, scissor.y0, scissor.x0, scissor.y1}, Box{scissor.x1, scissor.y0, INT16_MAX, scissor.y1}}) {
    add_part(box & beside, edges, surface, Outcome::Scissored);
  }
}

void ShapeWriter::add_part(const Box& box, std::span<const Edge> edges, const Surface& surface,
                           Outcome outcome) {
  if (box.empty()) return;
  const PixelGrid& grid = plan_->grid;
  Shape shape{.bounds = box,
              .flags = source_.is_front_facing ? 0 : Shape::kBackFacing,
              .depth = surface.basis.depth(),
              .depth_offset = surface.depth_offset};
  ShapeDetail detail{.primitive = source_.primitive,
                     .primitive_id = source_.primitive_id,
                     .first_plane = static_cast<uint32_t>(bins_->planes().size()),
                     .kind = surface.kind,
                     .outcome = outcome,
                     .centre_x = surface.centre_x,
                     .centre_y = grid.is_flipped ? grid.height - surface.centre_y : surface.centre_y,
                     .radius = surface.size / 2,
                     .half_length = surface.half_length};
  for (size_t i = 0; i < edges.size(); ++i) {
    const auto [from, to] = edges[i];
    const int32_t step_x = from.y - to.y, step_y = to.x - from.x;
    const bool owns_pixels = step_x > 0 || (step_x == 0 && (step_y < 0) == grid.top_edge_owns);
    shape.step_x[i] = step_x;
    shape.step_y[i] = step_y;
    detail.value[i] = int64_t{step_x} * (box.x0 * kSubpixels - from.x) +
                      int64_t{step_y} * (box.y0 * kSubpixels - from.y) - (owns_pixels ? 0 : 1);
  }
  if (plan_->shades_fragments && outcome == Outcome::Passed) add_planes(surface);
  bins_->add(shape, detail, source_.layer);
}

void ShapeWriter::add_planes(const Surface& surface) {
  std::vector<Plane>& planes = bins_->planes();
  planes.push_back(surface.basis.fit([](const Vertex& vertex) { return vertex.inverse_w; }));

  Plane s, t;
  const PixelGrid& grid = plan_->grid;
  if (surface.kind == ShapeKind::SmoothLine) {
    // llvmpipe gives these to the corners, so they have perspective. A line under a pixel long fades.
    const auto distance = [&](float dx, float dy) {
      return surface.basis.fit([&](const Vertex& vertex) {
        return (dx * (vertex.x - surface.centre_x) + dy * (vertex.y - surface.centre_y)) * vertex.inverse_w;
      });
    };
    const float squeeze = plan_->draw->state.habits == Habits::Mesa22
                              ? std::min(surface.half_length / (surface.half_length / 2 + 0.5F), 1.0F)
                              : 1;
    s = distance(-surface.direction[1], surface.direction[0]);
    t = distance(surface.direction[0] * squeeze, surface.direction[1] * squeeze);
  } else if (surface.size > 0) {
    const bool runs_with_y = plan_->draw->state.point.sprite_origin_upper_left == grid.is_flipped;
    s.dx = 1 / surface.size;
    t.dy = runs_with_y ? s.dx : -s.dx;
    s.origin = 0.5F - s.dx * (surface.centre_x - grid.plane_centre());
    t.origin = 0.5F - t.dy * (surface.centre_y - grid.plane_centre());
  }
  planes.push_back(s);
  planes.push_back(t);

  for (const Varying& varying : plan_->shading->varyings) {
    if (const PixelRectangle* pixels = plan_->draw->pixels.get()) {
      planes.push_back(
          {varying.raster_attribute == kNoRow ? 0 : pixels->attributes[varying.raster_attribute]});
      continue;
    }
    const int row = !source_.is_front_facing && varying.back_row != kNoRow ? varying.back_row : varying.row;
    if (row == kNoRow || varying.interpolation == Interpolation::Flat) {
      planes.push_back({row == kNoRow ? 0 : source_.rows[row][source_.provoking]});
      continue;
    }
    const bool is_perspective = varying.interpolation == Interpolation::Smooth;
    planes.push_back(surface.basis.fit([&](const Vertex& vertex) {
      float sum = 0;
      for (size_t i = 0; i < source_.corners.size(); ++i) {
        if (vertex.weights[i] == 0) continue;
        const uint32_t column = source_.corners[i];
        const float value = source_.rows[row][column];
        if (!is_perspective && vertex.weights[i] == 1) return value;
        sum += vertex.weights[i] * (is_perspective ? value : value * source_.rows[3][column]);
      }
      return sum * vertex.inverse_w;
    }));
  }
}

}  // namespace glfathom::raster
