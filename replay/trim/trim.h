// Cuts a trace down to a range of frames and what they depend on.
#pragma once

#include <string>

#include "replay/session/session.h"

namespace glfathom::replay {

// `first` becomes frame 0, and what is kept of earlier frames goes at its start. The output is
// replaced only once it is whole. Throws PositionError for a frame that the trace lacks.
void trim(Session& session, FrameNumber first, FrameNumber last, const std::string& output);

}  // namespace glfathom::replay
