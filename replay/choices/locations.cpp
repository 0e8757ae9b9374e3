#include "replay/choices/locations.h"

#include <charconv>

namespace glfathom::replay {

std::pair<std::string_view, uint32_t> split_subscript(std::string_view name) {
  const size_t open = name.rfind('[');
  uint32_t element = 0;
  if (!name.ends_with(']') || open == std::string_view::npos) return {name, 0};
  std::from_chars(name.data() + open + 1, name.data() + name.size(), element);
  return {name.substr(0, open), element};
}

void place_uniform(Executable& executable, std::string_view name, int32_t location) {
  if (location < 0) return;
  const auto [stem, element] = split_subscript(name);
  const int index = executable.code ? index_of(executable.code->uniforms, stem) : -1;
  const bool is_known = index >= 0 && element < std::max(executable.code->uniforms[index].array_size, 1U);
  executable.uniform_locations[location] = {is_known ? static_cast<uint32_t>(index) : UniformSlot::kUnknown,
                                            element};
}

void place_attribute(Executable& executable, std::string_view name, int32_t location) {
  const int index = executable.code ? index_of(executable.code->attributes, split_subscript(name).first) : -1;
  if (index >= 0 && location >= 0 && split_subscript(name).second == 0)
    executable.attribute_locations[index] = location;
}

void place_block(Executable& executable, bool is_storage, std::string_view name, int32_t driver_index) {
  const int index = executable.code ? index_of(executable.code->blocks, name) : -1;
  if (index >= 0 && driver_index >= 0)
    (is_storage ? executable.storage_block_indices : executable.uniform_block_indices)[driver_index] = index;
}

void place_subroutine(Executable& executable, const format::Subroutine& driver) {
  const std::optional<raster::Stage> stage = stage_of_type(driver.shader_type);
  if (!executable.code || !stage || driver.index < 0) return;
  const std::vector<raster::Subroutine>& declared = executable.code->subroutines;
  for (uint32_t position = 0; position < declared.size(); ++position) {
    if (declared[position].stage == *stage && declared[position].name == driver.name)
      executable.subroutine_positions[*stage][driver.index] = position;
  }
}

// The elements of an array have consecutive locations.
void place_subroutine_uniform(Executable& executable, const format::Subroutine& driver) {
  const std::optional<raster::Stage> stage = stage_of_type(driver.shader_type);
  if (!executable.code || !stage || driver.index < 0) return;
  auto [stem, first] = split_subscript(driver.name);
  // The locations of an array of arrays follow that of its first element.
  while (stem.ends_with("[0]")) stem.remove_suffix(3);
  for (const raster::SubroutineUniform& uniform : executable.code->subroutine_uniforms) {
    if (uniform.stage != *stage || uniform.name != stem) continue;
    for (uint32_t element = first; element < std::max(uniform.array_size, 1U); ++element)
      executable.subroutine_words[*stage][driver.index + element - first] = uniform.offset + element;
  }
}

std::optional<raster::Stage> stage_of_type(uint32_t shader_type) {
  const uint32_t* found = std::ranges::find(kShaderTypes, shader_type);
  return found == std::end(kShaderTypes) ? std::nullopt
                                         : std::optional(raster::kStages[found - kShaderTypes]);
}

}  // namespace glfathom::replay
