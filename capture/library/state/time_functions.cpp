// The C library's clocks and waits. Without --fixed-clock each only passes the call on.
#undef _FORTIFY_SOURCE

#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/time.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "capture/library/core/symbols.h"
#include "capture/library/state/fixed_clock.h"

#define IS_FIXED() sees_fixed_clock(__builtin_return_address(0))

using namespace glfathom::capture;

namespace {

constexpr int64_t kMicrosecond = 1000, kMillisecond = 1'000'000;

// Each of these returns zero when the whole time has passed.
int after_sleep(bool fixed, int result, int64_t nanoseconds) {
  if (fixed && result == 0 && nanoseconds > 0) note_sleep(nanoseconds);
  return result;
}

// Moves a deadline from the fixed clock to the real one.
template <typename Wait>
int wait_until(clockid_t clock, const timespec& deadline, Wait wait) {
  const int64_t duration = time_until(deadline, clock);
  const timespec real_deadline = timespec_of(read_real_clock(clock) + duration);
  const int result = wait(&real_deadline);
  if (result == ETIMEDOUT || (result < 0 && errno == ETIMEDOUT)) note_timeout(duration);
  return result;
}

// A condition variable does not tell its clock, but the two are decades apart.
clockid_t clock_of(const timespec& deadline) {
  constexpr time_t kThirtyYears = 946'080'000;
  return deadline.tv_sec > kThirtyYears ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

int clock_gettime(clockid_t clock, timespec* time) noexcept {
  const std::optional<int64_t> fixed = IS_FIXED() ? read_fixed_clock(clock) : std::nullopt;
  if (!fixed) return GLFATHOM_CACHED_NEXT(clock_gettime)(clock, time);
  *time = timespec_of(*fixed);
  return 0;
}

int gettimeofday(timeval* time, void* zone) noexcept {
  // The header says that `time` is never null, but a caller that wants only the zone passes that.
  timeval* volatile wanted = time;
  const int result = GLFATHOM_CACHED_NEXT(gettimeofday)(wanted, zone);
  if (wanted == nullptr || !IS_FIXED()) return result;
  const timespec fixed = timespec_of(read_fixed_clock(CLOCK_REALTIME).value_or(0));
  *time = {fixed.tv_sec, fixed.tv_nsec / kMicrosecond};
  return result;
}

time_t time(time_t* result) noexcept {
  if (!IS_FIXED()) return GLFATHOM_CACHED_NEXT(time)(result);
  const time_t seconds = read_fixed_clock(CLOCK_REALTIME).value_or(0) / kNanosecondsInSecond;
  if (result != nullptr) *result = seconds;
  return seconds;
}

int nanosleep(const timespec* duration, timespec* left) {
  const bool fixed = duration != nullptr && IS_FIXED();
  const int64_t nanoseconds = fixed ? nanoseconds_of(*duration) : 0;
  return after_sleep(fixed, GLFATHOM_CACHED_NEXT(nanosleep)(duration, left), nanoseconds);
}

int clock_nanosleep(clockid_t clock, int flags, const timespec* time, timespec* left) {
  const auto next = GLFATHOM_CACHED_NEXT(clock_nanosleep);
  if (time == nullptr || !IS_FIXED()) return next(clock, flags, time, left);
  const bool absolute = (flags & TIMER_ABSTIME) != 0;
  const timespec duration = absolute ? timespec_of(time_until(*time, clock)) : *time;
  return after_sleep(true, next(clock, 0, &duration, absolute ? nullptr : left), nanoseconds_of(duration));
}

int usleep(useconds_t microseconds) {
  return after_sleep(IS_FIXED(), GLFATHOM_CACHED_NEXT(usleep)(microseconds), microseconds * kMicrosecond);
}

unsigned sleep(unsigned seconds) {
  return after_sleep(IS_FIXED(), static_cast<int>(GLFATHOM_CACHED_NEXT(sleep)(seconds)),
                     seconds * kNanosecondsInSecond);
}

int poll(pollfd* files, nfds_t count, int milliseconds) {
  return after_sleep(IS_FIXED(), GLFATHOM_CACHED_NEXT(poll)(files, count, milliseconds),
                     milliseconds * kMillisecond);
}

int ppoll(pollfd* files, nfds_t count, const timespec* timeout, const sigset_t* mask) {
  const bool fixed = timeout != nullptr && IS_FIXED();
  return after_sleep(fixed, GLFATHOM_CACHED_NEXT(ppoll)(files, count, timeout, mask),
                     fixed ? nanoseconds_of(*timeout) : 0);
}

int epoll_wait(int set, epoll_event* events, int capacity, int milliseconds) {
  return after_sleep(IS_FIXED(), GLFATHOM_CACHED_NEXT(epoll_wait)(set, events, capacity, milliseconds),
                     milliseconds * kMillisecond);
}

int select(int count, fd_set* reads, fd_set* writes, fd_set* errors, timeval* timeout) {
  const bool fixed = timeout != nullptr && IS_FIXED();
  const int64_t nanoseconds = fixed ? nanoseconds_of({timeout->tv_sec, timeout->tv_usec * kMicrosecond}) : 0;
  return after_sleep(fixed, GLFATHOM_CACHED_NEXT(select)(count, reads, writes, errors, timeout), nanoseconds);
}

int pthread_cond_timedwait(pthread_cond_t* condition, pthread_mutex_t* mutex, const timespec* deadline) {
  const auto wait = [&](const timespec* time) {
    return GLFATHOM_CACHED_NEXT(pthread_cond_timedwait)(condition, mutex, time);
  };
  return IS_FIXED() ? wait_until(clock_of(*deadline), *deadline, wait) : wait(deadline);
}

int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
                           const timespec* deadline) {
  const auto wait = [&](const timespec* time) {
    return GLFATHOM_CACHED_NEXT(pthread_cond_clockwait)(condition, mutex, clock, time);
  };
  return IS_FIXED() ? wait_until(clock, *deadline, wait) : wait(deadline);
}

int pthread_mutex_timedlock(pthread_mutex_t* mutex, const timespec* deadline) noexcept {
  const auto wait = [&](const timespec* time) {
    return GLFATHOM_CACHED_NEXT(pthread_mutex_timedlock)(mutex, time);
  };
  return IS_FIXED() ? wait_until(CLOCK_REALTIME, *deadline, wait) : wait(deadline);
}

int sem_timedwait(sem_t* semaphore, const timespec* deadline) {
  const auto wait = [&](const timespec* time) {
    return GLFATHOM_CACHED_NEXT(sem_timedwait)(semaphore, time);
  };
  return IS_FIXED() ? wait_until(CLOCK_REALTIME, *deadline, wait) : wait(deadline);
}

int sem_clockwait(sem_t* semaphore, clockid_t clock, const timespec* deadline) {
  const auto wait = [&](const timespec* time) {
    return GLFATHOM_CACHED_NEXT(sem_clockwait)(semaphore, clock, time);
  };
  return IS_FIXED() ? wait_until(clock, *deadline, wait) : wait(deadline);
}

}  // extern "C"
#pragma GCC visibility pop
