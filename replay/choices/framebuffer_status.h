// The driver's word on a framebuffer, from its record or from the program's own glCheckFramebufferStatus.
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

void take_recorded_status(Gl& gl, const format::FramebufferStatus& recorded);

void answer_status(Gl& gl, const Request& request);
void take_answered_status(Gl& gl, const Request& request);

}  // namespace glfathom::replay
