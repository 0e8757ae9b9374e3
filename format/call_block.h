// A run of calls with their storage: a decoded chunk of a trace, or calls that someone has kept.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "format/call.h"
#include "format/unfilled_vector.h"

namespace glfathom::format {

class CallBlock {
 public:
  size_t size() const { return entries_.size(); }
  CallNumber first_call() const { return first_call_; }
  size_t memory_use() const;
  bool has_unsized_pointers() const;

  Call operator[](size_t index) const {
    const Entry entry = entries_[index];
    const Kind& kind = kinds_[entry.kind];
    return {kind.function,
            words_.data() + entry.first_word,
            pointers_.data(),
            {events_.data() + kind.first_event, kind.event_count},
            numbers_.empty() ? first_call_ + index : numbers_[index],
            kind.thread,
            kind.context,
            kind.flags};
  }

  // Copies the call, and earlier views become invalid. Data that lies in a file is not copied, so the
  // Trace must outlive this block.
  void append(const Call& call);

 private:
  friend class ChunkDecoder;

  // What many calls have in common. One with events has a kind of its own.
  struct Kind {
    const FunctionInfo* function = nullptr;
    uint32_t context = 0, thread = 0;
    uint8_t flags = 0;
    uint32_t first_event = 0, event_count = 0;
    bool operator==(const Kind&) const = default;
  };
  struct Entry {
    uint32_t kind, first_word;
  };

  Data keep(const Data& data);
  uint32_t kind_like(const Kind& kind);

  CallNumber first_call_;
  std::vector<CallNumber> numbers_;  // of appended calls, which need not be consecutive
  std::vector<Kind> kinds_;
  UnfilledVector<Entry> entries_;
  UnfilledVector<uint64_t> words_;
  std::vector<Pointer> pointers_;
  std::vector<Event> events_;
  std::vector<std::shared_ptr<const void>> owners_;  // of the bytes that pointers_ and events_ refer to
  size_t owned_bytes_ = 0;
};

}  // namespace glfathom::format
