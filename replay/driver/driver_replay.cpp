#include "replay/driver/driver_replay.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "format/file/frames.h"
#include "format/installation.h"
#include "replay/driver/protocol.h"

namespace glfathom::replay {
namespace {

using format::Descriptor;
using Kind = DriverError::Kind;

constexpr int kPollMilliseconds = 25;
// The child stops between calls, and keeps its place. One that is stuck in a call is killed.
constexpr int kPollsBeforeKill = 20;

// A trace can ask the driver for work that never ends.
int64_t seconds_for_one_call() {
  const char* setting = std::getenv("GLFATHOM_DRIVER_SECONDS");
  const int64_t seconds = setting != nullptr ? std::strtol(setting, nullptr, 10) : 0;
  return seconds > 0 ? seconds : 60;
}

[[noreturn]] void fail_to_start(const std::string& cause) {
  throw DriverError(Kind::NoDriver, "cannot start driver replay: " + cause);
}

int checked(int result) {
  if (result < 0) fail_to_start(std::strerror(errno));
  return result;
}

std::array<int, 2> make_sockets() {
  std::array<int, 2> ends{};
  checked(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()));
  return ends;
}

int sized_for_status(const Descriptor& memory) {
  checked(ftruncate(memory.number(), sizeof(driver::Status)));
  return memory.number();
}

pid_t spawn(std::string trace_path, std::string device, int socket, int status) {
  std::string program;
  try {
    program = format::installed_file("bin/glfathom-driver");
  } catch (const std::runtime_error& error) {
    fail_to_start(error.what());
  }
  // Copies above the numbers that the child gets, so that placing one cannot close the other.
  const Descriptor high_socket(checked(fcntl(socket, F_DUPFD_CLOEXEC, driver::kStatusDescriptor + 1)));
  const Descriptor high_status(checked(fcntl(status, F_DUPFD_CLOEXEC, driver::kStatusDescriptor + 1)));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, high_socket.number(), driver::kSocketDescriptor);
  posix_spawn_file_actions_adddup2(&actions, high_status.number(), driver::kStatusDescriptor);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);  // a driver may print

  std::string flag = "--serve";
  const std::array<char*, 5> arguments{program.data(), flag.data(), trace_path.data(), device.data(),
                                       nullptr};
  // Huge pages save a short replay up to a third of its time. A setting of the user's own stays.
  std::string tunables = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1";
  std::vector<char*> environment;
  for (char** entry = environ; *entry != nullptr; ++entry) environment.push_back(*entry);
  if (std::getenv("GLIBC_TUNABLES") == nullptr) environment.push_back(tunables.data());
  environment.push_back(nullptr);
  pid_t id = 0;
  const int error =
      posix_spawn(&id, program.c_str(), &actions, nullptr, arguments.data(), environment.data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) fail_to_start(fmt::format("{}: {}", program, std::strerror(error)));
  return id;
}

}  // namespace

class DriverSession::Child {
 public:
  Child(const std::string& trace_path, const std::string& device, std::array<int, 2> sockets = make_sockets())
      : socket_(sockets[0]) {
    const Descriptor far_end(sockets[1]);
    id_ = spawn(trace_path, device, far_end.number(), memory_.number());
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (id_ == 0) return;
    kill(id_, SIGKILL);
    reap();
  }

  // Gives the message that ends the request.
  driver::Message ask(const DriverRequest& request, const DriverMonitor& monitor) {
    status_->cancel = false;
    status_->call = driver::Status::kNoCall;
    driver::send_message(socket_.number(), request);  // a failure shows as the lack of an answer
    std::vector<DriverFrame> frames;
    while (true) {
      wait_for_message(monitor);
      std::optional<driver::Message> message = driver::receive_message(socket_.number());
      if (!message) throw DriverError(Kind::Crashed, describe_death());
      auto* frame = std::get_if<DriverFrame>(&*message);
      if (frame == nullptr) {
        if (auto* result = std::get_if<DriverResult>(&*message)) result->frames = std::move(frames);
        return std::move(*message);
      }
      if (monitor.on_frame) {
        monitor.on_frame(std::move(*frame));
      } else {
        frames.push_back(std::move(*frame));
      }
    }
  }

