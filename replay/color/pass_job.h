// Rendering a pass of colour.
#pragma once

#include "replay/state/machine.h"

namespace glfathom::replay {

// It takes the pass's commands. Its result has an image for each of the pass's buffers, and the depth and
// stencil buffers that the pass used.
Job::Shared make_pass_job(const Machine& machine, ColorPass& pass);

}  // namespace glfathom::replay
