// Transcendental functions of floats, built from exactly rounded operations so that they give the
// same bits on every processor. Each reduces its argument and sums a Taylor series.
#pragma once

#include "raster/shader/ir/number.h"

namespace glfathom::raster::shader {

Number exp2(Number x);
Number log2(Number x);
Number exp(Number x);
Number log(Number x);
Number pow(Number x, Number y);
Number sin(Number x);
Number cos(Number x);
Number atan2(Number y, Number x);

}  // namespace glfathom::raster::shader
