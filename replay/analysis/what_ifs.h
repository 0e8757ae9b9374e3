// Checks what-ifs against the trace that they are for.
#pragma once

#include "replay/session/session.h"

namespace glfathom::replay {

// A what-if aimed at the call that set a value, such as a glDepthFunc, is widened to the draws and clears
// that the value was in force for. Throws PositionError for one that would change nothing.
Overrides aim_overrides(Session& session, Overrides overrides);

}  // namespace glfathom::replay
