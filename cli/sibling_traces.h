// Leads the user to the right one of a capture's traces. Launchers and engines often probe GL in child
// processes first, so the file that was asked for may be one with nothing in it.
#pragma once

#include <string>
#include <vector>

#include "format/trace.h"

namespace glfathom::cli {

// When the trace has no draws, says so and names the other traces of its capture.
void warn_if_no_draws(const format::Trace& trace);
void warn_if_no_draws(const std::string& path);  // silent about a file that is no trace

// Says which of a capture's traces has the most frames with draws, or that none has a draw.
void name_trace_with_frames(const std::vector<std::string>& paths);

}  // namespace glfathom::cli
