// glfathom-recorder OUTPUT FRAMES SESSION SEGMENT: drains one process's ring into a trace. The preloaded
// library starts it.
#include <fcntl.h>
#include <sched.h>
#include <sys/shm.h>

#include <algorithm>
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
constexpr int kHastyLevel = -20;
constexpr long kNapMilliseconds = 10;
constexpr uint64_t kWordsInBatch = (uint64_t{256} << 10) / sizeof(uint64_t);

class SharedRing {
 public:
  explicit SharedRing(int segment) : segment_(segment), memory_(shmat(segment, nullptr, 0)) {
    if (reinterpret_cast<intptr_t>(memory_) == -1 || status().shm_segsz != sizeof(Ring)) {
      throw std::runtime_error("the recorder does not match the preloaded library");
    }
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
    return ring().program_state != ProgramState::Running || status().shm_nattch < 2;
  }

 private:
  shmid_ds status() const {
    shmid_ds result{};
    shmctl(segment_, IPC_STAT, &result);
    return result;
  }

  int segment_;
  void* memory_;
};

// Compresses as hard as a small share of one processor allows at the rate that calls arrive.
class Effort {
 public:
  int level(uint64_t written, uint64_t read) {
    // Past this the program may soon have to wait, so size gives way.
    if (written - read > kRingWords / 2) return kHastyLevel;
    constexpr std::pair<double, int> kLevelBelowRate[] = {
        {0.25e6, 12}, {1e6, 9}, {4e6, 6}, {20e6, 3}};  // bytes a second
    const Clock::time_point now = Clock::now();
    const std::chrono::duration<double> elapsed = std::max<Clock::duration>(now - period_start_, 10ms);
    const double rate = static_cast<double>((written - written_before_) * sizeof(uint64_t)) / elapsed.count();
    if (elapsed >= 250ms) {
      period_start_ = now;
      written_before_ = written;
      last_rate_ = rate;
    }
    // A burst, such as a program's textures, is compressed only at the next flush.
    const auto unflushed = static_cast<double>((written - flushed_) * sizeof(uint64_t));
    for (const auto& [limit, level] : kLevelBelowRate) {
      if (std::max({rate, last_rate_, unflushed / kFlushInterval.count()}) < limit) return level;
    }
    return 1;
  }

  void note_flush(uint64_t read) { flushed_ = read; }

 private:
  Clock::time_point period_start_ = Clock::now();
  uint64_t written_before_ = 0, flushed_ = 0;
  double last_rate_ = 0;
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
    // Waking from a nap then takes the processor from no thread of the program or its driver.
    const sched_param none{};
    sched_setscheduler(0, SCHED_BATCH, &none);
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
    output_.writer->set_compression_level(
        effort_.level(ring_.written.load(std::memory_order_relaxed), position_));
    const Clock::time_point now = Clock::now();
    if (now >= next_flush_) {
      output_.writer->flush();
      effort_.note_flush(position_);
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
  Clock::time_point next_flush_ = Clock::now() + kFlushInterval / 4, next_report_ = Clock::now();
};

// Drops what the program passed on: its descriptors and its signal mask.
void detach() {
  closefrom(STDERR_FILENO + 1);
  close(STDIN_FILENO);
  open("/dev/null", O_RDWR);
  if (fcntl(STDERR_FILENO, F_GETFD) < 0) dup2(STDIN_FILENO, STDERR_FILENO);
  for (const int signal : {SIGPIPE, SIGXFSZ, SIGINT, SIGHUP}) std::signal(signal, SIG_IGN);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
}

int record(const std::string& path, uint64_t frame_limit, const std::string& session_name, int segment) {
  const SharedRing shared(segment);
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
    if (argc != 5) throw std::runtime_error("the recorder is not run by hand; see 'glfathom capture --help'");
    glfathom::capture::detach();
    return glfathom::capture::record(argv[1], std::strtoull(argv[2], nullptr, 10), argv[3],
                                     std::atoi(argv[4]));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "glfathom: %s\n", error.what());
    return 2;
  }
}
