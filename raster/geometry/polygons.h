// Turns clipped polygons into shapes: facing and culling, polygon modes and polygon offset.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "raster/geometry/shape_writer.h"

namespace glfathom::raster {

// What became of an element. The values are bits, so that those of a primitive's elements combine.
enum Fate : uint32_t {
  kNoArea = 0,
  kDrawn = 1,
  kCulled = 2,
  kBeforeNear = 4,
  kBeyondFar = 8,
  kOutsideView = 16,
};

bool front_is_counter_clockwise(const RasterState& state);

// What polygon offset adds to the triangle's depth. Its corners may run either way, as `is_clockwise` says.
float polygon_offset(const DrawPlan& plan, std::array<WindowVertex, 3> corners, bool is_clockwise);

// Draws a convex polygon as a fan. Returns the fates of its triangles.
uint32_t add_polygon(ShapeWriter& writer, std::span<const Vertex> corners, bool was_clipped,
                     uint32_t& stipple_position);

}  // namespace glfathom::raster
