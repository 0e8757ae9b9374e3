// The time that a program reads with --fixed-clock. It advances by a fixed step each frame, and further
// only for a thread that is plainly waiting for it to pass.
#pragma once

#include <cstdint>
#include <ctime>
#include <optional>

namespace glfathom::capture {

inline constexpr int64_t kNanosecondsInSecond = 1'000'000'000;

inline int64_t nanoseconds_of(const timespec& time) {
  constexpr time_t kForever = time_t{1} << 32;
  return (time.tv_sec < kForever ? time.tv_sec : kForever) * kNanosecondsInSecond + time.tv_nsec;
}
inline timespec timespec_of(int64_t nanoseconds) {
  return {nanoseconds / kNanosecondsInSecond, nanoseconds % kNanosecondsInSecond};
}

void start_fixed_clock();
void advance_fixed_clock();

// False without --fixed-clock, and for the driver, whose waits and timestamps need the real time.
bool sees_fixed_clock(const void* caller);

// Nothing for a clock that stays real, such as one of processor time.
std::optional<int64_t> read_fixed_clock(clockid_t clock);
// How long it is until a deadline, by whichever clock the deadline came from.
int64_t time_until(const timespec& deadline, clockid_t clock);
int64_t read_real_clock(clockid_t clock);

void note_sleep(int64_t nanoseconds);
void note_timeout(int64_t nanoseconds);

}  // namespace glfathom::capture
