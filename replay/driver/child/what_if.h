// Puts overrides in force on the driver for one draw or clear, and takes them back.
#pragma once

#include <array>
#include <vector>

#include "replay/driver/child/context.h"
#include "replay/overrides.h"

namespace glfathom::replay::driver {

class WhatIf {
 public:
  // Applies those that cover any moment from `first` to `last`.
  void apply(Context& context, const Overrides& overrides, Moment first, Moment last);
  void revert(Context& context);

 private:
  // A capability, or the value of a Setting.
  struct Saved {
    uint32_t capability = 0;
    Setting setting{};
    std::array<double, 2> values{};
  };

  void enable(uint32_t capability, bool enabled);
  void set(const Context& context, Setting setting, std::array<double, 2> values);

  std::vector<Saved> saved_;
};

}  // namespace glfathom::replay::driver
