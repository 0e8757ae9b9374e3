// Runs a program under the preloaded library, and follows the recorders of its processes to their end.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace glfathom::capture {

struct Request {
  std::vector<std::string> command;
  std::string output;
  uint64_t frames = 0;  // zero is no limit
  bool snapshots = false, color_snapshots = false, fixed_clock = false;
};

struct Recording {
  std::string path;  // empty if the file could not be made
  uint64_t frames = 0, calls = 0;
  bool complete = false;
};

struct SessionResult {
  int status = 0;  // the program's exit status, or 128 plus its signal
  bool reached_frame_limit = false;
  std::vector<Recording> recordings;  // one for each process that called GL
};

// `progress` gets the totals of frames and calls a few times a second. SIGINT, SIGTERM and SIGHUP end the
// program, and the traces are then finished as usual. Throws std::runtime_error if the program cannot start.
SessionResult run_session(const Request& request, const std::function<void(uint64_t, uint64_t)>& progress);

}  // namespace glfathom::capture
