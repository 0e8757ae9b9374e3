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
  const std::string places[] = {path + "/lib/glfathom" + relative.substr(relative.rfind('/')),
                                path + '/' + relative};
  for (const std::string& place : places) {
    if (access(place.c_str(), F_OK) == 0) return place;
  }
  throw std::runtime_error(relative.substr(relative.rfind('/') + 1) + " is not installed under " + path);
}

}  // namespace glfathom::format
