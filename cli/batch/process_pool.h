// Runs tasks side by side, each in a process of its own, so that a crash or a hang fails only that task.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace glfathom::cli {

struct PoolLimits {
  uint64_t jobs = 1;
  double seconds = 0;
  uint64_t memory_bytes = 0;
};

struct TaskOutcome {
  std::string output;   // what the task returned
  std::string failure;  // or why it did not, as "it exceeded the time limit of 5 s"
};

// The caller must have started no threads. `on_done` runs in this process, in order of completion.
void run_in_processes(size_t count, const PoolLimits& limits, const std::function<std::string(size_t)>& task,
                      const std::function<void(size_t, const TaskOutcome&)>& on_done);

}  // namespace glfathom::cli