 private:
  void wait_for_message(const DriverMonitor& monitor) {
    pollfd waiting{socket_.number(), POLLIN, 0};
    int polls_since_cancel = 0;
    // Polls are counted, and not time, so that being suspended is not taken for being stuck.
    int64_t polls_in_call = 0;
    uint64_t previous_call = driver::Status::kNoCall;
    do {
      if (monitor.cancel != nullptr && *monitor.cancel) {
        status_->cancel = true;
        if (++polls_since_cancel > kPollsBeforeKill)
          throw DriverError(Kind::Cancelled, "driver replay was cancelled");
      }
      const uint64_t call = status_->call;
      if (std::exchange(previous_call, call) != call || call == driver::Status::kNoCall) polls_in_call = 0;
      if (polls_in_call++ * kPollMilliseconds / 1000 >= seconds_for_one_call_) {
        throw DriverError(Kind::Crashed,
                          fmt::format("the driver was stopped{}, after the limit of {} seconds for one call; "
                                      "GLFATHOM_DRIVER_SECONDS sets another",
                                      describe_place(), seconds_for_one_call_));
      }
      if (monitor.on_progress && call != driver::Status::kNoCall) {
        monitor.on_progress(CallNumber(call), CallNumber(status_->last_call));
      }
    } while (poll(&waiting, 1, kPollMilliseconds) <= 0);
  }

  int reap() {
    int status = 0;
    const pid_t id = std::exchange(id_, 0);
    TEMP_FAILURE_RETRY(waitpid(id, &status, 0));
    return status;
  }

  std::string describe_death() {
    kill(id_, SIGKILL);  // changes nothing for a process that has died, and ends one that only fell silent
    const int status = reap();
    const std::string how = WIFSIGNALED(status) ? fmt::format("crashed ({})", strsignal(WTERMSIG(status)))
                                                : fmt::format("exited with status {}", WEXITSTATUS(status));
    return "the driver " + how + describe_place();
  }

  std::string describe_place() const {
    const uint64_t call = status_->call;
    const format::Function function = status_->function;
    if (call == driver::Status::kNoCall) return " before the first call";
    if (function >= format::Function::Unknown) return fmt::format(" at call {}", call);
    return fmt::format(" at call {}, in {}", call, format::function_info(function).name);
  }

  Descriptor socket_;
  Descriptor memory_{checked(memfd_create("glfathom-driver", MFD_CLOEXEC))};
  driver::StatusMapping status_{sized_for_status(memory_)};
  pid_t id_ = 0;
  int64_t seconds_for_one_call_ = seconds_for_one_call();
};

DriverSession::DriverSession(std::string trace_path, std::string device)
    : trace_path_(std::move(trace_path)), device_(std::move(device)) {
  const char* setting = std::getenv("GLFATHOM_DEVICE");
  if (device_.empty() && setting != nullptr) device_ = setting;
}

DriverSession::~DriverSession() = default;

DriverResult DriverSession::run(const DriverRequest& request, const DriverMonitor& monitor) {
  for (const Override& what_if : request.overrides) {
    if (what_if.needs_software())
      throw DriverError(Kind::NoContext,
                        "the what-if " + describe(what_if) + " cannot be made on the driver");
  }
  // Held here, so that any exception ends a child whose state is not known.
  std::unique_ptr<Child> child = std::move(child_);
  driver::Message answer = driver::StartAgain();
  if (child) answer = child->ask(request, monitor);
  if (std::holds_alternative<driver::StartAgain>(answer)) {
    child.reset();
    child = std::make_unique<Child>(trace_path_, device_);
    answer = child->ask(request, monitor);
  }
  if (const auto* failure = std::get_if<driver::Failure>(&answer)) {
    if (failure->kind == Kind::Cancelled) child_ = std::move(child);
    throw DriverError(failure->kind, failure->text);
  }
  child_ = std::move(child);
  return std::get<DriverResult>(std::move(answer));
}

}  // namespace glfathom::replay
