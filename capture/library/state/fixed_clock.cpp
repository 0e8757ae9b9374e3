#include "capture/library/state/fixed_clock.h"

#include <algorithm>
#include <cstring>

#include "capture/library/core/call.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/core/symbols.h"

namespace glfathom::capture {
namespace {

constexpr int64_t kStep = 16'666'667;
// Both lie in the past, so a wait that is not translated ends early instead of hanging.
constexpr int64_t kMonotonicStart = kNanosecondsInSecond;
constexpr int64_t kCalendarStart = 1'577'836'800 * kNanosecondsInSecond;  // 1 January 2020

// A thread that reads the time this often in one frame is spinning on it.
constexpr uint64_t kReadsBeforeSpinning = 2000;
constexpr int64_t kStepWhileSpinning = 5000;
// One that reads it repeatedly while no GL call is made for this long waits in some way that we do not see.
constexpr int64_t kLongestStandstill = 3 * kNanosecondsInSecond;
constexpr uint64_t kReadsInStandstill = 5;

constinit bool started = false;
constinit std::atomic<int64_t> frame_time = 0;

// What one thread's waiting has gained, which no other thread sees until this one ends a frame.
struct ThreadClock {
  enum class Owner : uint8_t { Unknown, Program, Driver } owner = Owner::Unknown;
  int64_t earliest = 0;

  int64_t frame = -1;  // the frame_time to which the rest applies
  uint64_t reads = 0, reads_at_last_sleep = 0;
  bool has_slept = false;
  uint64_t calls_position = 0, still_reads = 0;
  int64_t still_since = 0, last_real_time = 0;

  int64_t now() {
    const int64_t time = frame_time.load(std::memory_order_relaxed);
    if (std::exchange(frame, time) != time) {
      reads = still_reads = 0;
      has_slept = false;
    }
    return std::max(time, earliest);
  }
  void advance(int64_t nanoseconds) { earliest = now() + nanoseconds; }
};
constinit thread_local ThreadClock thread_clock;

std::optional<int64_t> start_of(clockid_t clock) {
  switch (clock) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
    case CLOCK_TAI: return kCalendarStart;
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_BOOTTIME: return kMonotonicStart;
    default: return {};
  }
}

bool is_in_driver(const void* code) {
  const char* path = object_holding(code);
  return path != nullptr &&
         std::ranges::any_of(std::initializer_list<const char*>{"_dri.so", "libgallium", "_mesa.so",
                                                                "libnvidia", "_nvidia.so"},
                             [path](const char* part) { return std::strstr(path, part) != nullptr; });
}

void end_any_standstill(ThreadClock& clock) {
  const Ring* ring = thread_number != kUnnumbered ? ring_writer.ring : nullptr;
  const uint64_t position = ring != nullptr ? ring->written.load(std::memory_order_relaxed) : 0;
  const int64_t real_time = read_real_clock(CLOCK_MONOTONIC);
  if (std::exchange(clock.calls_position, position) != position) clock.still_reads = 0;
  if (clock.still_reads++ == 0) clock.still_since = real_time;
  if (clock.still_reads > kReadsInStandstill &&
      clock.last_real_time - clock.still_since > kLongestStandstill) {
    clock.advance(real_time - clock.last_real_time);
  }
  clock.last_real_time = real_time;
}

}  // namespace

void start_fixed_clock() { started = true; }

void advance_fixed_clock() {
  if (started) frame_time = thread_clock.now() + kStep;
}

bool sees_fixed_clock(const void* caller) {
  using Owner = ThreadClock::Owner;
  if (!started || inside_call()) return false;
  if (thread_clock.owner == Owner::Unknown) {
    thread_clock.owner = gettid() != getpid() && is_in_driver(caller) ? Owner::Driver : Owner::Program;
  }
  return thread_clock.owner == Owner::Program;
}

std::optional<int64_t> read_fixed_clock(clockid_t clock) {
  const std::optional<int64_t> start = start_of(clock);
  if (!start) return {};
  thread_clock.now();
  if (++thread_clock.reads > kReadsBeforeSpinning) thread_clock.advance(kStepWhileSpinning);
  end_any_standstill(thread_clock);
  return *start + thread_clock.now();
}

int64_t time_until(const timespec& deadline, clockid_t clock) {
  const int64_t time = nanoseconds_of(deadline);
  const std::optional<int64_t> start = start_of(clock);
  return std::max<int64_t>(time - (start ? *start + thread_clock.now() : read_real_clock(clock)), 0);
}

int64_t read_real_clock(clockid_t clock) {
  timespec time{};
  GLFATHOM_CACHED_NEXT(clock_gettime)(clock, &time);
  return nanoseconds_of(time);
}

// One sleep in a frame only paces it. Another, after a look at the clock, is waiting for the clock.
void note_sleep(int64_t nanoseconds) {
  ThreadClock& clock = thread_clock;
  clock.now();
  if (clock.has_slept && clock.reads > clock.reads_at_last_sleep) note_timeout(nanoseconds);
  clock.has_slept = true;
  clock.reads_at_last_sleep = clock.reads;
}

void note_timeout(int64_t nanoseconds) {
  thread_clock.advance(nanoseconds);
  thread_clock.still_reads = 0;
}

}  // namespace glfathom::capture
