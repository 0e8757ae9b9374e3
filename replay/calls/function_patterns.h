// Names many GL functions at once.
#pragma once

#include <string_view>
#include <vector>

#include "format/registry/functions.h"

namespace glfathom::replay {

// `patterns` is names apart by spaces, with shell braces and a final star: "glRect{f,d}{,v} glFog*".
// A pattern that matches nothing is a mistake, and throws std::logic_error.
std::vector<const format::FunctionInfo*> functions_matching(std::string_view patterns);

}  // namespace glfathom::replay
