// Ties the driver's locations and indices to what a program's sources declare.
#pragma once

#include <algorithm>
#include <string_view>

#include "replay/state/program.h"

namespace glfathom::replay {

// "a[3]" is element 3 of "a".
std::pair<std::string_view, uint32_t> split_subscript(std::string_view name);

template <typename Item>
int index_of(const std::vector<Item>& items, std::string_view name) {
  const auto found = std::ranges::find(items, name, &Item::name);
  return found == items.end() ? -1 : static_cast<int>(found - items.begin());
}

void place_uniform(Executable& executable, std::string_view name, int32_t location);
void place_attribute(Executable& executable, std::string_view name, int32_t location);
void place_block(Executable& executable, bool is_storage, std::string_view name, int32_t driver_index);

}  // namespace glfathom::replay
