// Which outputs transform feedback captures, and where it puts them (GL 4.6, section 11.1.2.1).
#pragma once

#include "raster/shader/glsl/linkage.h"
#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

// `units` are those of the last stage before rasterization. Its own xfb_ qualifiers come before `options`.
void lay_out_feedback(Units units, const LinkOptions& options, Program& program, StageCode& code);

}  // namespace glfathom::raster::shader
