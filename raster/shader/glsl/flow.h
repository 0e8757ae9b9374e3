// Turns structured control flow into selects and loops. Variables are numbered slots of one scalar
// each. A path holds the slots' values for the lanes that take it, and paths are merged where they meet.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

enum class Jump : uint8_t { Break, Continue, Return };
using Action = std::function<void()>;

struct LoopParts {
  const void* identity = nullptr;  // the same each time that this loop is lowered
  bool test_first = true;
  bool is_counted = false;  // it has a test and a step, so it is worth unrolling past an early exit
  std::function<Value()> test;
  Action body, step;
};

struct SwitchSection {
  Value entry = kFalse;  // true where execution starts here
  Action body;
};

class Flow {
 public:
  explicit Flow(StageCode& code);

  uint32_t allocate(const Numbers& initial);  // returns the first slot
  Value get(uint32_t slot) const { return value_in(current_, slot); }
  void set(uint32_t slot, Value value);

  Value mask() const { return current_.mask; }
  bool is_reachable() const { return current_.mask != kFalse; }

  void branch(Value condition, const Action& if_true, const Action& if_false);
  void choose(const std::vector<SwitchSection>& sections);
  void loop(const LoopParts& parts);
  void call(const Action& body);
  void jump(Jump kind);

  // A discarded lane runs on, which keeps derivatives defined, but it leaves every loop.
  void discard() { set(discarded_slot_, kTrue); }
  Value discarded() const { return get(discarded_slot_); }

  // Counts compiler effort, and throws when there has been too much.
  void charge(size_t work);

 private:
  struct Path {
    Value mask = kFalse;
    std::vector<Value> slots;  // those beyond its end have their initial values
  };
  struct Carried {
    uint32_t slot;
    std::array<Value, 2> phis;  // low and high word
  };

  Value value_in(const Path& path, uint32_t slot) const {
    return slot < path.slots.size() ? path.slots[slot] : initial_[slot];
  }
  Path& target(Jump kind) { return targets_[static_cast<size_t>(kind)]; }
  void extend(Path& path);
  void merge(Path& into, Path from);
  void merge_by(Value condition, Path& into, Path from);

  bool test_and_leave(const LoopParts& parts);
  bool iterate(const LoopParts& parts);
  void repeat(const LoopParts& parts);
  bool try_repeat(const LoopParts& parts, std::set<uint32_t>& changing);
  Carried make_phis(uint32_t slot, Value initial);
  Value join(const Carried& carried, bool after_loop);
  void set_next(const Carried& carried, Value next);
  std::vector<Carried> latch(Path& exit, uint32_t loop);

  StageCode& code_;
  Graph& graph_;
  std::vector<Value> initial_;
  std::vector<bool> is_wide_;
  Path current_;
  std::array<Path, 3> targets_;  // lanes that have jumped, by Jump
  std::map<const void*, std::set<uint32_t>> changing_slots_;
  size_t work_ = 0, unrolling_limit_ = SIZE_MAX;
  uint32_t discarded_slot_ = 0;
};

}  // namespace glfathom::raster::shader
