// glslang expands macros without bound, and recurses as deeply as the text is nested or chained. So a shader
// is measured before glslang sees it.
#pragma once

#include <span>
#include <string_view>

namespace glfathom::raster::shader {

// Takes lines with no comments. Throws CompileError. Conditions are not evaluated and tokens are not pasted,
// so the measure is an estimate.
void check_source_limits(std::span<const std::string_view> lines);

}  // namespace glfathom::raster::shader
