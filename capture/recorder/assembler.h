// Puts the ring's records together into calls, and writes them in an order that can be replayed.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "capture/recorder/open_call.h"
#include "capture/ring.h"
#include "format/trace_writer.h"

namespace glfathom::capture {

// A call takes its place in the trace when it returns. Members throw std::runtime_error if the program
// has overwritten the ring, and format::TraceError if the file cannot be written.
class Assembler {
 public:
  Assembler(const Ring& ring, format::TraceWriter& writer, uint64_t frame_limit);

  // Takes the records from `position` on, up to `end` or a little beyond. Returns where it stopped.
  uint64_t consume(uint64_t position, uint64_t end);
  void settle();  // writes the first thread's last call, if it has returned by now
  void finish();  // writes the calls that never returned

  uint64_t frames() const { return swaps_ > 0 ? swaps_ : flushes_; }
  bool has_swapped() const { return swaps_ > 0; }

 private:
  struct Traits {
    const format::FunctionInfo* function;
    bool swaps, flushes, deletes;
  };
  struct Thread {
    uint32_t number = 0, context = 0;
    bool open = false;
    uint64_t opened_at = 0;
    OpenCall call;
  };

  // Other threads run on for a moment after the last frame.
  bool has_all_frames() const { return swaps_ == frame_limit_ && frame_limit_ != 0; }
  const Traits& traits_of(uint16_t function) const;
  Thread& thread_of(uint32_t number);
  uint64_t consume_plain_calls(uint64_t position, uint64_t end);
  size_t consume_record(uint64_t position);
  void close(Thread& thread, uint8_t flags = 0);
  void write(const format::Call& call, const Traits& traits);

  const Ring& ring_;
  format::TraceWriter& writer_;
  uint64_t frame_limit_;
  std::vector<Traits> traits_;
  std::vector<int16_t> plain_widths_;  // -1 for a function that has pointers or a result, or ends a frame
  format::PlainCalls plain_calls_;
  Thread first_thread_;
  std::unordered_map<uint32_t, Thread> other_threads_;
  std::vector<Thread*> deleting_;
  uint64_t consumed_ = 0, swaps_ = 0, flushes_ = 0;
};

}  // namespace glfathom::capture
