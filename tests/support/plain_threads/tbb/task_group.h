// ThreadSanitizer cannot see how the installed oneTBB orders its threads, and would report every task as a
// race. So the tsan preset takes the little that raster/ uses of it from here, on plain threads.
#pragma once

#include <future>
#include <utility>
#include <vector>

namespace tbb {

class task_group {
 public:
  template <typename Work>
  void run(Work work) {
    tasks_.push_back(std::async(std::launch::async, std::move(work)));
  }

  template <typename Work>
  void run_and_wait(const Work& work) {
    work();
    wait();
  }

  void wait() {
    for (std::future<void>& task : std::exchange(tasks_, {})) task.get();
  }

 private:
  std::vector<std::future<void>> tasks_;
};

}  // namespace tbb
