#include "raster/shader/ir/guards.h"

#include <algorithm>
#include <map>

#include "raster/texture/lookup.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMostConditions = 12;

class SkipFinder {
 public:
  SkipFinder(std::span<const GuardedStep> steps, std::span<const uint32_t> positions)
      : steps_(steps), positions_(positions) {}

  void search(uint32_t first, uint32_t end) {
    while (first < end) {
      Skip longest{{}, first, first};
      for (const Condition& condition : *steps_[first].guard) {
        if (positions_[condition.value] >= first || std::ranges::find(tested_, condition) != tested_.end())
          continue;
        if (const uint32_t reach = end_of_run(condition, first, end); reach > longest.end)
          longest = {condition, first, reach};
      }
      uint32_t cost = 0;
      for (uint32_t i = first; i < longest.end && cost < kCostWorthASkip; ++i) cost += steps_[i].cost;
      if (cost < kCostWorthASkip) {
        ++first;
        continue;
      }
      skips.push_back(longest);
      tested_.push_back(longest.condition);
      search(first, longest.end);
      tested_.pop_back();
      first = longest.end;
    }
  }

  std::vector<Skip> skips;

 private:
  // A run enters a loop only if it covers all of it, since nothing may jump into one.
  uint32_t end_of_run(Condition condition, uint32_t first, uint32_t end) const {
    const auto has = [&](uint32_t step) {
      return std::ranges::binary_search(*steps_[step].guard, condition);
    };
    uint32_t step = first + 1;
    while (step < end && has(step) && (steps_[step].loop_end == 0 || has(steps_[step].loop_end))) ++step;
    return step;
  }

  std::span<const GuardedStep> steps_;
  std::span<const uint32_t> positions_;
  std::vector<Condition> tested_;
};

}  // namespace

// Operands come before their users, but for a loop's phis, so one pass backwards meets every user first.
Guards::Guards(const Graph& graph, const std::vector<bool>& live, std::span<const Value> always_needed)
    : graph_(graph),
      of_values_(graph.size()),
      of_loop_starts_(graph.loops().size()),
      of_loop_bodies_(graph.loops().size(), always_) {
  for (const Value value : always_needed) of_values_[value] = always_;
  std::vector<std::vector<Value>> phis(graph.loops().size());
  for (Value value = 0; value < graph.size(); ++value) {
    if (!live[value]) continue;
    if (graph[value].op == Op::Phi) phis[graph[value].loop].push_back(value);
    if (graph[value].is_ordered || graph[value].op == Op::Store) of_values_[value] = always_;
    for (uint32_t loop = graph[value].loop; loop != 0 && of_values_[value] != nullptr;
         loop = graph.loops()[loop].parent)
      of_loop_starts_[loop] = always_;
  }
  std::multimap<Value, uint32_t, std::greater<>> ends;
  for (uint32_t loop = 1; loop < phis.size(); ++loop) ends.emplace(graph.loops()[loop].end, loop);
  auto next_end = ends.begin();
  for (auto value = static_cast<Value>(graph.size()); value-- > 0;) {
    for (; next_end != ends.end() && next_end->first > value; ++next_end)
      enter_loop(next_end->second, phis[next_end->second]);
    if (!live[value]) continue;
    if (of_values_[value] == nullptr) of_values_[value] = always_;  // a phi that only its loop's end reads
    pass_on(value);
  }
}

void Guards::enter_loop(uint32_t loop, std::span<const Value> phis) {
  const Loop& facts = graph_.loops()[loop];
  if (of_loop_starts_[loop] == nullptr) of_loop_starts_[loop] = always_;
  if (phis.empty()) return demand(of_values_[facts.condition], always_);
  const Guard* body = of_loop_bodies_[loop] = narrowed(of_loop_starts_[loop], {facts.entry, true}, phis[0]);
  demand(of_values_[facts.condition], body);
  for (const Value phi : phis) {
    demand(of_values_[graph_.operands(phi)[0]], of_loop_starts_[loop]);
    demand(of_values_[graph_.operands(phi)[1]], body);
  }
}

void Guards::pass_on(Value value) {
  const Op op = graph_[value].op;
  const Guard* guard = of_values_[value];
  const auto operands = graph_.operands(value);
  if (op == Op::LoopResult) return demand(of_loop_starts_[graph_[operands[0]].loop], guard);
  for (size_t i = 0; i < operands.size() && op != Op::Phi; ++i) {
    Condition condition{kTrue};
    if ((op == Op::Select || op == Op::And) && i > 0) condition = {operands[0], i == 1};
    if (op == Op::Lookup && i != kWanted) condition = {operands[kWanted]};
    demand(of_values_[operands[i]], narrowed(guard, condition, operands[i]));
  }
}

const Guard* Guards::narrowed(const Guard* guard, Condition condition, Value operand) {
  if (condition.value >= operand || graph_.bits(condition.value) || guard->size() >= kMostConditions)
    return guard;
  return joined(guard, intern({condition}));
}

const Guard* Guards::shared(const Guard* a, const Guard* b) {
  if (a == b || a->empty()) return a;
  Guard both;
  std::ranges::set_intersection(*a, *b, std::back_inserter(both));
  return intern(std::move(both));
}

const Guard* Guards::joined(const Guard* a, const Guard* b) {
  if (a == b || b->empty()) return a;
  Guard either;
  std::ranges::set_union(*a, *b, std::back_inserter(either));
  return intern(std::move(either));
}

std::vector<Skip> find_skips(std::span<const GuardedStep> steps, uint32_t first,
                             std::span<const uint32_t> positions) {
  SkipFinder finder(steps, positions);
  finder.search(first, steps.size());
  return std::move(finder.skips);
}

}  // namespace glfathom::raster::shader
