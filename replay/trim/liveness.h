// Finds the draws and clears before a range of frames whose pixels those frames never see.
#pragma once

#include <set>
#include <vector>

#include "replay/session/session.h"

namespace glfathom::replay {

struct Liveness {
  std::vector<CallRange> dead;          // in order; each is one draw, clear or blit that can be left out
  std::set<FrameNumber> needed_frames;  // earlier frames that render something which is still used
};

Liveness find_dead_rendering(Session& session, CallRange kept);

}  // namespace glfathom::replay
