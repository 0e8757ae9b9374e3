#include "capture/library/core/call.h"

#include "capture/library/core/process.h"
#include "capture/library/state/frames.h"

namespace glfathom::capture {
namespace {

bool is_inside(const void* stack_address) {
  return reinterpret_cast<uintptr_t>(stack_address) < outermost_call;
}

[[gnu::always_inline]] inline void write_words(RecordKind kind, Function id, const uint64_t* words,
                                               size_t count) {
  const Record record(kind, count, static_cast<uint16_t>(id), count);
  uint64_t* body = record.body();
  for (size_t i = 0; i < count; ++i) {
    body[i] = words[i];
    // Keeps the compiler from calling memcpy for so few words.
    asm volatile("");
  }
}

// The rarer work stays out of line, so that the common call saves few registers.
[[gnu::noinline]] void run_hook(void (*hook)(Call&), Call& call) {
  const KeepErrno keep;
  hook(call);
}

void note_return(const EntryPoint& entry, Function id, const uint64_t* words) {
  entry.has_result ? write_return(id, words[entry.parameter_count]) : note_return_without_result(id);
}

[[gnu::noinline]] void leave_with_hook(Call& call, const EntryPoint& entry, const uint64_t* words) {
  run_hook(entry.after, call);
  note_return(entry, call.id(), words);
  end_program_if_due();
  outermost_call = 0;
}

}  // namespace

[[gnu::noinline]] void write_return(Function id, uint64_t result) {
  write_words(RecordKind::Return, id, &result, 1);
}

void Call::start_watching(const EntryPoint& entry) {
  if (accepted_uses == nullptr ||
      (!entry.is_always_watched && accepted_uses->has(enum_use(id_, words_, entry.parameter_count))))
    return;
  const KeepErrno keep;
  watched_ = watch_error();
}

void Call::stop_watching(const EntryPoint& entry) {
  const KeepErrno keep;
  accepted_ = record_error() == 0;
  if (accepted_ && !entry.is_always_watched) accepted_uses->add(enum_use(id_, words_, entry.parameter_count));
}

void* Call::enter() {
  const Function id = id_;
  if (is_inside(this)) [[unlikely]]
    return driver_function(id);
  outermost_ = true;
  outermost_call = reinterpret_cast<uintptr_t>(this);
  if (!is_recording()) [[unlikely]]
    return driver_function(id);
  recorded_ = true;
  const EntryPoint& entry = kEntryPoints[static_cast<size_t>(id)];
  write_words(RecordKind::Call, id, words_, entry.parameter_count);
  if (entry.before != nullptr) run_hook(entry.before, *this);
  if (entry.is_always_watched || entry.enum_parameters != 0) start_watching(entry);
  return driver_function(id);
}

void Call::leave() {
  if (!outermost_) [[unlikely]]
    return;
  // A callback may have forked, and the child has no record of this call.
  const bool recorded = recorded_ && thread_number != kUnnumbered;
  const EntryPoint& entry = kEntryPoints[static_cast<size_t>(id_)];
  if (recorded && watched_) [[unlikely]]
    stop_watching(entry);
  if (recorded && entry.after != nullptr) return leave_with_hook(*this, entry, words_);
  outermost_call = 0;
  if (recorded) note_return(entry, id_, words_);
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
