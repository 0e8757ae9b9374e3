#include "capture/launch.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

#include "capture/settings.h"
#include "format/installation.h"

namespace glfathom::capture {
namespace {

[[noreturn]] void fail(const std::string& action, int error) {
  throw std::runtime_error("cannot " + action + ": " + std::strerror(error));
}

std::string checked_output(const std::string& output) {
  char folder[PATH_MAX];
  if (output.empty()) throw std::runtime_error("the output's name is empty");
  if (output[0] != '/' && getcwd(folder, sizeof folder) == nullptr) fail("write " + output, errno);
  std::string path = output[0] == '/' ? output : std::string(folder) + '/' + output;
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (!exists && errno != ENOENT) fail("write " + output, errno);
  if (exists && S_ISDIR(status.st_mode)) fail("write " + output, EISDIR);
  if (exists && access(path.c_str(), W_OK) != 0) fail("write " + output, errno);
  if ((!exists || S_ISREG(status.st_mode)) &&
      access(path.substr(0, path.rfind('/') + 1).c_str(), W_OK) != 0) {
    fail("write " + output, errno);
  }
  return path;
}

}  // namespace

// LD_PRELOAD splits at spaces and colons, and has no way to quote them.
Launcher::Launcher() : library_(format::installed_file("lib/libglfathom-capture.so")) {
  format::installed_file("bin/glfathom-recorder");
  if (library_.find_first_of(" :") == std::string::npos) return;
  std::string folder = "/tmp/glfathom-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) fail("make a folder in /tmp", errno);
  link_folder_ = folder;
  const std::string link = folder + "/libglfathom-capture.so";
  if (symlink(library_.c_str(), link.c_str()) != 0) fail("make " + link, errno);
  library_ = link;
}

Launcher::~Launcher() {
  if (link_folder_.empty()) return;
  unlink(library_.c_str());
  rmdir(link_folder_.c_str());
}

pid_t Launcher::start(const Request& request, const std::string& session, const sigset_t& signal_mask) const {
  const std::string output = checked_output(request.output);
  std::vector<char*> arguments;
  arguments.reserve(request.command.size() + 1);
  for (const std::string& word : request.command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  const char* preloaded = std::getenv("LD_PRELOAD");

  // The child sends its errno through this if the exec fails.
  std::array<int, 2> failure{};
  if (pipe2(failure.data(), O_CLOEXEC) != 0) fail("start a process", errno);
  const pid_t child = fork();
  int error = errno;
  if (child == 0) {
    // Libraries that are already preloaded stay first, as sanitizers require.
    setenv("LD_PRELOAD",
           (preloaded != nullptr && *preloaded != 0 ? std::string(preloaded) + ':' + library_ : library_)
               .c_str(),
           1);
    setenv(kOutputVariable, output.c_str(), 1);
    setenv(kSessionVariable, session.c_str(), 1);
    setenv(kFramesVariable, std::to_string(request.frames).c_str(), 1);
    setenv(kSnapshotsVariable, request.snapshots ? "1" : "0", 1);
    setenv(kFixedClockVariable, request.fixed_clock ? "1" : "0", 1);
    sigprocmask(SIG_SETMASK, &signal_mask, nullptr);
    execvp(arguments[0], arguments.data());
    error = errno;
    _exit(write(failure[1], &error, sizeof error) > 0 ? 127 : 126);
  }
  close(failure[1]);
  const bool failed = child < 0 || read(failure[0], &error, sizeof error) > 0;
  close(failure[0]);
  if (!failed) return child;
  if (child > 0) waitpid(child, nullptr, 0);
  if (error == ENOENT) throw std::runtime_error("the program '" + request.command[0] + "' was not found");
  fail("run '" + request.command[0] + "'", error);
}

}  // namespace glfathom::capture
