// Turns clipped polygons into shapes: facing and culling, polygon modes and polygon offset.
#pragma once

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

// What polygon offset adds to a triangle with this plane, whose deepest corner is `largest_depth`.
float polygon_offset(const DrawPlan& plan, const Plane& depth, float largest_depth);

// Whether a filled triangle's offset is added to each fragment, and not to its corners.
bool offsets_fragments(const RasterState& state);

// Draws a convex polygon as a fan. Returns the fates of its triangles.
uint32_t add_polygon(ShapeWriter& writer, std::span<const Vertex> corners, bool was_clipped,
                     uint32_t& stipple_position);

}  // namespace glfathom::raster
