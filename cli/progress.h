// A line of progress on standard error, shown only on a terminal and only once the work has taken a while.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace glfathom::cli {

class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  void show(const std::string& activity, uint64_t done, uint64_t total);
  void clear();

 private:
  bool is_terminal_;
  bool is_showing_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace glfathom::cli
