// The program's end of the ring: starts the recorder on first use, and appends records for any thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "capture/ring.h"

namespace glfathom::capture {

inline constexpr uint32_t kUnnumbered = ~0U;
inline constinit thread_local uint32_t thread_number = kUnnumbered;

struct RingWriter {
  Ring* ring = nullptr;
  uint64_t position = 0;
  uint64_t limit = 0;  // up to which there is room without asking
  // Until a second thread calls GL, the first takes no lock, and only says when it is writing.
  std::atomic<bool> shared = false, first_thread_writes = false;
  std::atomic<bool> stopped = false;
};
inline constinit RingWriter ring_writer;

bool join_recording();
// Whether this thread's calls are to be recorded.
inline bool is_recording() {
  return !ring_writer.stopped.load(std::memory_order_relaxed) &&
         (thread_number != kUnnumbered || join_recording());
}

void check_recorder();  // stops recording, and says so, if it has died
void end_recording(ProgramState state, int exit_status);
void forget_recording();  // in the child of a fork

// Room for one record, which the recorder sees once this is destroyed. It waits while the ring is full.
class Record {
 public:
  Record(RecordKind kind, uint8_t word_count, uint16_t index, size_t body_words) : size_(1 + body_words) {
    RingWriter& writer = ring_writer;
    if (thread_number == 0) writer.first_thread_writes.store(true, std::memory_order_relaxed);
    std::atomic_signal_fence(std::memory_order_seq_cst);
    locked_ = writer.shared.load(std::memory_order_relaxed);
    if (locked_) [[unlikely]]
      lock();
    if (writer.position + size_ > writer.limit) [[unlikely]]
      make_room(size_);
    words_ = writer.ring->words + writer.position % kRingWords;
    __builtin_prefetch(writer.ring->words + (writer.position + kPrefetchWords) % kRingWords, 1);
    words_[0] = header_word(kind, word_count, index, thread_number);
  }
  Record(const Record&) = delete;
  Record& operator=(const Record&) = delete;
  ~Record() {
    RingWriter& writer = ring_writer;
    writer.position += size_;
    writer.ring->written.store(writer.position, std::memory_order_release);
    if (locked_) [[unlikely]] {
      unlock();
    } else {
      writer.first_thread_writes.store(false, std::memory_order_release);
    }
  }

  uint64_t* body() const { return words_ + 1; }

 private:
  static void lock();
  static void unlock();
  static void make_room(size_t words);

  size_t size_;
  bool locked_;
  uint64_t* words_;
};

// As Record, for the first thread while it is alone and has room at hand. Null otherwise.
[[gnu::always_inline]] inline uint64_t* begin_sole_record(size_t words) {
  RingWriter& writer = ring_writer;
  if (thread_number != 0 || writer.stopped.load(std::memory_order_relaxed)) return nullptr;
  writer.first_thread_writes.store(true, std::memory_order_relaxed);
  std::atomic_signal_fence(std::memory_order_seq_cst);
  if (writer.shared.load(std::memory_order_relaxed) || writer.position + words > writer.limit) [[unlikely]] {
    writer.first_thread_writes.store(false, std::memory_order_release);
    return nullptr;
  }
  uint64_t* place = writer.ring->words + writer.position % kRingWords;
  __builtin_prefetch(place + kPrefetchWords, 1);
  return place;
}

[[gnu::always_inline]] inline void end_sole_record(size_t words) {
  RingWriter& writer = ring_writer;
  writer.ring->written.store(writer.position += words, std::memory_order_release);
  writer.first_thread_writes.store(false, std::memory_order_release);
}

struct Item {
  RecordKind kind;
  uint16_t index = 0;
  uint64_t first = 0, second = 0;
};

// Adds an item to the thread's current call. The recorder drops one that gets fewer than `size` bytes.
void write_item(const Item& item, const void* bytes, size_t size);
inline void write_item(const Item& item, std::string_view text = {}) {
  write_item(item, text.data(), text.size());
}
void begin_item(const Item& item, size_t size);
void append_to_item(const void* bytes, size_t size);  // null gives zeros

}  // namespace glfathom::capture
