// The graph has no branches, so both sides of an `if` would always run. These find the work whose result no
// lane can take unless some condition holds, so that the interpreter can jump over it.
#pragma once

#include <set>

#include "raster/shader/ir/graph.h"

namespace glfathom::raster::shader {

// Some lane of `value` has a bit that is set, or one that is clear.
struct Condition {
  Value value = kZero;
  bool is_set = true;
  auto operator<=>(const Condition&) const = default;
};

// Work is needed only while all its conditions hold. They are sorted.
using Guard = std::vector<Condition>;

class Guards {
 public:
  Guards(const Graph& graph, const std::vector<bool>& live, std::span<const Value> always_needed);

  const Guard* of(Value value) const { return of_values_[value]; }
  const Guard* of_loop_start(uint32_t loop) const { return of_loop_starts_[loop]; }
  const Guard* of_loop_body(uint32_t loop) const { return of_loop_bodies_[loop]; }

  const Guard* shared(const Guard* a, const Guard* b);
  const Guard* joined(const Guard* a, const Guard* b);

 private:
  const Guard* intern(Guard guard) { return &*guards_.insert(std::move(guard)).first; }
  const Guard* narrowed(const Guard* guard, Condition condition, Value operand);
  void demand(const Guard*& place, const Guard* guard) {
    place = place == nullptr ? guard : shared(place, guard);
  }
  void enter_loop(uint32_t loop, std::span<const Value> phis);
  void pass_on(Value value);

  const Graph& graph_;
  std::set<Guard> guards_;
  const Guard* always_ = intern({});
  std::vector<const Guard*> of_values_, of_loop_starts_, of_loop_bodies_;
};

// One instruction of a stage, in the order in which they run.
struct GuardedStep {
  const Guard* guard = nullptr;
  uint32_t cost = 1;
  uint32_t loop_end = 0;  // where loops start at this step, the last step of the outermost
};

struct Skip {
  Condition condition;
  uint32_t first = 0, end = 0;  // the steps to leave out unless it holds
};

// Whatever costs this much is under a skip for each of its conditions, so it never runs on what was left out.
inline constexpr uint32_t kCostWorthASkip = 12;

// In order of their first steps, an outer one before those in it. `positions` has the step of each value.
std::vector<Skip> find_skips(std::span<const GuardedStep> steps, uint32_t first,
                             std::span<const uint32_t> positions);

}  // namespace glfathom::raster::shader
