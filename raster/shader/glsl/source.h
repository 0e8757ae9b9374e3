// Rewrites shader text so that glslang accepts what drivers accept.
#pragma once

#include <string>
#include <string_view>

#include "raster/shader/program.h"

namespace glfathom::raster::shader {

// glslang ties many extensions and a few core functions to later versions than drivers do. A shader
// that fails as declared is tried again as a later version, with its own idea of __VERSION__.
enum class Dialect : uint8_t { AsDeclared, Latest };

std::string prepare_source(const ShaderSource& source, const LinkOptions& options, Dialect dialect);

// Gives back the names that prepare_source had to change.
std::string original_name(std::string_view name);

}  // namespace glfathom::raster::shader
