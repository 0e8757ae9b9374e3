#include "capture/library/core/call.h"

#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/state/frames.h"

namespace glfathom::capture {
namespace {

// An address, and not a depth, so that a call left by longjmp or an exception does not hide later ones.
constinit thread_local uintptr_t outermost_call = 0;

bool is_inside(const void* stack_address) {
  return reinterpret_cast<uintptr_t>(stack_address) < outermost_call;
}

void write_words(RecordKind kind, Function id, const uint64_t* words, size_t count) {
  const Record record(kind, count, static_cast<uint16_t>(id), count);
  uint64_t* body = record.body();
  for (size_t i = 0; i < count; ++i) {
    body[i] = words[i];
    // Keeps the compiler from calling memcpy for so few words.
    asm volatile("");
  }
}

}  // namespace

void* Call::enter() {
  outermost_ = !is_inside(this);
  if (outermost_) [[likely]] {
    outermost_call = reinterpret_cast<uintptr_t>(this);
    recorded_ = is_recording();
  }
  if (recorded_) [[likely]] {
    const EntryPoint& entry = kEntryPoints[static_cast<size_t>(id_)];
    write_words(RecordKind::Call, id_, words_, entry.parameter_count);
    if (entry.before != nullptr) {
      const KeepErrno keep;
      entry.before(*this);
    }
  }
  return driver_function(id_);
}

void Call::leave() {
  // A callback may have forked, and the child has no record of this call.
  if (recorded_ && thread_number != kUnnumbered) [[likely]] {
    const EntryPoint& entry = kEntryPoints[static_cast<size_t>(id_)];
    if (entry.after != nullptr) {
      const KeepErrno keep;
      entry.after(*this);
    }
    if (entry.has_result || ring_writer.shared.load(std::memory_order_relaxed)) {
      write_words(RecordKind::Return, id_, words_ + entry.parameter_count, 1);
    } else {
      Ring& ring = *ring_writer.ring;
      ring.returned.store(ring.written.load(std::memory_order_relaxed), std::memory_order_release);
    }
    if (entry.after != nullptr) end_program_if_due();
  }
  if (outermost_) outermost_call = 0;
}

void record_synthetic_call(Function id, std::initializer_list<uint64_t> values) {
  write_words(RecordKind::SyntheticCall, id, values.begin(), values.size());
}

bool inside_call() { return is_inside(__builtin_frame_address(0)); }

void record_omission(Call& call, const std::string& text) {
  write_item({RecordKind::Omission}, text);
  warn_once(call.id(), text);
}

void warn_once(Function id, const std::string& text) {
  static constinit std::atomic<bool> warned[format::kFunctionCount] = {};
  if (!warned[static_cast<size_t>(id)].exchange(true))
    tell_user(std::string(function_name(id)) + ": " + text);
}

}  // namespace glfathom::capture
