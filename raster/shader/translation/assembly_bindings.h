// What an assembly program's `state`, `program`, `vertex`, `fragment` and `result` names stand for, in GLSL.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "raster/shader/translation/assembly_text.h"

namespace glfathom::raster::shader {

// Each reads one binding. A vec4 expression, or one for each row or element when the binding has several.
std::vector<std::string> read_parameter_binding(AssemblyText& text);
// `declarations` gets what the expression needs.
std::string read_attribute_binding(AssemblyText& text, std::set<std::string>& declarations);

struct ResultBinding {
  std::string output;     // the built-in variable
  std::string component;  // of the result that it takes, as ".z", or empty for all
};
ResultBinding read_result_binding(AssemblyText& text, bool is_fragment);

}  // namespace glfathom::raster::shader
