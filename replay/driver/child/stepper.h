// Runs calls one draw or clear at a time, for what-ifs and for positions inside display lists.
#pragma once

#include <map>

#include "replay/driver/child/split_lists.h"
#include "replay/driver/child/what_if.h"

namespace glfathom::replay::driver {

class Stepper {
 public:
  Stepper(const format::Trace& trace, Executor& executor) : trace_(trace), executor_(executor) {}

  // False when it stopped inside the call, after `stop`. It goes on from there when given the call again.
  bool execute(const format::Call& call, Context& context, const Overrides& overrides, Moment stop);

 private:
  void begin_step(Context& context, const Overrides& overrides, Moment first, Moment last);
  void end_step(Context& context, Role role);
  bool call_lists(const format::Call& call, Context& context, const Overrides& overrides, Moment stop);

  const format::Trace& trace_;
  Executor& executor_;
  SplitLists lists_;
  std::map<uint32_t, WhatIf> what_ifs_;  // by context

  struct Unrolling {
    ListCursor cursor;
    uint32_t steps_done = 0;
    bool list_is_open = false;
  };
  std::optional<Unrolling> unrolling_;
};

}  // namespace glfathom::replay::driver
