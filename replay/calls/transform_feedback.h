// What draws need to know of transform feedback.
#pragma once

#include "replay/calls/handlers.h"
#include "replay/state/stages.h"

namespace glfathom::replay {

// The number of corners in the primitives that leave a stage, or that a mode gives.
int corners_of_mode(uint32_t mode);

Refusal validate_captured_primitives(const Gl& gl, const ActivePrograms& programs, uint32_t mode);

Ref<TransformFeedback> find_feedback(const Gl& gl, uint32_t name);

}  // namespace glfathom::replay
