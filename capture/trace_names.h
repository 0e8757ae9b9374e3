// The names of the traces that one capture leaves, which has one for each process that calls GL.
#pragma once

#include <cstdint>
#include <string>

namespace glfathom::capture {

// Where the extension begins, or the end when there is none.
inline size_t stem_size(const std::string& path) {
  const size_t dot = path.rfind('.');
  return dot != std::string::npos && dot > path.rfind('/') + 1 ? dot : path.size();
}

// game.glft for the first process, and then game.1.glft, game.2.glft and so on.
inline std::string numbered_path(const std::string& requested, uint32_t place) {
  if (place == 0) return requested;
  const size_t stem = stem_size(requested);
  return requested.substr(0, stem) + '.' + std::to_string(place) + requested.substr(stem);
}

}  // namespace glfathom::capture
