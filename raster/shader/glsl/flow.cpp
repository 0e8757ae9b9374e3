#include "raster/shader/glsl/flow.h"

#include <algorithm>
#include <utility>

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxWork = 2'000'000;
constexpr size_t kMaxSlots = 65536;
constexpr size_t kMaxUnrolledIterations = 64, kMaxUnrollingWork = 40'000;

}  // namespace

Flow::Flow(StageCode& code) : code_(code), graph_(code.graph), current_{kTrue} {
  discarded_slot_ = allocate({literal(graph_, 0, ScalarType::Bool)});
}

void Flow::charge(size_t work) {
  work_ += work;
  if (work_ > kMaxWork) throw CompileError("a shader that is too large once its functions are inlined");
}

uint32_t Flow::allocate(const Numbers& initial) {
  const size_t first = initial_.size();
  if (first + initial.size() > kMaxSlots) throw CompileError("a shader with over 65536 variable components");
  for (const Number& number : initial) {
    initial_.push_back(number.value);
    is_wide_.push_back(is_wide(number.type) || number.type == ScalarType::Atomic);
  }
  return first;
}

void Flow::extend(Path& path) {
  path.slots.insert(path.slots.end(), initial_.begin() + static_cast<ptrdiff_t>(path.slots.size()),
                    initial_.end());
}

void Flow::set(uint32_t slot, Value value) {
  if (slot >= current_.slots.size()) extend(current_);
  current_.slots[slot] = value;
}

void Flow::merge(Path& into, Path from) {
  const Value condition = from.mask;
  merge_by(condition, into, std::move(from));
}

// `condition` tells the lanes of `from` from those of `into`.
void Flow::merge_by(Value condition, Path& into, Path from) {
  charge(initial_.size() / 16);
  if (from.mask == kFalse) return;
  if (into.mask == kFalse) {
    into = std::move(from);
    return;
  }
  extend(into);
  for (uint32_t slot = 0; slot < into.slots.size(); ++slot) {
    into.slots[slot] = graph_.select(condition, value_in(from, slot), into.slots[slot]);
  }
  into.mask = graph_.either(into.mask, from.mask);
}

void Flow::jump(Jump kind) {
  merge(target(kind), current_);
  current_.mask = kFalse;
}

void Flow::branch(Value condition, const Action& if_true, const Action& if_false) {
  if (condition == kTrue || condition == kFalse) {
    (condition == kTrue ? if_true : if_false)();
    return;
  }
  const Value entry_mask = current_.mask;
  const Value true_mask = graph_.both(entry_mask, condition);
  const Value false_mask = graph_.both(entry_mask, graph_.invert(condition));
  Path other = current_;
  current_.mask = true_mask;
  if_true();
  std::swap(current_, other);
  current_.mask = false_mask;
  if_false();
  const bool all_arrive = other.mask == true_mask && current_.mask == false_mask;
  merge_by(condition, current_, std::move(other));
  if (all_arrive) current_.mask = entry_mask;
}

void Flow::choose(const std::vector<SwitchSection>& sections) {
  const Path entry = current_;
  Path outer_break = std::exchange(target(Jump::Break), {});
  const std::pair escaped{target(Jump::Continue).mask, target(Jump::Return).mask};
  Value unmatched = kTrue;
  current_.mask = kFalse;
  for (const SwitchSection& section : sections) {
    merge_by(section.entry, current_, {graph_.both(entry.mask, section.entry), entry.slots});
    unmatched = graph_.both(unmatched, graph_.invert(section.entry));
    if (is_reachable()) section.body();
  }
  merge_by(unmatched, current_, {graph_.both(entry.mask, unmatched), entry.slots});
  merge(current_, std::exchange(target(Jump::Break), std::move(outer_break)));
  if (escaped == std::pair{target(Jump::Continue).mask, target(Jump::Return).mask})
    current_.mask = entry.mask;
}

void Flow::call(const Action& body) {
  const Value entry_mask = current_.mask;
  auto outer = std::exchange(targets_, {});
  body();
  merge(current_, std::move(target(Jump::Return)));
  targets_ = std::move(outer);
  current_.mask = entry_mask;
}

// True when the test's outcome is known now.
bool Flow::test_and_leave(const LoopParts& parts) {
  const Value condition = parts.test();
  branch(
      condition, [] {}, [this] { jump(Jump::Break); });
  return graph_.bits(condition).has_value();
}

bool Flow::iterate(const LoopParts& parts) {
  parts.body();
  merge(current_, std::exchange(target(Jump::Continue), {}));
  if (!is_reachable()) return true;
  parts.step();
  return test_and_leave(parts);
}

