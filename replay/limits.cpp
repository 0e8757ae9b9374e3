#include "replay/limits.h"

#include <fmt/core.h>

namespace glfathom::replay {

void check_limit(uint64_t amount, uint64_t limit, const char* what) {
  if (amount > limit)
    throw LimitError(fmt::format("{} is {}, over glfathom's limit of {}", what, amount, limit));
}

}  // namespace glfathom::replay
