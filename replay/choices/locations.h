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
void place_subroutine(Executable& executable, const format::Subroutine& driver);
void place_subroutine_uniform(Executable& executable, const format::Subroutine& driver);

// In the order of raster::Stage.
inline constexpr uint32_t kShaderTypes[] = {GL_VERTEX_SHADER,          GL_TESS_CONTROL_SHADER,
                                            GL_TESS_EVALUATION_SHADER, GL_GEOMETRY_SHADER,
                                            GL_FRAGMENT_SHADER,        GL_COMPUTE_SHADER};
std::optional<raster::Stage> stage_of_type(uint32_t shader_type);

}  // namespace glfathom::replay
