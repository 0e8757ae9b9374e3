// Connects a shader's `in` and `out` variables, built-in or not, to its stage's inputs and outputs.
#pragma once

#include <string>
#include <vector>

#include "raster/shader/glsl/type.h"
#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

// What a fragment shader's redeclarations of built-in inputs say.
struct InputConventions {
  bool origin_upper_left = false, pixel_center_integer = false;
  bool smooth_color = false, smooth_secondary_color = false;  // whatever the shade model
};

// The components of an input variable. `attribute` is its index if it is a vertex shader's own.
Numbers read_input(StageCode& code, Stage stage, const Type& type, uint16_t attribute,
                   InputConventions convention);

// Names the words of an output variable's components.
void append_output(std::vector<NamedValue>& values, const Type& type, const Numbers& components);

}  // namespace glfathom::raster::shader
