#include "cli/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

namespace glfathom::cli {

using namespace std::chrono_literals;

Progress::Progress()
    : is_terminal_(isatty(STDERR_FILENO) != 0), next_(std::chrono::steady_clock::now() + 500ms) {}

void Progress::show(const std::string& activity, uint64_t done, uint64_t total) {
  if (!is_terminal_ || std::chrono::steady_clock::now() < next_) return;
  next_ = std::chrono::steady_clock::now() + 100ms;
  is_showing_ = true;
  fmt::print(stderr, "\r\x1b[K{}: {}%", activity, done * 100 / std::max<uint64_t>(total, 1));
}

void Progress::clear() {
  if (is_showing_) fmt::print(stderr, "\r\x1b[K");
  is_showing_ = false;
}

}  // namespace glfathom::cli
