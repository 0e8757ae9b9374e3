// Starts a program with the library preloaded.
#pragma once

#include <sys/types.h>

#include <csignal>
#include <string>

#include "capture/session.h"

namespace glfathom::capture {

// Must outlive the program, whose later children load the library by the same path.
class Launcher {
 public:
  Launcher();
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher();

  // Throws std::runtime_error if the program cannot run or the output cannot be written.
  pid_t start(const Request& request, const std::string& session, const sigset_t& signal_mask) const;

 private:
  std::string library_;
  std::string link_folder_;  // only where the library's own path will not do
};

}  // namespace glfathom::capture
