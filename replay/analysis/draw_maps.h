// Facts about one draw for each pixel, and the scale that turns its depths into distances.
#pragma once

#include <cstdint>
#include <optional>

#include "replay/analysis/scene.h"

namespace glfathom::replay {

enum class DrawMap : uint8_t {
  Stage,      // the raster::Outcome of the fragment that got furthest
  Overdraw,   // how many fragments the rasterizer made
  Margin,     // incoming less stored depth, in steps of the buffer, for the closest depth test
  Wireframe,  // 1 on the edges of primitives, hidden ones too
};

inline constexpr int32_t kUntouched = INT32_MIN;

// The scene's moment must be a draw's. Pixels that the draw did not reach hold kUntouched.
Image<int32_t> draw_map(Scene& scene, DrawMap kind, int layer = 0, int sample = 0);

struct DepthScale {
  bool is_perspective = false;
  double near_distance = 0, far_distance = 1;
  double near_depth = 0, far_depth = 1;  // the stored depths at those distances

  double distance(double depth) const;  // from the eye
};

// Empty when neither the matrices nor the vertices reveal a usable projection.
std::optional<DepthScale> depth_scale(Scene& scene);

}  // namespace glfathom::replay
