// How much of a pixel's colour outlasts a fragment.
#pragma once

#include <array>

#include "raster/color/state.h"

namespace glfathom::replay {

bool replaces_color(const raster::ColorState& state, const raster::ColorAttachment& attachment);

// The most that any of the red, green and blue of `before` adds to the result. It is a guide, and not exact.
double kept_color(const raster::ColorState& state, const raster::ColorAttachment& attachment,
                  const std::array<double, 4>& source, const std::array<double, 4>& before);

}  // namespace glfathom::replay
