// The types and variables that GLSL has without a declaration. Every version's and every stage's are offered,
// since the driver has already refused a shader that uses one that it should not.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "raster/shader/program.h"

namespace glfathom::raster::shader {

std::optional<ValueType> built_in_type(std::string_view name);

// GLSL that declares a built-in variable, constant or struct. Empty for a name that is not known.
std::string built_in_declaration(std::string_view name, Stage stage, const LinkOptions& options);

}  // namespace glfathom::raster::shader
