#include "capture/library/core/ring_writer.h"

#include <linux/membarrier.h>
#include <sched.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "capture/library/core/process.h"
#include "capture/library/core/recorder_launch.h"

namespace glfathom::capture {
namespace {

constexpr size_t kWordsBetweenWakes = (size_t{1} << 20) / sizeof(uint64_t);
constexpr long kPatienceMilliseconds = 10;

constinit std::mutex joining, writing;
constinit uint32_t thread_count = 0;

long membarrier(int command) { return syscall(SYS_membarrier, command, 0, 0); }

void share_ring() {
  if (ring_writer.shared.exchange(true)) return;
  // After the barrier the first thread either has seen the flag, or is seen to be writing.
  membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED);
  membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED);
  while (ring_writer.first_thread_writes.load()) sched_yield();
}

void start() {
  if (settings().output.empty()) {
    tell_user("nothing is recorded, since GLFATHOM_OUTPUT is not set");
  } else {
    ring_writer.ring = launch_recorder();
  }
  ring_writer.stopped = ring_writer.ring == nullptr;
  const long barriers = membarrier(MEMBARRIER_CMD_QUERY);
  ring_writer.shared = barriers < 0 || (barriers & MEMBARRIER_CMD_PRIVATE_EXPEDITED) == 0;
}

void wait_until_free(uint64_t end) {
  Ring& ring = *ring_writer.ring;
  wake(ring.recorder_sleeps);
  while (end > ring.read.load(std::memory_order_acquire) + kRingWords) {
    check_recorder();
    if (ring_writer.stopped) return;
    sleep_on(ring.program_sleeps, kPatienceMilliseconds);
  }
}

void write_fragment(const Item& item, size_t size, const void* bytes, size_t bytes_here) {
  const Record record(item.kind, 0, item.index, kItemHeaderWords + words_for(bytes_here));
  const ItemHeader header{size, bytes_here, item.first, item.second};
  std::memcpy(record.body(), &header, sizeof header);
  if (bytes != nullptr) {
    std::memcpy(record.body() + kItemHeaderWords, bytes, bytes_here);
  } else {
    std::memset(record.body() + kItemHeaderWords, 0, bytes_here);
  }
}

}  // namespace

bool join_recording() {
  const KeepErrno keep;
  const std::lock_guard lock(joining);
  if (thread_count == 0) {
    start();
  } else {
    share_ring();
  }
  thread_number = thread_count++;
  return !ring_writer.stopped;
}

void check_recorder() {
  Ring& ring = *ring_writer.ring;
  if (ring_writer.stopped) return;
  if (ring.recorder_state == RecorderState::Stopped) {
    ring_writer.stopped = true;  // it has told the user why
  } else if (pthread_mutex_trylock(&ring.recorder_alive) != EBUSY && !ring_writer.stopped.exchange(true) &&
             ring.recorder_state != RecorderState::Stopped) {
    tell_user("the recorder has died; the program runs on, and the trace ends here");
  }
}

void end_recording(ProgramState state, int exit_status) {
  Ring* ring = ring_writer.ring;
  if (ring == nullptr || ring->program != getpid()) return;
  ring->exit_status = exit_status;
  ring->program_state = state;
  // With nobody else to wait for the recorder, the trace must be whole by the time the program has ended.
  do {
    wake(ring->recorder_sleeps);
    check_recorder();
    if (!ring_writer.stopped) sleep_on(ring->program_sleeps, kPatienceMilliseconds);
  } while (!ring_writer.stopped);
}

void forget_recording() {
  std::construct_at(&ring_writer);
  std::construct_at(&joining);
  std::construct_at(&writing);
  thread_count = 0;
  thread_number = kUnnumbered;
}

void Record::lock() {
  if (thread_number == 0) ring_writer.first_thread_writes.store(false, std::memory_order_release);
  writing.lock();
}

void Record::unlock() { writing.unlock(); }

void Record::make_room(size_t words) {
  const KeepErrno keep;
  RingWriter& writer = ring_writer;
  if (const size_t left = kRingWords - writer.position % kRingWords; left < words) {
    wait_until_free(writer.position + left);
    writer.ring->words[kRingWords - left] = header_word(RecordKind::Wrap, 0, 0, 0);
    writer.position += left;
  }
  const uint64_t ring_end = writer.position - writer.position % kRingWords + kRingWords;
  writer.limit = std::min(ring_end, writer.position + kWordsBetweenWakes);
  wait_until_free(writer.limit);
}

void write_item(const Item& item, const void* bytes, size_t size) {
  const size_t first = std::min(size, kLargestFragment);
  write_fragment(item, size, bytes, first);
  if (first < size) append_to_item(static_cast<const std::byte*>(bytes) + first, size - first);
}

void begin_item(const Item& item, size_t size) { write_fragment(item, size, nullptr, 0); }

void append_to_item(const void* bytes, size_t size) {
  for (size_t done = 0; done < size; done += kLargestFragment) {
    write_fragment({RecordKind::Fragment}, 0,
                   bytes != nullptr ? static_cast<const std::byte*>(bytes) + done : nullptr,
                   std::min(size - done, kLargestFragment));
  }
}

}  // namespace glfathom::capture
