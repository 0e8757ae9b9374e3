// See task_group.h.
#pragma once

namespace tbb {

class task_arena {
 public:
  void initialize(int /*threads*/) {}

  template <typename Work>
  void execute(const Work& work) {
    work();
  }
};

}  // namespace tbb
