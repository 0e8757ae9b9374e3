// How display lists call one another. A few short lists can expand to more calls than any machine could
// run, so both back ends work out the number first.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "format/call.h"

namespace glfathom::replay {

// What a glCallLists adds to the list base, for each list that it calls.
std::vector<uint32_t> list_offsets(const format::Call& call);

struct ListOutline {
  uint64_t size = 0;                     // in calls
  std::vector<uint32_t> names, offsets;  // of the lists that glCallList and glCallLists call

  void add_callees(const format::Call& call);  // of any function
  bool calls_lists() const { return !names.empty() || !offsets.empty(); }
};

// Throws LimitError when running `list` would take too many calls. `find` gives null for a list that does
// not exist. It takes the base to stay as it is.
void check_expansion(const ListOutline& list, uint32_t base,
                     const std::function<const ListOutline*(uint32_t)>& find);

}  // namespace glfathom::replay
