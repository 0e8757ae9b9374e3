#include "capture/library/core/recorder_launch.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/shm.h>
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
  std::array<const char*, 5> arguments;
  int ring_file, started_pipe;
  char* inner_stack;
  int error = 0;
};

// These two share the program's memory until the exec, so they make nothing but system calls.
int become_recorder(void* data) {
  Launch& launch = *static_cast<Launch*>(data);
  const int ring_file = fcntl(launch.ring_file, F_DUPFD, kRingDescriptor + 1);
  const int started_pipe = fcntl(launch.started_pipe, F_DUPFD, kRingDescriptor + 1);
  dup2(ring_file, kRingDescriptor);
  dup2(started_pipe, STDOUT_FILENO);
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
int spawn(const std::string& path, int ring_file) {
  std::array<int, 2> started{};
  if (pipe2(started.data(), O_CLOEXEC) != 0) return errno;
  const std::string frames = std::to_string(settings().frames);
  std::vector<char> stacks(2 * kStackSize);
  Launch launch{
      {path.c_str(), settings().output.c_str(), frames.c_str(), settings().session.c_str(), nullptr},
      ring_file,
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

// The mapping keeps the file's lock after the descriptor is closed. So the lock lasts exactly until this
// process ends or execs, which is how the recorder learns of either.
Ring* map_ring(int file) {
  if (ftruncate(file, sizeof(Ring)) != 0 || flock(file, LOCK_EX) != 0) return nullptr;
  void* memory = mmap(nullptr, sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (memory == MAP_FAILED) return nullptr;
  madvise(memory, sizeof(Ring), MADV_DONTFORK);
  madvise(memory, sizeof(Ring), MADV_DONTDUMP);
  return static_cast<Ring*>(memory);
}

}  // namespace

Ring* launch_recorder() {
  const std::string& library = settings().library;
  const std::string path =
      library.substr(0, library.rfind('/', library.rfind('/') - 1)) + "/bin/glfathom-recorder";
  const int file = memfd_create("glfathom", MFD_CLOEXEC);
  Ring* ring = file >= 0 ? map_ring(file) : nullptr;
  int error = errno;
  if (ring != nullptr) {
    ring->program = getpid();
    error = spawn(path, file);
  }
  if (file >= 0) close(file);
  if (ring != nullptr && ring->recorder_state == RecorderState::Running) return ring;

  if (ring == nullptr || ring->recorder_state == RecorderState::Starting) {
    tell_user("nothing is recorded, since " + path + " did not start" +
              (error != 0 ? std::string(": ") + std::strerror(error) : ""));
  }
  if (ring != nullptr) munmap(ring, sizeof(Ring));
  return nullptr;
}

}  // namespace glfathom::capture
