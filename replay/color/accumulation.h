// The accumulation buffer (GL 2.1, section 4.2.4).
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

void accumulate(Gl& gl, uint32_t operation, float value);
void clear_accumulation(Gl& gl);

}  // namespace glfathom::replay
