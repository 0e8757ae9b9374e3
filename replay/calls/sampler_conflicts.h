// Two samplers of different targets must not use one texture unit (GL 4.6, section 7.10).
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

// Call it after a link, and whenever a sampler's unit changes.
void find_sampler_conflict(Program& program);

// GL makes a draw with such a conflict an error, and Mesa refuses it. Other drivers are known to draw all
// the same, so there the draw goes ahead and is inexact.
Refusal validate_samplers(const Gl& gl);

}  // namespace glfathom::replay
