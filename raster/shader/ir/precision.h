// OpenGL ES lets a driver compute `mediump` and `lowp` floats in half precision, and llvmpipe does so
// wherever its optimizer does not cancel the conversions.
#pragma once

#include "raster/shader/ir/number.h"

namespace glfathom::raster::shader {

inline constexpr const char* kLowPrecision =
    "mediump or lowp arithmetic, whose precision GL leaves to the driver";

// These leave alone what is not a float.
Numbers rounded_to_half(Numbers values);    // as the operands of a comparison are
Numbers truncated_to_half(Numbers values);  // as the result of a texture lookup is

Numbers with_unknown_precision(Numbers values);  // as the result of arithmetic is: the same, but inexact

}  // namespace glfathom::raster::shader
