// What the rest of the pipeline needs to know about a fragment shader, found in its compiled code.
#pragma once

#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

// Sets the fields of `program` that describe its fragment stage.
void describe_fragment_stage(const ProgramCode& code, Program& program);

}  // namespace glfathom::raster::shader
