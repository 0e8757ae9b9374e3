// Runs a trace's calls on a machine.
#pragma once

#include "format/trace.h"
#include "replay/gl.h"

namespace glfathom::replay {

// Runs from machine.next_call up to `end`, and leaves the renderer idle, even when it throws.
// Throws TraceError, LimitError or Cancelled.
void run_calls(const format::Trace& trace, CallNumber end, Machine& machine, Engine& engine,
               Observer& observer, const RunOptions& options);

}  // namespace glfathom::replay
