// One trace against its baseline, or against another trace.
#pragma once

#include <optional>
#include <string>

#include "replay/regression/comparison.h"
#include "replay/regression/frame_recorder.h"

namespace glfathom::replay {

struct CheckOptions {
  FrameRange frames;
  Tolerances tolerances;
  bool on_driver = false;
  std::string device;  // the driver's, as DriverSession takes it
};

struct Verdict {
  std::optional<Difference> difference;
  uint64_t frames = 0;
  uint64_t added_draws = 0, removed_draws = 0;
  InexactDraws draws;
  std::vector<std::string> driver_notices;
};

// These throw what a Session throws, and BaselineError, DriverError or PositionError.
Verdict diff_traces(Session& expected, Session& actual, const CheckOptions& options);
Verdict check_against_baseline(Session& session, const std::string& baseline_path,
                               const CheckOptions& options);
// With the driver there is still a verdict, on its depth against the software pipeline's.
Verdict write_baseline(Session& session, const std::string& baseline_path, const CheckOptions& options);

}  // namespace glfathom::replay
