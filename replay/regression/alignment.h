// Pairs up the draws of two frames, though some were added, removed or changed.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "replay/regression/frame_record.h"

namespace glfathom::replay {

struct DrawPair {
  std::optional<size_t> expected, actual;  // one alone is a removed or an added draw
};

std::vector<DrawPair> align_draws(std::span<const DrawRecord> expected, std::span<const DrawRecord> actual);

}  // namespace glfathom::replay
