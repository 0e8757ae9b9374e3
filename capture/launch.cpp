#include "capture/launch.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

#include "capture/settings.h"
#include "format/installation.h"
#include "format/output_file.h"

namespace glfathom::capture {
namespace {

[[noreturn]] void fail(const std::string& action, int error) {
  throw std::runtime_error("cannot " + action + ": " + std::strerror(error));
}

// The program may change its folder before its first GL call.
std::string checked_output(const std::string& output) {
  const format::OutputFile throws_unless_writable(output);
  if (output[0] == '/') return output;
  char folder[PATH_MAX];
  if (getcwd(folder, sizeof folder) == nullptr) fail("write " + output, errno);
  return std::string(folder) + '/' + output;
}

// LD_PRELOAD splits at spaces and colons, expands $LIB and its like, and has no way to quote them.
bool can_preload(const std::string& path) { return path.find_first_of(" :$") == std::string::npos; }

std::string make_link_folder(const std::string& library) {
  for (const char* parent : {static_cast<const char*>(std::getenv("TMPDIR")), "/tmp", "/dev/shm"}) {
    if (parent == nullptr || *parent != '/' || !can_preload(parent)) continue;
    std::string folder = std::string(parent) + "/glfathom-XXXXXX";
    if (mkdtemp(folder.data()) != nullptr) return folder;
  }
  fail("make a link in /tmp to " + library + ", whose own path LD_PRELOAD cannot hold", errno);
}

}  // namespace

Launcher::Launcher() : library_(format::installed_file("lib/libglfathom-capture.so")) {
  format::installed_file("bin/glfathom-recorder");
  if (can_preload(library_)) return;
  link_folder_ = make_link_folder(library_);
  const std::string link = link_folder_ + "/libglfathom-capture.so";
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
    setenv(kColorSnapshotsVariable, request.color_snapshots ? "1" : "0", 1);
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
