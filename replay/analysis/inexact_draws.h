// Counts draws, and the reasons why some are inexact, for the summaries that end a whole replay.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "replay/observer.h"

namespace glfathom::replay {

struct InexactDraws {
  struct Reason {
    uint64_t draws = 0;
    CallNumber first_draw, cause;
  };

  uint64_t draws = 0, inexact = 0;
  std::map<std::string, Reason> reasons;
  std::vector<Doubt> contradictions;  // the recorded answers that the model does not give

  bool is_exact() const { return inexact == 0 && contradictions.empty(); }

  void add(const DrawStep& step) {
    ++draws;
    if (step.doubt) add(step.doubt, step.moment.call);
  }

  void add(const Doubt& doubt, CallNumber draw) {
    constexpr size_t kMostReasons = 100;
    ++inexact;
    if (reasons.size() < kMostReasons || reasons.contains(doubt->reason))
      ++reasons.try_emplace(doubt->reason, Reason{0, draw, doubt->call}).first->second.draws;
  }
};

}  // namespace glfathom::replay
