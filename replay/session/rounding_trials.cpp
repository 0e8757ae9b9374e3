#include "replay/session/rounding_trials.h"

#include <cmath>

#include "replay/replayer.h"

namespace glfathom::replay {
namespace {

constexpr size_t kMostTrials = 16;
// A fault of the model is not worth them all: the first few must explain a good share of the pixels.
constexpr size_t kFirstTrials = 3;
constexpr double kShareForMoreTrials = 0.25;
// A trial is one sample of the spread, and the driver's result another, on either side of the model's.
constexpr double kSpreadInShifts = 2;
// A larger shift is a jump to another surface, which says nothing of the depths between the two.
constexpr double kLargestShift = 0x1p-8;

bool is_explained(const Agreement::Difference& pixel, double trial, double tolerance) {
  const double shift = std::abs(trial - pixel.model);
  if (shift > kLargestShift) return std::abs(pixel.driver - trial) <= tolerance;
  return std::abs(pixel.driver - pixel.model) <= tolerance + kSpreadInShifts * shift;
}

}  // namespace

bool RoundingTrials::explain(Gl& gl, PlaneId plane, const Agreement& agreement,
                             const DepthReader& read_depth) {
  if (gl.options().rounding_seed != 0 || !gl.options().overrides.empty()) return false;
  const std::pair key{gl.call(), plane};
  if (const auto known = outcomes_.find(key); known != outcomes_.end()) return known->second;
  const bool outcome = run_trials(gl, plane, agreement, read_depth);
  outcomes_.emplace(key, outcome);
  return outcome;
}

bool RoundingTrials::run_trials(Gl& gl, PlaneId plane, const Agreement& agreement,
                                const DepthReader& read_depth) {
  std::vector<Agreement::Difference> unexplained = agreement.differences();
  for (size_t trial = 0; trial < kMostTrials; ++trial) {
    const raster::DepthBuffer* depth = depth_in_trial(gl, trial, plane);
    if (depth == nullptr) return false;
    std::erase_if(unexplained, [&](const Agreement::Difference& pixel) {
      return is_explained(pixel, read_depth(*depth, pixel.at), agreement.tolerance());
    });
    if (agreement.allows(unexplained.size())) return true;
    const double share =
        1 - static_cast<double>(unexplained.size()) / static_cast<double>(agreement.differing());
    if (trial + 1 >= kFirstTrials && share < kShareForMoreTrials) return false;
  }
  return false;
}

const raster::DepthBuffer* RoundingTrials::depth_in_trial(Gl& gl, size_t trial, PlaneId plane) {
  if (machines_.size() <= trial) machines_.resize(trial + 1);
  // It is held here meanwhile, so that a run that is cancelled in the middle of a call leaves none behind.
  std::unique_ptr<Machine> machine = std::move(machines_[trial]);
  if (!machine || machine->next_call > gl.call()) machine = std::make_unique<Machine>();
  Observer nobody;
  run_calls(*trace_, gl.call(), *machine, gl.engine(), nobody,
            {.cancel = gl.options().cancel, .rounding_seed = static_cast<uint32_t>(trial + 1)});
  Surfaces& surfaces = (machines_[trial] = std::move(machine))->surfaces;
  const PlaneInfo *info = surfaces.find(plane), &wanted = gl.surfaces().info(plane);
  if (info == nullptr || info->extent != wanted.extent || info->depth_format != wanted.depth_format)
    return nullptr;
  return &surfaces.depth(plane, gl.renderer());
}

}  // namespace glfathom::replay
