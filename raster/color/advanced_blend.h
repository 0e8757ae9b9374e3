// The equations of KHR_blend_equation_advanced, for one pixel.
#pragma once

#include "raster/color/state.h"

namespace glfathom::raster {

// All three colours are premultiplied by their alpha.
std::array<float, 4> blend_advanced(BlendEquation equation, const std::array<float, 4>& source,
                                    const std::array<float, 4>& destination);

}  // namespace glfathom::raster
