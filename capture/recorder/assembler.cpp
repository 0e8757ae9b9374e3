#include "capture/recorder/assembler.h"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <string_view>

namespace glfathom::capture {
namespace {

void require(bool condition) {
  if (!condition) throw std::runtime_error("the program has overwritten the memory that holds its calls");
}

RecordHeader header_at(const Ring& ring, uint64_t position) {
  return std::bit_cast<RecordHeader>(ring.words[position % kRingWords]);
}

}  // namespace

Assembler::Assembler(const Ring& ring, format::TraceWriter& writer, uint64_t frame_limit)
    : ring_(ring), writer_(writer), frame_limit_(frame_limit) {
  for (const format::FunctionInfo& function : format::all_functions()) {
    const std::string_view name = function.name;
    const bool has_pointers = std::ranges::any_of(function.values, &format::ParameterInfo::is_pointer);
    const Traits& traits =
        traits_.emplace_back(Traits{&function, format::is_swap(function.id), format::is_flush(function.id),
                                    name.starts_with("glDelete")});
    const bool is_plain = !has_pointers && !function.has_result && !traits.swaps && !traits.flushes;
    plain_widths_.push_back(is_plain ? static_cast<int16_t>(function.values.size()) : -1);
  }
}

const Assembler::Traits& Assembler::traits_of(uint16_t function) const {
  require(function < traits_.size());
  return traits_[function];
}

Assembler::Thread& Assembler::thread_of(uint32_t number) {
  Thread& thread = number == 0 ? first_thread_ : other_threads_[number];
  thread.number = number;
  return thread;
}

uint64_t Assembler::consume(uint64_t position, uint64_t end) {
  while (position < end) {
    if (!first_thread_.open && other_threads_.empty()) position = consume_plain_calls(position, end);
    if (position < end) consumed_ = position += consume_record(position);
  }
  return position;
}

// The common case: a call of scalars that the same thread's next call follows is written from where it lies.
uint64_t Assembler::consume_plain_calls(uint64_t position, uint64_t end) {
  const uint64_t base = position - position % kRingWords;
  const uint64_t *const stop = ring_.words + (std::min(end, base + kRingWords) - base),
                        *place = ring_.words + (position - base);
  const auto is_first_threads_call = [](uint64_t word) {
    return (word & header_word(RecordKind{0xff}, 0, 0, ~0U)) == header_word(RecordKind::Call, 0, 0, 0);
  };
  if (!is_first_threads_call(*place)) return position;
  const std::span<const int16_t> widths = plain_widths_;
  do {
    size_t count = 0;
    for (uint64_t word = *place; count < format::PlainCalls::kMost; ++count) {
      const auto header = std::bit_cast<RecordHeader>(word);
      const uint64_t* next = place + 1 + header.word_count;
      if (header.index >= widths.size() || widths[header.index] != header.word_count || next >= stop) break;
      word = *next;
      if (!is_first_threads_call(word)) break;
      __builtin_prefetch(place + kPrefetchWords);
      plain_calls_.ids[count] = static_cast<format::Function>(header.index);
      plain_calls_.words[count] = place + 1;
      place = next;
    }
    plain_calls_.count = count;
    if (count > 0 && !has_all_frames()) writer_.write(plain_calls_, 0, first_thread_.context);
  } while (plain_calls_.count == format::PlainCalls::kMost);
  return base + (place - ring_.words);
}

size_t Assembler::consume_record(uint64_t position) {
  const RecordHeader header = header_at(ring_, position);
  const size_t room = kRingWords - position % kRingWords - 1;
  const uint64_t* body = ring_.words + position % kRingWords + 1;
  __builtin_prefetch(ring_.words + (position + kPrefetchWords) % kRingWords);
  if (header.kind == RecordKind::Wrap) return room + 1;
  consumed_ = position;
  if (header.thread != 0) settle();
  Thread& thread = thread_of(header.thread);

  if (header.kind == RecordKind::Call) {
    if (thread.open) {
      close(thread);
      // The next turn may take the quick way.
      if (header.thread == 0) return 0;
    }
    const Traits& traits = traits_of(header.index);
    require(header.word_count <= room && header.word_count <= traits.function->values.size());
    thread.call.open(*traits.function, {body, header.word_count});
    thread.open = true;
    thread.opened_at = position;
    if (traits.deletes) deleting_.push_back(&thread);
    return 1 + header.word_count;
  }
  if (header.kind == RecordKind::Return) {
    require(room >= 1);
    if (thread.open) {
      thread.call.set_result(body[0]);
      // A name that this call was given may be one that another thread's unfinished call has just freed.
      while (!deleting_.empty() && deleting_.back() != &thread && thread.call.has_outputs())
        close(*deleting_.back());
      close(thread);
    }
    return 2;
  }
  require(header.kind <= kLastRecordKind && room >= kItemHeaderWords);
  const ItemHeader item{body[0], body[1], body[2], body[3]};
  require(item.bytes_here <= kLargestFragment && kItemHeaderWords + words_for(item.bytes_here) <= room);
  if (thread.open) thread.call.add(header, item, reinterpret_cast<const std::byte*>(body + kItemHeaderWords));
  return 1 + kItemHeaderWords + words_for(item.bytes_here);
}

void Assembler::settle() {
  // All of the call's items lie before `returned`, and they must have been consumed.
  const uint64_t returned = ring_.returned.load(std::memory_order_acquire);
  if (first_thread_.open && returned > first_thread_.opened_at && returned <= consumed_) close(first_thread_);
}

void Assembler::finish() {
  settle();
  std::vector<Thread*> open;
  if (first_thread_.open) open.push_back(&first_thread_);
  for (auto& [number, thread] : other_threads_) {
    if (thread.open) open.push_back(&thread);
  }
  std::ranges::sort(open, {}, &Thread::opened_at);
  for (Thread* thread : open) close(*thread, format::kNeverReturned);
}

void Assembler::close(Thread& thread, uint8_t flags) {
  thread.open = false;
  if (!deleting_.empty()) std::erase(deleting_, &thread);
  format::Call call = thread.call.close();
  call.thread = thread.number;
  call.context = thread.context;
  call.flags = flags;
  write(call, traits_[static_cast<size_t>(call.function->id)]);
  for (const format::Event& event : call.events) {
    if (const auto* binding = std::get_if<format::Binding>(&event)) thread.context = binding->context;
  }
}

inline void Assembler::write(const format::Call& call, const Traits& traits) {
  if (has_all_frames()) return;
  writer_.write(call);
  swaps_ += traits.swaps ? 1 : 0;
  flushes_ += traits.flushes ? 1 : 0;
}

}  // namespace glfathom::capture
