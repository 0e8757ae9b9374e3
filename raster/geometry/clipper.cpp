#include "raster/geometry/clipper.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace glfathom::raster {
namespace {

// Rounding can leave a clipped vertex outside the viewport. Further than this, edges could overflow.
constexpr float kGuardBand = 4096;

template <size_t kSize>
std::array<float, kSize> mix(const std::array<float, kSize>& from, const std::array<float, kSize>& to,
                             float fraction) {
  std::array<float, kSize> result;
  for (size_t i = 0; i < kSize; ++i) result[i] = from[i] + fraction * (to[i] - from[i]);
  return result;
}

bool is_placed(const Vertex& vertex) {
  return std::isfinite(vertex.x) && std::isfinite(vertex.y) && std::isfinite(vertex.z) &&
         vertex.inverse_w >= 0;
}

}  // namespace

float Clipper::distance(const Vertex& vertex, int plane, ClipPlanes planes) const {
  const auto [x, y, z, w] = vertex.clip;
  float inside = 0;
  switch (plane) {
    case 0: inside = w - x; break;
    case 1: inside = w + x; break;
    case 2: inside = w - y; break;
    case 3: inside = w + y; break;
    case kNearPlane: inside = projection_->depth_zero_to_one ? z : w + z; break;
    case kFarPlane: inside = w - z; break;
    default: inside = vertex.distances[plane - kFirstUserPlane];
  }
  return planes.outside >> plane & 1 ? -inside : inside;
}

Vertex Clipper::between(const Vertex& from, const Vertex& to, float fraction) const {
  Vertex vertex{.clip = mix(from.clip, to.clip, fraction),
                .distances = mix(from.distances, to.distances, fraction),
                .weights = mix(from.weights, to.weights, fraction)};
  vertex.inverse_w = 1 / vertex.clip[3];
  const auto place = [&](int axis) {
    return vertex.clip[axis] * vertex.inverse_w * projection_->scale[axis] + projection_->translate[axis];
  };
  const auto guard = [&](int axis) {
    const float reach = std::abs(projection_->scale[axis]) + kGuardBand,
                centre = projection_->translate[axis];
    return std::clamp(place(axis), centre - reach, centre + reach);
  };
  vertex.x = guard(0);
  vertex.y = guard(1);
  vertex.z = place(2);
  return vertex;
}

// Starts from the end nearer the plane. That is more precise, and it does not depend on the edge's
// direction, so triangles that share the edge get the same point.
Vertex Clipper::crossing(const Vertex& a, float distance_a, const Vertex& b, float distance_b) const {
  const float size_a = std::abs(distance_a), size_b = std::abs(distance_b);
  const bool from_a = size_a < size_b || (size_a == size_b && distance_a >= 0);
  return from_a ? between(a, b, size_a / (size_a + size_b)) : between(b, a, size_b / (size_a + size_b));
}

std::span<const Vertex> Clipper::clip_triangle(const std::array<Vertex, 3>& corners, ClipPlanes planes) {
  std::span<const Vertex> polygon = corners;
  int spare = 0;
  for (uint32_t rest = planes.inside | planes.outside; rest != 0; rest &= rest - 1) {
    const int plane = std::countr_zero(rest);
    auto& kept = polygons_[spare];
    size_t count = 0;
    float here = distance(polygon[0], plane, planes);
    for (size_t i = 0; i < polygon.size(); ++i) {
      const Vertex& from = polygon[i];
      const Vertex& to = polygon[i + 1 == polygon.size() ? 0 : i + 1];
      const float there = distance(to, plane, planes);
      if (!std::isfinite(there) || count + 2 > kept.size()) return {};
      if (here >= 0) kept[count++] = from;
      if ((here >= 0) != (there >= 0)) {
        kept[count] = crossing(from, here, to, there);
        // The cut along a user's plane is outlined, but not the one along the view volume.
        kept[count++].starts_edge = here >= 0 ? plane >= kFirstUserPlane : from.starts_edge;
      }
      here = there;
    }
    if (count < 3) return {};
    polygon = std::span(kept).first(count);
    spare = 1 - spare;
  }
  return std::ranges::all_of(polygon, is_placed) ? polygon : std::span<const Vertex>();
}

bool Clipper::clip_line(std::array<Vertex, 2>& ends, ClipPlanes planes) const {
  std::array<float, 2> cut{};  // the fraction lost at each end
  std::array<bool, 2> is_cut{};
  for (uint32_t rest = planes.inside | planes.outside; rest != 0; rest &= rest - 1) {
    const int plane = std::countr_zero(rest);
    const std::array distances{distance(ends[0], plane, planes), distance(ends[1], plane, planes)};
    if (!std::isfinite(distances[0] - distances[1]) || (distances[0] < 0 && distances[1] < 0)) return false;
    for (int end = 0; end < 2; ++end) {
      if (distances[end] >= 0) continue;
      cut[end] = std::max(cut[end], distances[end] / (distances[end] - distances[1 - end]));
      is_cut[end] = true;
    }
  }
  if (cut[0] + cut[1] >= 1) return false;
  ends = {is_cut[0] ? between(ends[0], ends[1], cut[0]) : ends[0],
          is_cut[1] ? between(ends[1], ends[0], cut[1]) : ends[1]};
  return is_placed(ends[0]) && is_placed(ends[1]);
}

}  // namespace glfathom::raster
