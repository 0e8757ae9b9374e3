#include "format/installation.h"

#include <unistd.h>

#include <climits>
#include <stdexcept>

namespace glfathom::format {

std::string installed_file(const std::string& relative) {
  std::string path(PATH_MAX, '\0');
  const ssize_t length = readlink("/proc/self/exe", path.data(), path.size());
  if (length <= 0) throw std::runtime_error("cannot find where glfathom is installed: /proc is not mounted");
  path.resize(length);
  for (int level = 0; level < 2 && path.find('/') != std::string::npos; ++level) path.resize(path.rfind('/'));
  path += '/' + relative;
  if (access(path.c_str(), R_OK) != 0) throw std::runtime_error(path + " is not installed");
  return path;
}

}  // namespace glfathom::format
