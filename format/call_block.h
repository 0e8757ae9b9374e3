// A run of calls with their storage: a decoded chunk of a trace, or calls that someone has kept.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "format/call.h"

namespace glfathom::format {

class CallBlock {
 public:
  size_t size() const { return entries_.size(); }
  CallNumber first_call() const { return first_call_; }
  size_t memory_use() const;

  Call operator[](size_t index) const {
    const Entry& entry = entries_[index];
    const size_t end_event = index + 1 < entries_.size() ? entries_[index + 1].first_event : events_.size();
    return {entry.function,
            words_.data() + entry.first_word,
            pointers_.data(),
            {events_.data() + entry.first_event, end_event - entry.first_event},
            numbers_.empty() ? first_call_ + index : numbers_[index],
            entry.thread,
            entry.context,
            static_cast<uint8_t>(entry.flags)};
  }

  // Copies the call, and earlier views become invalid. Data that lies in a file is not copied, so the
  // Trace must outlive this block.
  void append(const Call& call);

 private:
  friend class ChunkDecoder;

  struct Entry {
    const FunctionInfo* function;
    uint32_t first_word, first_event;
    uint32_t context;
    uint32_t thread : 24, flags : 8;
  };

  Data keep(const Data& data);

  CallNumber first_call_;
  std::vector<CallNumber> numbers_;  // of appended calls, which need not be consecutive
  std::vector<Entry> entries_;
  std::vector<uint64_t> words_;
  std::vector<Pointer> pointers_;
  std::vector<Event> events_;
  std::vector<std::shared_ptr<const void>> owners_;  // of the bytes that pointers_ and events_ refer to
  size_t owned_bytes_ = 0;
};

}  // namespace glfathom::format
