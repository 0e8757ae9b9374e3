// Counts draws, and the reasons why some are inexact, for the summaries that end a whole replay.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "replay/observer.h"

namespace glfathom::replay {

struct InexactDraws {
  static constexpr size_t kMostReasons = 100;

  struct Reason {
    uint64_t draws = 0;
    CallNumber first_draw, cause;
  };

  uint64_t draws = 0, inexact = 0;
  std::map<std::string, Reason> reasons;
  std::vector<Doubt> contradictions;  // the recorded answers that the model does not give

  bool is_exact() const { return reasons.empty() && contradictions.empty(); }

  void add(const DrawStep& step) {
    ++draws;
    if (const Doubt& doubt = step.color_doubt ? step.color_doubt : step.doubt) add(doubt, step.moment.call);
  }

  // For a clear, or a picture, that is inexact through no draw's fault.
  void add_without_draw(const Doubt& doubt) {
    if (reasons.size() < kMostReasons)
      reasons.try_emplace(doubt->reason, Reason{0, doubt->call, doubt->call});
  }

  void add(const Doubt& doubt, CallNumber draw) {
    ++inexact;
    if (reasons.size() < kMostReasons || reasons.contains(doubt->reason)) {
      Reason& reason = reasons[doubt->reason];
      reason = reason.draws == 0 ? Reason{1, draw, doubt->call}
                                 : Reason{reason.draws + 1, reason.first_draw, reason.cause};
    }
  }
};

}  // namespace glfathom::replay
