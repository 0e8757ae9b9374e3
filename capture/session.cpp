#include "capture/session.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <optional>
#include <random>
#include <stdexcept>
#include <utility>

#include "capture/launch.h"
#include "capture/report.h"
#include "format/trace_header.h"

namespace glfathom::capture {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto kProgressInterval = 250ms;
// How long a process has to end by itself before it is asked to, and then before it is killed.
constexpr auto kGrace = 500ms;
constexpr auto kTimeToQuit = 3s;
// How long what a launcher left running in the background has to make its first GL call.
constexpr auto kTimeToStart = 10s;

struct Connection {
  int socket;  // negative once closed
  Report report;
  std::optional<Clock::time_point> asked_ending_at;
};

class Session {
 public:
  Session() : name_("glfathom-" + std::to_string(getpid()) + '-' + std::to_string(std::random_device()())) {
    sigset_t handled;
    sigemptyset(&handled);
    for (const int signal : {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&handled, signal);
    std::signal(SIGCHLD, SIG_DFL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    sigprocmask(SIG_BLOCK, &handled, &original_mask_);
    signals_ = signalfd(-1, &handled, SFD_CLOEXEC | SFD_NONBLOCK);
    listener_ = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    const sockaddr_un address = session_address(name_);
    if (signals_ < 0 || bind(listener_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
        listen(listener_, SOMAXCONN) != 0) {
      throw std::runtime_error(std::string("cannot listen for recorders: ") + std::strerror(errno));
    }
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() {
    close(listener_);
    close(signals_);
    sigprocmask(SIG_SETMASK, &original_mask_, nullptr);
  }

  SessionResult run(const Request& request, const std::function<void(uint64_t, uint64_t)>& progress) {
    const Launcher launcher;
    child_ = launcher.start(request, name_, original_mask_);
    Clock::time_point next_progress = Clock::now() + kProgressInterval;
    while (!is_over()) {
      wait_for_news();
      take_signals();
      reap();
      accept_recorders();
      for (Connection& connection : connections_) serve(connection);
      enforce_stop();
      if (Clock::now() >= next_progress) {
        show(progress);
        next_progress = Clock::now() + kProgressInterval;
      }
    }
    show(progress);
    return result(*ending_);
  }

 private:
  bool is_over() const {
    if (!ending_) return false;
    if (connections_.empty()) return !has_orphans_ || stop_began_ || Clock::now() - ended_at_ > kTimeToStart;
    return std::ranges::none_of(connections_, [](const Connection& each) { return each.socket >= 0; });
  }

  void wait_for_news() const {
    std::vector<pollfd> watched{{signals_, POLLIN, 0}, {listener_, POLLIN, 0}};
    for (const Connection& connection : connections_) watched.push_back({connection.socket, POLLIN, 0});
    poll(watched.data(), watched.size(), 100);
  }

  void take_signals() {
    signalfd_siginfo signal{};
    while (read(signals_, &signal, sizeof signal) > 0) {
      if (signal.ssi_signo == SIGCHLD) continue;
      // What the terminal sends has reached the program too, and it may have its own use for it.
      if (signal.ssi_code != SI_KERNEL) send_to_programs(static_cast<int>(signal.ssi_signo));
      if (signal.ssi_code != SI_KERNEL || ++terminal_signals_ > 1) begin_stop();
    }
  }

  void reap() {
    using Kind = format::Ending::Kind;
    int status = 0;
    pid_t process = 0;
    while ((process = waitpid(-1, &status, WNOHANG)) > 0) {
      if (process != child_) continue;
      ending_ = WIFSIGNALED(status) ? format::Ending{Kind::Signal, WTERMSIG(status)}
                                    : format::Ending{Kind::Exit, WEXITSTATUS(status)};
      ended_at_ = Clock::now();
    }
    has_orphans_ = process == 0;
  }

  void accept_recorders() {
    for (int socket = 0; (socket = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC)) >= 0;) {
      ucred peer{};
      socklen_t size = sizeof peer;
      if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0 || peer.uid != geteuid()) {
        close(socket);
        continue;
      }
      const auto place = static_cast<uint32_t>(connections_.size());
      send(socket, &place, sizeof place, MSG_NOSIGNAL);
      connections_.push_back({socket});
    }
  }

  void serve(Connection& connection) {
    while (connection.socket >= 0) {
      Report report;
      const ssize_t size = recv(connection.socket, &report, sizeof report, MSG_DONTWAIT);
      if (size < 0 && errno == EAGAIN) break;
      if (size != sizeof report) {
        close(std::exchange(connection.socket, -1));
      } else if (report.state == Report::State::Failed) {
        connection.report.state = report.state;
      } else {
        connection.report = report;
        if (report.state == Report::State::AwaitsEnding) connection.asked_ending_at = Clock::now();
        if (report.state == Report::State::ReachedFrameLimit) begin_stop();
      }
    }
    if (!connection.asked_ending_at) return;
    // A process that has called exec lives on, and its trace ends without a status.
    const bool is_child = connection.report.program == child_;
    if (is_child && !ending_ && Clock::now() - *connection.asked_ending_at < kTimeToQuit) return;
    const format::Ending ending = is_child ? ending_.value_or(format::Ending{}) : format::Ending{};
    send(connection.socket, &ending, sizeof ending, MSG_NOSIGNAL);
    connection.asked_ending_at.reset();
  }

  void send_to_programs(int signal) const {
    if (!ending_) kill(child_, signal);
    for (const Connection& connection : connections_) {
      const Report& report = connection.report;
      if (connection.socket >= 0 && report.state == Report::State::Recording && report.program > 0 &&
          report.program != child_) {
        kill(report.program, signal);
      }
    }
  }

  void begin_stop() {
    if (!stop_began_) stop_began_ = Clock::now();
  }

  void enforce_stop() {
    if (!stop_began_) return;
    const Clock::duration waited = Clock::now() - *stop_began_;
    if (waited >= kGrace && !std::exchange(asked_to_quit_, true)) send_to_programs(SIGTERM);
    if (waited >= kGrace + kTimeToQuit) send_to_programs(SIGKILL);
  }

  void show(const std::function<void(uint64_t, uint64_t)>& progress) const {
    uint64_t frames = 0, calls = 0;
    for (const Connection& connection : connections_) {
      frames += connection.report.frames;
      calls += connection.report.calls;
    }
    progress(frames, calls);
  }

  SessionResult result(format::Ending ending) const {
    SessionResult result{ending.kind == format::Ending::Kind::Signal ? 128 + ending.code : ending.code};
    for (const Connection& connection : connections_) {
      const Report& report = connection.report;
      const bool limited = report.state == Report::State::ReachedFrameLimit;
      result.reached_frame_limit |= limited;
      result.recordings.push_back({std::string(report.path, strnlen(report.path, sizeof report.path)),
                                   report.frames, report.calls,
                                   limited || report.state == Report::State::Finished});
    }
    return result;
  }

  std::string name_;
  sigset_t original_mask_{};
  int signals_ = -1, listener_ = -1;
  pid_t child_ = -1;
  std::optional<format::Ending> ending_;
  Clock::time_point ended_at_;
  bool has_orphans_ = false;
  std::vector<Connection> connections_;
  std::optional<Clock::time_point> stop_began_;
  bool asked_to_quit_ = false;
  int terminal_signals_ = 0;
};

}  // namespace

SessionResult run_session(const Request& request, const std::function<void(uint64_t, uint64_t)>& progress) {
  return Session().run(request, progress);
}

}  // namespace glfathom::capture
