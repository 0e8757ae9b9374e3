// Finds likely depth bugs, each with its evidence, the call at fault and a fix.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "replay/analysis/inexact_draws.h"
#include "replay/session/session.h"

namespace glfathom::replay {

// Repeats in other draws and frames are folded into the first.
struct Finding {
  std::string id;  // such as "z-fighting"
  Moment moment;   // of the draw that shows it, or of the call when there is no draw
  FrameNumber frame;
  std::optional<uint64_t> draw;
  CallNumber cause_call;
  std::optional<std::pair<int, int>> pixel;
  std::string message, fix;
  uint64_t frames = 1;  // in which it was seen
  FrameNumber last_frame;
};

struct Diagnosis {
  std::vector<Finding> findings;  // in order of their calls
  uint64_t frames_examined = 0;   // pixel by pixel; the rules that need no pixels see every frame
  InexactDraws draws;             // inexact ones are no evidence
};

Diagnosis diagnose(Session& session);

}  // namespace glfathom::replay
