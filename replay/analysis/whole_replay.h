// Rendering every draw of a trace.
#pragma once

#include "replay/analysis/inexact_draws.h"
#include "replay/analysis/scene.h"

namespace glfathom::replay {

struct WholeReplay {
  InexactDraws draws;
  uint64_t errors = 0;
  RenderTarget target;  // at final_moment
  DepthView view;       // when asked for
};

WholeReplay replay_everything(Session& session, bool keep_depth);

}  // namespace glfathom::replay
