// Lists what a program declares, and gives its uniforms and blocks their places.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "raster/shader/glsl/block_layout.h"
#include "raster/shader/glsl/linkage.h"

namespace glfathom::raster::shader {

struct SharedVariable {
  Type type;
  uint32_t first = 0;  // a uniform's first word, or a block's first index
  std::optional<BlockLayout> layout;
  uint32_t counter_block = 0, counter_word = 0;  // of an atomic counter
};

// The uniforms and blocks, by global_key().
using SharedVariables = std::map<std::string, SharedVariable>;

SharedVariables reflect(Units units, std::span<const KnownBlockMember> known, Program& program);

// Whether a function can be the value of a subroutine uniform of this type.
bool implements(const Function& function, const Function& type);

}  // namespace glfathom::raster::shader
