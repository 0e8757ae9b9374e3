// Weighs the model's verdict on a call against the driver's, where the trace holds that. The driver wins.
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

// Raises the call's error, or marks what it leaves unknown. Returns whether the handler is to apply it.
bool settle_verdict(Gl& gl, const Request& request, const HandlerTable::Entry& entry, Refusal model);

// For a call that the model cannot follow.
void stand_in_for(Gl& gl, const Request& request, const HandlerTable::Entry& entry);
// "the program called glEnable(GL_FOO_NV), which is not modelled"
Doubt unmodelled_call_doubt(const Gl& gl, const Request& request);

}  // namespace glfathom::replay
