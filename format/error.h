// The exception for a file that cannot be read or written. Its text names the file and the cause.
#pragma once

#include <stdexcept>

namespace glfathom::format {

class TraceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace glfathom::format
