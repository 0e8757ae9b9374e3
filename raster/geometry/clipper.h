// Clips polygons and lines against the view volume and the user's planes, in clip space.
#pragma once

#include <array>
#include <cstdint>

#include "raster/geometry/vertex.h"
#include "raster/queue/draw_plan.h"

namespace glfathom::raster {

struct ClipPlanes {
  uint32_t inside = 0;   // outcode bits of the planes whose inner side is kept
  uint32_t outside = 0;  // and of those whose outer side is
};

class Clipper {
 public:
  // A plane adds one corner to a convex polygon. Rounding can dent one, and then it adds more.
  static constexpr int kMostCorners = 3 + 2 * kPlaneCount;

  void set_projection(const Projection& projection) { projection_ = &projection; }

  // Returns what is left, which is valid until the next call and empty if nothing is.
  std::span<const Vertex> clip_triangle(const std::array<Vertex, 3>& corners, ClipPlanes planes);

  // Returns false if nothing is left.
  bool clip_line(std::array<Vertex, 2>& ends, ClipPlanes planes) const;

 private:
  float distance(const Vertex& vertex, int plane, ClipPlanes planes) const;
  Vertex between(const Vertex& from, const Vertex& to, float fraction) const;
  Vertex crossing(const Vertex& a, float distance_a, const Vertex& b, float distance_b) const;

  const Projection* projection_ = nullptr;
  std::array<std::array<Vertex, kMostCorners>, 2> polygons_;
};

}  // namespace glfathom::raster
