// Finds the project's own programs and libraries, in a build folder or under any install prefix.
#pragma once

#include <string>

namespace glfathom::format {

// `relative` starts at the prefix, as "bin/glfathom-inspector" does. The running program must lie one
// folder below the prefix. Throws std::runtime_error when the file is missing.
std::string installed_file(const std::string& relative);

}  // namespace glfathom::format
