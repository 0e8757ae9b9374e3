#include "capture/library/core/recorder_launch.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>
#include <vector>

#include "capture/library/core/process.h"

namespace glfathom::capture {
namespace {

constexpr size_t kStackSize = size_t{64} << 10;

struct Launch {
  std::array<const char*, 6> arguments;
  int started_pipe;
  char* inner_stack;
  int error = 0;
};

// These two share the program's memory until the exec, so they make nothing but system calls.
int become_recorder(void* data) {
  Launch& launch = *static_cast<Launch*>(data);
  dup2(launch.started_pipe, STDOUT_FILENO);
  fcntl(STDOUT_FILENO, F_SETFD, 0);
  setsid();  // what the terminal or a time limit sends to the program's group must not end the recorder
  const char* no_environment[] = {nullptr};
  syscall(SYS_execve, launch.arguments[0], launch.arguments.data(), no_environment);
  launch.error = errno;
  return 1;
}

int orphan_recorder(void* data) {
  Launch& launch = *static_cast<Launch*>(data);
  if (clone(become_recorder, launch.inner_stack, CLONE_VM | CLONE_VFORK | SIGCHLD, data) < 0)
    launch.error = errno;
  return 0;
}

// Returns an errno. The recorder closes its standard output once it runs or has given up.
int spawn(const std::string& path, int segment) {
  std::array<int, 2> started{};
  if (pipe2(started.data(), O_CLOEXEC) != 0) return errno;
  const std::string frames = std::to_string(settings().frames), ring = std::to_string(segment);
  std::vector<char> stacks(2 * kStackSize);
  Launch launch{{path.c_str(), settings().output.c_str(), frames.c_str(), settings().session.c_str(),
                 ring.c_str(), nullptr},
                started[1],
                stacks.data() + kStackSize};

  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  // With no exit signal, this child is hidden from the program's SIGCHLD handler and from its wait().
  const pid_t child = clone(orphan_recorder, stacks.data() + stacks.size(), CLONE_VM | CLONE_VFORK, &launch);
  if (child < 0) launch.error = errno;
  if (child > 0) waitpid(child, nullptr, __WCLONE);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);

  close(started[1]);
  char byte = 0;
  while (read(started[0], &byte, 1) < 0 && errno == EINTR) {
  }
  close(started[0]);
  return launch.error;
}

// System V memory, since it needs no descriptor and is no file for a size limit to refuse. Its count of
// attachments tells the recorder when this process has ended or called exec.
Ring* attach_ring(int segment) {
  void* memory = shmat(segment, nullptr, 0);
  shmctl(segment, IPC_RMID, nullptr);
  if (memory == MAP_FAILED) return nullptr;
  madvise(memory, sizeof(Ring), MADV_DONTFORK);
  madvise(memory, sizeof(Ring), MADV_DONTDUMP);
  return static_cast<Ring*>(memory);
}

// It is beside this library when installed, and with the other programs in a build folder.
std::string recorder_path() {
  const std::string folder = settings().library.substr(0, settings().library.rfind('/'));
  const std::string beside = folder + "/glfathom-recorder";
  return access(beside.c_str(), F_OK) == 0 ? beside
                                           : folder.substr(0, folder.rfind('/')) + "/bin/glfathom-recorder";
}

}  // namespace

Ring* launch_recorder() {
  const std::string path = recorder_path();
  const int segment = shmget(IPC_PRIVATE, sizeof(Ring), S_IRUSR | S_IWUSR);
  Ring* ring = segment >= 0 ? attach_ring(segment) : nullptr;
  int error = errno;
  if (ring != nullptr) {
    ring->program = getpid();
    error = spawn(path, segment);
  }
  if (ring != nullptr && ring->recorder_state == RecorderState::Running) return ring;

  if (ring == nullptr || ring->recorder_state == RecorderState::Starting) {
    tell_user("nothing is recorded, since " + path + " did not start" +
              (error != 0 ? std::string(": ") + std::strerror(error) : ""));
  }
  if (ring != nullptr) shmdt(ring);
  return nullptr;
}

}  // namespace glfathom::capture
