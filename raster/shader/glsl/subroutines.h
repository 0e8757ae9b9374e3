// glslang has no subroutines, so each subroutine uniform becomes a function that calls one of the
// candidates. Which one is not modelled, and matters only if the sliced code depends on it.
#pragma once

#include <string>
#include <string_view>

namespace glfathom::raster::shader {

// A function with no body, which stands for the index of the chosen subroutine.
inline constexpr std::string_view kSubroutineChoice = "glfathom_subroutine_choice";

// The text must be free of comments.
std::string expand_subroutines(std::string_view text);

}  // namespace glfathom::raster::shader
