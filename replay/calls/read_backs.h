// Holding the driver's pixels against the model's.
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

void answer_snapshot(Gl& gl, const format::Snapshot& snapshot);

}  // namespace glfathom::replay
