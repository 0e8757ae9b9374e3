// Turns clipped lines into shapes: aliased, smooth or multisampled, and stippled.
#pragma once

#include <cstdint>

#include "raster/geometry/shape_writer.h"

namespace glfathom::raster {

// `stipple_position` counts the pixels along a strip, and moves on.
void add_line(ShapeWriter& writer, const Vertex& from, const Vertex& to, uint32_t& stipple_position);

}  // namespace glfathom::raster
