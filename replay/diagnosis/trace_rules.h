// The rules that need only state and each draw's counts. They see every frame, and choose the frames
// that are worth examining pixel by pixel.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "replay/diagnosis/evidence.h"

namespace glfathom::replay {

// What the whole trace says, for the rules that see one frame.
struct TraceOverview {
  std::set<FrameNumber> frames_to_examine;
  std::set<DrawFacts::Identity> always_culled;
  std::optional<CallNumber> refused_enable;  // a glEnable that was meant for the depth test
  InexactDraws draws;
};

TraceOverview apply_trace_rules(Session& session, const RunOptions& options, Findings& findings);

}  // namespace glfathom::replay
