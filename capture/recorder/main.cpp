// glfathom-recorder OUTPUT FRAMES SESSION: drains one process's ring into a trace. The preloaded library
// starts it, with the ring's memory as an open descriptor.
#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "capture/recorder/assembler.h"
#include "capture/recorder/output.h"
#include "capture/recorder/session_link.h"

namespace glfathom::capture {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto kFlushInterval = 2s;
constexpr auto kReportInterval = 200ms;
constexpr long kNapMilliseconds = 10;
constexpr uint64_t kWordsInBatch = (uint64_t{256} << 10) / sizeof(uint64_t);

// The program's lock on the memory tells whether it lives. Testing that takes a second opening of the file.
class SharedRing {
 public:
  SharedRing() {
    file_ = open(("/proc/self/fd/" + std::to_string(kRingDescriptor)).c_str(), O_RDWR | O_CLOEXEC);
    close(kRingDescriptor);
    struct stat status {};
    if (fstat(file_, &status) == 0 && status.st_size == sizeof(Ring)) {
      memory_ = mmap(nullptr, sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED, file_, 0);
    }
    if (memory_ == MAP_FAILED)
      throw std::runtime_error(
          "the recorder is for libglfathom-capture.so to start; see 'glfathom capture --help'");
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(&ring().recorder_alive, &attributes);
    pthread_mutex_lock(&ring().recorder_alive);
  }
  SharedRing(const SharedRing&) = delete;
  SharedRing& operator=(const SharedRing&) = delete;
  ~SharedRing() {
    ring().recorder_state = RecorderState::Stopped;
    wake(ring().program_sleeps);
  }

  Ring& ring() const { return *static_cast<Ring*>(memory_); }
  bool program_has_ended() const {
    return ring().program_state != ProgramState::Running || flock(file_, LOCK_SH | LOCK_NB) == 0;
  }

 private:
  int file_;
  void* memory_ = MAP_FAILED;
};

// Compresses hard while that takes a small share of one processor, and quickly when it does not.
class Effort {
 public:
  int level(uint64_t backlog) {
    constexpr int kLevels[] = {1, 3, 6, 9, 12};
    const Clock::time_point now = Clock::now();
    if (now - measured_at_ >= 2 * kFlushInterval || (now - measured_at_ >= 250ms && share(now) > 0.5)) {
      const double used = share(now);
      if (used > 0.1 && step_ > 0) step_ = used > 0.5 ? 0 : step_ - 1;
      if (used < 0.03 && step_ + 1 < std::size(kLevels)) ++step_;
      measured_at_ = now;
      processor_time_ = std::clock();
    }
    return kLevels[backlog > kRingWords / 2 ? 0 : step_];
  }

 private:
  double share(Clock::time_point now) const {
    return static_cast<double>(std::clock() - processor_time_) / CLOCKS_PER_SEC /
           std::chrono::duration<double>(now - measured_at_).count();
  }

  size_t step_ = 3;
  Clock::time_point measured_at_ = Clock::now();
  std::clock_t processor_time_ = std::clock();
};

class Recorder {
 public:
  Recorder(const SharedRing& shared, const SessionLink& session, const std::string& path,
           uint64_t frame_limit)
      : shared_(shared),
        ring_(shared.ring()),
        session_(session),
        frame_limit_(frame_limit),
        output_(create_output(path, session.place(), ring_.program)),
        assembler_(ring_, *output_.writer, frame_limit) {}

  void run() {
    ring_.recorder_state = RecorderState::Running;
    session_.send(report(Report::State::Recording));
    // This tells the program to go on.
    dup2(STDIN_FILENO, STDOUT_FILENO);
    while (!shared_.program_has_ended()) {
      if (drain() < kWordsInBatch) {
        keep_house();
        sleep_on(ring_.recorder_sleeps, kNapMilliseconds);
      }
    }
    drain();
    finish();
  }

 private:
  uint64_t drain() {
    const uint64_t begin = position_, end = ring_.written.load(std::memory_order_acquire);
    if (end - begin > kRingWords)
      throw std::runtime_error("the program has overwritten the memory that holds its calls");
    while (position_ < end) {
      output_.writer->set_compression_level(
          effort_.level(ring_.written.load(std::memory_order_relaxed) - position_));
      position_ = assembler_.consume(position_, std::min(end, position_ + kWordsInBatch));
      ring_.read.store(position_, std::memory_order_release);
      if (ring_.written.load(std::memory_order_relaxed) - position_ < kRingWords * 3 / 4)
        wake(ring_.program_sleeps);
      keep_house();
    }
    assembler_.settle();
    return end - begin;
  }

  void keep_house() {
    const Clock::time_point now = Clock::now();
    if (now >= next_flush_) {
      output_.writer->flush();
      next_flush_ = now + kFlushInterval;
    }
    if (now >= next_report_) {
      session_.send(report(Report::State::Recording));
      next_report_ = now + kReportInterval;
    }
  }

  void finish() {
    using Kind = format::Ending::Kind;
    assembler_.finish();
    output_.writer->flush();
    const bool limited =
        frame_limit_ != 0 && assembler_.frames() >= frame_limit_ &&
        (assembler_.frames() > frame_limit_ || ring_.program_state == ProgramState::ReachedFrameLimit);
    const format::Ending ending = limited ? format::Ending{Kind::FrameLimit}
                                  : ring_.program_state == ProgramState::Exited
                                      ? format::Ending{Kind::Exit, ring_.exit_status}
                                      : session_.ask_ending(report(Report::State::Recording));
    output_.writer->finish(ending);
    Report last = report(limited ? Report::State::ReachedFrameLimit : Report::State::Finished);
    if (limited && !assembler_.has_swapped()) {
      last.calls = keep_first_frames(output_.path, frame_limit_);
      last.frames = frame_limit_;
    }
    session_.send(last);
  }

  Report report(Report::State state) const {
    Report result{state, ring_.program, assembler_.frames(), output_.writer->call_count()};
    output_.path.copy(result.path, sizeof result.path - 1);
    return result;
  }

  const SharedRing& shared_;
  Ring& ring_;
  const SessionLink& session_;
  uint64_t frame_limit_;
  Output output_;
  Assembler assembler_;
  Effort effort_;
  uint64_t position_ = 0;
  Clock::time_point next_flush_ = Clock::now() + kFlushInterval, next_report_ = Clock::now();
};

// Drops what the program passed on: its descriptors and its signal mask.
void detach() {
  closefrom(kRingDescriptor + 1);
  close(STDIN_FILENO);
  open("/dev/null", O_RDWR);
  if (fcntl(STDERR_FILENO, F_GETFD) < 0) dup2(STDIN_FILENO, STDERR_FILENO);
  for (const int signal : {SIGPIPE, SIGXFSZ, SIGINT, SIGHUP}) std::signal(signal, SIG_IGN);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
}

int record(const std::string& path, uint64_t frame_limit, const std::string& session_name) {
  const SharedRing shared;
  const SessionLink session(session_name);
  try {
    Recorder(shared, session, path, frame_limit).run();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "glfathom: %s; the program runs on without being recorded\n", error.what());
    session.send({Report::State::Failed});
    return 1;
  }
}

}  // namespace
}  // namespace glfathom::capture

int main(int argc, char** argv) {
  try {
    if (argc != 4) throw std::runtime_error("the recorder is not run by hand; see 'glfathom capture --help'");
    glfathom::capture::detach();
    return glfathom::capture::record(argv[1], std::strtoull(argv[2], nullptr, 10), argv[3]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "glfathom: %s\n", error.what());
    return 2;
  }
}
