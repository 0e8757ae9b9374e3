// What GL leaves to the driver in rasterization: the polygon offset unit, and the samples of a pixel.
#pragma once

#include "raster/state.h"
#include "replay/gl.h"

namespace glfathom::replay {

// Puts the driver's choices in a draw's state. Returns the assumption, if it needs one that the trace lacks.
Doubt apply_raster_traits(const Gl& gl, bool makes_polygons, raster::RasterState& state);

}  // namespace glfathom::replay
