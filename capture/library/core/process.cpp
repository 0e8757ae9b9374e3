#include "capture/library/core/process.h"

#include <unistd.h>

#include <climits>
#include <cstdlib>
#include <cstring>

#include "capture/library/core/ring_writer.h"
#include "capture/library/core/symbols.h"
#include "capture/library/state/contexts.h"
#include "capture/library/state/fixed_clock.h"
#include "capture/library/state/frames.h"
#include "capture/settings.h"

namespace glfathom::capture {
namespace {

// Not getenv, which a shell replaces with a version that works only once it has started.
std::string variable(const char* name) {
  const size_t length = std::strlen(name);
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    if (std::strncmp(*entry, name, length) == 0 && (*entry)[length] == '=') return *entry + length + 1;
  }
  return "";
}

struct EnvironmentSettings : Settings {
  EnvironmentSettings() {
    output = variable(kOutputVariable);
    if (output.empty()) return;
    char path[PATH_MAX];
    if (output[0] != '/' && getcwd(path, sizeof path) != nullptr) output = std::string(path) + '/' + output;
    if (realpath(own_library_name(), path) != nullptr) library = path;
    session = variable(kSessionVariable);
    frames = std::strtoull(variable(kFramesVariable).c_str(), nullptr, 10);
    color_snapshots = std::atoi(variable(kColorSnapshotsVariable).c_str()) != 0;
    snapshots = color_snapshots || std::atoi(variable(kSnapshotsVariable).c_str()) != 0;
  }
};

void start_afresh_in_child() {
  forget_recording();
  forget_contexts();
  forget_frames();
}

// An exit handler registered this early runs after every library's destructors.
[[gnu::constructor]] void on_load() {
  const KeepErrno keep;
  if (settings().output.empty()) return;
  on_exit([](int status, void*) { end_recording(ProgramState::Exited, status & 0xff); }, nullptr);
  if (std::atoi(variable(kFixedClockVariable).c_str()) != 0) start_fixed_clock();
  pthread_atfork(nullptr, nullptr, start_afresh_in_child);
}

}  // namespace

const Settings& settings() { return immortal<EnvironmentSettings>(); }

void tell_user(const std::string& text) {
  const std::string line = "glfathom: " + text + '\n';
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, line.data(), line.size());
}

}  // namespace glfathom::capture
