// Learns locations, block indices and block layouts from the program's own queries, for a trace that has
// no record of them.
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

void add_introspection_handlers(HandlerTable& table);

// Compiles again the programs in use whose layouts have become better known. That waits for a draw, since
// a layout is revealed over many calls.
void apply_learnt_layouts(Gl& gl);

}  // namespace glfathom::replay
