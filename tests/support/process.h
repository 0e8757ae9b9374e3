// Real processes, folders and displays for tests.
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace glfathom::testing {

using Words = std::vector<std::string>;

struct Outcome {
  int status = 0;  // the exit status, or 128 plus the signal
  std::string output, errors;
};

class Process {
 public:
  // An entry of `environment` is NAME=VALUE to set, or NAME to unset. DISPLAY is unset unless given.
  explicit Process(const Words& command, const Words& environment = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();  // kills the process if it was not waited for

  pid_t id() const { return id_; }
  // Returns all output so far, once it holds `text`. Throws if the process ends first.
  std::string wait_for_output(const std::string& text) const;
  Outcome wait();

 private:
  pid_t id_ = -1;
  int output_ = -1, errors_ = -1;
};

Outcome run(const Words& command, const Words& environment = {});
Outcome run_glfathom(const Words& arguments, const Words& environment = {});

// "DISPLAY=:N" for an Xvfb server that starts on first use and ends with this process.
const std::string& virtual_display();

std::string build_path(const std::string& relative);
std::string source_path(const std::string& relative);
std::string test_program(const std::string& name);

// A path in a folder that is removed when this process ends.
std::string scratch_path(const std::string& name);

std::string read_file(const std::string& path);
void save_file(const std::string& path, const std::string& contents);

}  // namespace glfathom::testing
