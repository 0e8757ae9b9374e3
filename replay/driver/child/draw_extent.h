// Which vertices and instances a draw call will fetch.
#pragma once

#include <optional>
#include <vector>

#include "format/data_sizes.h"
#include "replay/driver/child/arguments.h"

namespace glfathom::replay::driver {

struct DrawExtent {
  format::IndexRange vertices;
  std::vector<format::IndexRange> instances;  // of each part of the draw, from its base instance

  format::IndexRange elements(uint32_t divisor) const;  // of an array with this divisor
};

// Gives nothing when that cannot be known. Narrows the promise of a glDrawRangeElements to what is used,
// since a driver may read all of it. For use under OwnCalls.
std::optional<DrawExtent> measure_draw(const format::Call& call, Arguments& arguments,
                                       const Context& context);

}  // namespace glfathom::replay::driver
