// Finds the project's own programs and libraries, in a build folder or under any install prefix.
#pragma once

#include <string>

namespace glfathom::format {

// `relative` is the file's place in a build folder, as "bin/glfathom-driver" is. An installation keeps what
// users do not run in lib/glfathom. The running program must lie one folder below the prefix. Throws
// std::runtime_error when the file is missing.
std::string installed_file(const std::string& relative);

}  // namespace glfathom::format
