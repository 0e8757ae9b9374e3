// Tells a difference that rounding makes from a fault of the model. GLSL does not fix how an operation
// rounds (GLSL 4.60, section 4.7.1), and a shader can magnify the last bit. So each trial replays the trace
// with every operation rounding up or down, and shows how far each pixel's depth then moves.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "format/trace.h"
#include "replay/gl.h"
#include "replay/surfaces/agreement.h"

namespace glfathom::replay {

// A pixel's depth, as the comparison sees it.
using DepthReader = std::function<double(const raster::DepthBuffer&, raster::SamplePosition)>;

class RoundingTrials {
 public:
  explicit RoundingTrials(std::shared_ptr<const format::Trace> trace) : trace_(std::move(trace)) {}

  // Whether the plane, just before the current call, would agree but for pixels that rounding moves as far.
  bool explain(Gl& gl, PlaneId plane, const Agreement& agreement, const DepthReader& read_depth);

 private:
  bool run_trials(Gl& gl, PlaneId plane, const Agreement& agreement, const DepthReader& read_depth);
  const raster::DepthBuffer* depth_in_trial(Gl& gl, size_t trial, PlaneId plane);

  std::shared_ptr<const format::Trace> trace_;
  std::vector<std::unique_ptr<Machine>> machines_;  // each goes on from where it was last wanted
  std::map<std::pair<CallNumber, PlaneId>, bool> outcomes_;
};

}  // namespace glfathom::replay
