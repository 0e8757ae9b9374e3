// A file that lives in memory, for the parts of the product that take a path.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <string>

namespace glfathom::fuzz {

class MemoryFile {
 public:
  MemoryFile() = default;
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_ = memfd_create("fuzz", MFD_CLOEXEC);
};

}  // namespace glfathom::fuzz
