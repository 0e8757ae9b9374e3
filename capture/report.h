// What a recorder and `glfathom capture` tell each other, over a socket that keeps message boundaries.
//
// On connecting, the recorder receives its uint32_t place among the session's processes. It then sends
// Reports, and receives a format::Ending in answer to one that says AwaitsEnding.
#pragma once

#include <sys/socket.h>
#include <sys/un.h>

#include <climits>
#include <cstdint>
#include <string>

namespace glfathom::capture {

struct Report {
  enum class State : uint8_t { Recording, AwaitsEnding, Finished, ReachedFrameLimit, Failed };
  State state = State::Recording;
  pid_t program = 0;
  uint64_t frames = 0, calls = 0;
  char path[PATH_MAX] = {};
};

// An abstract address, which leaves nothing in the file system.
inline sockaddr_un session_address(const std::string& name) {
  sockaddr_un address{.sun_family = AF_UNIX};
  name.copy(address.sun_path + 1, sizeof address.sun_path - 1);
  return address;
}

}  // namespace glfathom::capture
