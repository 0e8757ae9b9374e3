#include "tests/support/process.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>

namespace glfathom::testing {
namespace {

std::string contents_of(int descriptor) { return read_file("/proc/self/fd/" + std::to_string(descriptor)); }

[[noreturn]] void become(const Words& command, const Words& environment) {
  unsetenv("DISPLAY");
  unsetenv("WAYLAND_DISPLAY");
  for (const std::string& entry : environment) {
    const size_t equals = entry.find('=');
    if (equals == std::string::npos) {
      unsetenv(entry.c_str());
    } else {
      setenv(entry.substr(0, equals).c_str(), entry.c_str() + equals + 1, 1);
    }
  }
  std::vector<char*> arguments;
  for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  execvp(arguments[0], arguments.data());
  std::perror(arguments[0]);
  _exit(127);
}

struct ScratchFolder {
  ScratchFolder() {
    if (mkdtemp(path.data()) == nullptr) throw std::runtime_error("cannot make " + path);
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
  std::string path = std::filesystem::temp_directory_path() / "glfathom-test-XXXXXX";
};

struct DisplayServer {
  ~DisplayServer() {
    kill(server.id(), SIGTERM);  // lets it remove its socket
    waitpid(server.id(), nullptr, 0);
  }
  Process server{{"Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24", "-nolisten", "tcp", "-noreset"}};
  std::string variable = "DISPLAY=:" + std::to_string(std::stoi(server.wait_for_output("\n")));
};

}  // namespace

Process::Process(const Words& command, const Words& environment)
    : output_(memfd_create("output", MFD_CLOEXEC)), errors_(memfd_create("errors", MFD_CLOEXEC)) {
  id_ = fork();
  if (id_ < 0) throw std::runtime_error("cannot start " + command.at(0));
  if (id_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  dup2(output_, STDOUT_FILENO);
  dup2(errors_, STDERR_FILENO);
  become(command, environment);
}

Process::~Process() {
  if (id_ > 0 && waitpid(id_, nullptr, WNOHANG) == 0) {
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }
  close(output_);
  close(errors_);
}

std::string Process::wait_for_output(const std::string& text) const {
  while (true) {
    siginfo_t ended{};
    waitid(P_PID, id_, &ended, WEXITED | WNOHANG | WNOWAIT);
    std::string output = contents_of(output_);
    if (output.find(text) != std::string::npos) return output;
    if (ended.si_pid != 0) throw std::runtime_error("the process ended early: " + contents_of(errors_));
    usleep(5000);
  }
}

Outcome Process::wait() {
  int status = 0;
  waitpid(id_, &status, 0);
  id_ = -1;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents_of(output_),
          contents_of(errors_)};
}

Outcome run(const Words& command, const Words& environment) { return Process(command, environment).wait(); }

Outcome run_glfathom(const Words& arguments, const Words& environment) {
  Words command{build_path("bin/glfathom")};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return run(command, environment);
}

const std::string& virtual_display() {
  static const DisplayServer display;
  return display.variable;
}

std::string build_path(const std::string& relative) { return GLFATHOM_BUILD_DIR "/" + relative; }
std::string source_path(const std::string& relative) { return GLFATHOM_SOURCE_DIR "/" + relative; }
std::string test_program(const std::string& name) { return build_path("test-bin/" + name); }

std::string scratch_path(const std::string& name) {
  static const ScratchFolder folder;
  return folder.path + "/" + name;
}

std::string read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  return {std::istreambuf_iterator<char>(file), {}};
}

void save_file(const std::string& path, const std::string& contents) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << contents << std::flush)) throw std::runtime_error("cannot write " + path);
}

}  // namespace glfathom::testing