// Iterations are peeled while the test is constant, and a real loop does the rest.
void Flow::loop(const LoopParts& parts) {
  const Value entry_mask = current_.mask, returned = target(Jump::Return).mask;
  Path outer_break = std::exchange(target(Jump::Break), {});
  Path outer_continue = std::exchange(target(Jump::Continue), {});
  // Nested loops share one allowance, or the work would grow exponentially with their depth.
  const size_t outer_limit = unrolling_limit_;
  const size_t work_limit = unrolling_limit_ = std::min(outer_limit, work_ + kMaxUnrollingWork);
  bool decided = !parts.test_first || test_and_leave(parts);
  for (size_t i = 0; is_reachable() && decided && i < kMaxUnrolledIterations && work_ < work_limit; ++i) {
    const Value before = current_.mask;
    decided = iterate(parts) && (parts.is_counted || current_.mask == before);
  }
  if (is_reachable()) repeat(parts);
  unrolling_limit_ = outer_limit;
  merge(current_, std::exchange(target(Jump::Break), std::move(outer_break)));
  target(Jump::Continue) = std::move(outer_continue);
  if (is_reachable() && returned == target(Jump::Return).mask) current_.mask = entry_mask;
}

// Which slots a loop changes is found by lowering it until no new one turns up.
void Flow::repeat(const LoopParts& parts) {
  const Path entry = current_;
  auto outer = std::exchange(targets_, {});
  const size_t stores = code_.stores.size(), effects = code_.effects.size(),
               endless_loops = code_.endless_loops.size(), notes = code_.notes.size();
  while (!try_repeat(parts, changing_slots_[parts.identity])) {
    current_ = entry;
    targets_ = {};
    code_.stores.resize(stores);
    code_.effects.resize(effects);
    code_.endless_loops.resize(endless_loops);
    code_.notes.resize(notes);
  }
  current_ = {kFalse, entry.slots};
  std::swap(outer, targets_);
  for (size_t kind = 0; kind < outer.size(); ++kind) merge(targets_[kind], std::move(outer[kind]));
}

Flow::Carried Flow::make_phis(uint32_t slot, Value initial) {
  const Value low = graph_.phi(graph_.low(initial));
  return {slot, {low, is_wide_[slot] ? graph_.phi(graph_.high(initial)) : kZero}};
}

Value Flow::join(const Carried& carried, bool after_loop) {
  std::array<Value, 2> words = carried.phis;
  for (Value& word : words) {
    if (after_loop && word != kZero) word = graph_.loop_result(word);
  }
  return graph_.pair(words[0], words[1]);
}

void Flow::set_next(const Carried& carried, Value next) {
  graph_.set_next(carried.phis[0], graph_.low(next));
  if (is_wide_[carried.slot]) graph_.set_next(carried.phis[1], graph_.high(next));
}

// Keeps each lane's values from the iteration in which it took this exit. The mask becomes a phi too.
std::vector<Flow::Carried> Flow::latch(Path& exit, uint32_t loop) {
  std::vector<Carried> latches;
  if (exit.mask == kFalse) return latches;
  for (uint32_t slot = 0; slot < exit.slots.size(); ++slot) {
    if (graph_[exit.slots[slot]].loop != loop) continue;
    const Carried& kept = latches.emplace_back(make_phis(slot, kZero));
    set_next(kept, graph_.select(exit.mask, exit.slots[slot], join(kept, false)));
  }
  const Value taken = graph_.phi(kFalse);
  graph_.set_next(taken, graph_.either(taken, exit.mask));
  exit.mask = taken;
  return latches;
}

bool Flow::try_repeat(const LoopParts& parts, std::set<uint32_t>& changing) {
  const uint32_t loop = graph_.open_loop(current_.mask);
  const Value active = current_.mask = graph_.phi(current_.mask);
  std::vector<Carried> carried;
  for (const uint32_t slot : changing)
    set(slot, join(carried.emplace_back(make_phis(slot, get(slot))), false));
  const Path start = current_;
  iterate(parts);
  if (is_reachable())
    branch(
        discarded(), [this] { jump(Jump::Break); }, [] {});

  for (uint32_t slot = 0; is_reachable() && slot < current_.slots.size(); ++slot) {
    if (get(slot) != value_in(start, slot)) changing.insert(slot);
  }
  if (changing.size() > carried.size()) {
    graph_.close_loop(kFalse);
    return false;
  }
  graph_.set_next(active, current_.mask);
  for (const Carried& one : carried) set_next(one, get(one.slot));
  std::array<std::vector<Carried>, 3> latches;
  for (size_t kind = 0; kind < latches.size(); ++kind) latches[kind] = latch(targets_[kind], loop);
  graph_.close_loop(current_.mask);

  bool has_exit = false;
  for (size_t kind = 0; kind < latches.size(); ++kind) {
    Path& exit = targets_[kind];
    if (exit.mask == kFalse) continue;
    has_exit = true;
    exit.mask = graph_.loop_result(exit.mask);
    for (const Carried& kept : latches[kind]) exit.slots[kept.slot] = join(kept, true);
  }
  if (!has_exit) code_.endless_loops.push_back(graph_.loop_result(active));
  return true;
}

}  // namespace glfathom::raster::shader
