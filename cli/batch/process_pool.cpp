#include "cli/batch/process_pool.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <system_error>
#include <vector>

namespace glfathom::cli {
namespace {

using Clock = std::chrono::steady_clock;

struct Worker {
  size_t task;
  pid_t process;
  int pipe;
  Clock::time_point deadline;
  std::string output;
};

[[noreturn]] void work(size_t index, int pipe, const PoolLimits& limits,
                       const std::function<std::string(size_t)>& task) {
  // A group of its own lets the driver's process be ended with it.
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // A sanitizer has mapped terabytes already.
  const rlimit memory{limits.memory_bytes, limits.memory_bytes};
  if (!GLFATHOM_IS_SANITIZED) setrlimit(RLIMIT_DATA, &memory);
  const std::string output = task(index);
  std::FILE* stream = fdopen(pipe, "w");
  _exit(stream != nullptr && std::fwrite(output.data(), 1, output.size(), stream) == output.size() &&
                std::fflush(stream) == 0
            ? 0
            : 1);
}

Worker start(size_t index, const PoolLimits& limits, const std::function<std::string(size_t)>& task) {
  std::array<int, 2> ends{};
  const pid_t process = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (process < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (process == 0) work(index, ends[1], limits, task);
  setpgid(process, process);
  close(ends[1]);
  return {index, process, ends[0],
          Clock::now() +
              std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(limits.seconds))};
}

TaskOutcome end(Worker& worker, bool timed_out, const PoolLimits& limits) {
  if (timed_out) kill(-worker.process, SIGKILL);
  int status = 0;
  waitpid(worker.process, &status, 0);
  close(worker.pipe);
  if (timed_out) return {"", fmt::format("it exceeded the time limit of {} s", limits.seconds)};
  if (WIFSIGNALED(status))
    return {"",
            fmt::format("its process died of signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)))};
  if (WEXITSTATUS(status) != 0)
    return {"", fmt::format("its process exited with status {}", WEXITSTATUS(status))};
  return {std::move(worker.output)};
}

// False at the end of the output.
bool read_some(Worker& worker) {
  std::array<char, 65536> bytes;
  const ssize_t count = read(worker.pipe, bytes.data(), bytes.size());
  if (count > 0) worker.output.append(bytes.data(), count);
  return count > 0 || (count < 0 && errno == EINTR);
}

}  // namespace

void run_in_processes(size_t count, const PoolLimits& limits, const std::function<std::string(size_t)>& task,
                      const std::function<void(size_t, const TaskOutcome&)>& on_done) {
  std::vector<Worker> workers;
  for (size_t next = 0; next < count || !workers.empty();) {
    while (next < count && workers.size() < limits.jobs) workers.push_back(start(next++, limits, task));
    std::vector<pollfd> pipes;
    pipes.reserve(workers.size());
    for (const Worker& worker : workers) pipes.push_back({worker.pipe, POLLIN, 0});
    const auto wait = std::chrono::ceil<std::chrono::milliseconds>(
        std::ranges::min_element(workers, {}, &Worker::deadline)->deadline - Clock::now());
    poll(pipes.data(), pipes.size(), static_cast<int>(std::clamp<int64_t>(wait.count(), 0, 60'000)));

    for (size_t i = workers.size(); i-- > 0;) {
      const bool is_ready = pipes[i].revents != 0;
      if (is_ready ? read_some(workers[i]) : Clock::now() < workers[i].deadline) continue;
      on_done(workers[i].task, end(workers[i], !is_ready, limits));
      workers.erase(workers.begin() + static_cast<ptrdiff_t>(i));
    }
  }
}

}  // namespace glfathom::cli
