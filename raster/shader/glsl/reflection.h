// Lists what a program declares, and gives its uniforms and blocks their places.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "raster/shader/glsl/block_layout.h"
#include "raster/shader/glsl/unit.h"

namespace glfathom::raster::shader {

struct SharedVariable {
  Type type;
  uint32_t first = 0;  // a uniform's first word, or a block's first index
  std::optional<BlockLayout> layout;
};

// The variables that all stages share, by name.
struct SharedVariables {
  std::map<std::string, SharedVariable> uniforms, uniform_blocks, storage_blocks;
};

SharedVariables reflect(std::span<const Unit> units, std::span<const KnownBlockMember> known,
                        Program& program);

}  // namespace glfathom::raster::shader
