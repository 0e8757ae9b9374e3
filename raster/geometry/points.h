// Turns points and pixel rectangles into shapes.
#pragma once

#include "raster/geometry/shape_writer.h"

namespace glfathom::raster {

void add_point(ShapeWriter& writer, const Vertex& vertex);

// A box around the rectangle's fragments. The tiles look up each one.
void add_pixel_rectangle(ShapeWriter& writer, const PixelRectangle& pixels);

}  // namespace glfathom::raster
