// Lists what a program declares, and gives its uniforms and blocks their places.
#pragma once

#include <map>
#include <span>
#include <string>

#include "raster/shader/glsl/unit.h"

namespace glfathom::raster::shader {

struct SharedVariable {
  Type type;
  uint32_t first = 0;  // a uniform's first word, or a block's first index
};

// The variables that all stages share, by name.
struct SharedVariables {
  std::map<std::string, SharedVariable> uniforms, uniform_blocks, storage_blocks;
};

SharedVariables reflect(std::span<const Unit> units, Program& program);

}  // namespace glfathom::raster::shader
