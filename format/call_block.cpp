#include "format/call_block.h"

#include <algorithm>

namespace glfathom::format {

size_t CallBlock::memory_use() const {
  return kinds_.size() * sizeof(Kind) + entries_.size() * sizeof(Entry) + words_.size() * sizeof(uint64_t) +
         pointers_.size() * sizeof(Pointer) + events_.size() * sizeof(Event) + owned_bytes_;
}

bool CallBlock::has_unsized_pointers() const {
  return std::ranges::count(pointers_, PointerKind::Unsized, &Pointer::kind) > 0;
}

Data CallBlock::keep(const Data& data) {
  if (data.is_in_file() || data.size() == 0) return data;
  const Bytes copy = data.load().retained();
  owners_.push_back(copy.owner);
  owned_bytes_ += copy.size();
  return {copy.span.data(), copy.size()};
}

uint32_t CallBlock::kind_like(const Kind& kind) {
  constexpr size_t kRecentKinds = 8;
  for (size_t i = kinds_.size() - std::min(kinds_.size(), kRecentKinds); i < kinds_.size(); ++i) {
    if (kinds_[i] == kind) return i;
  }
  kinds_.push_back(kind);
  return kinds_.size() - 1;
}

void CallBlock::append(const Call& call) {
  numbers_.push_back(call.number);
  const auto first_event = static_cast<uint32_t>(call.events.empty() ? 0 : events_.size());
  const uint32_t kind = kind_like({call.function, call.context, call.thread, call.flags, first_event,
                                   static_cast<uint32_t>(call.events.size())});
  entries_.push_back({kind, static_cast<uint32_t>(words_.size())});
  for (size_t i = 0; i < call.function->values.size(); ++i) {
    if (call.function->values[i].is_pointer) {
      const Pointer& pointer = call.pointer(i);
      words_.push_back(pointers_.size());
      pointers_.push_back({pointer.kind, pointer.address, keep(pointer.data)});
    } else {
      words_.push_back(call.words[i]);
    }
  }
  for (const Event& original : call.events) {
    Event& event = events_.emplace_back(original);
    if (auto* memory = std::get_if<ClientMemory>(&event)) memory->data = keep(memory->data);
    if (auto* write = std::get_if<BufferWrite>(&event)) write->data = keep(write->data);
    if (auto* snapshot = std::get_if<Snapshot>(&event)) {
      snapshot->depth = keep(snapshot->depth);
      snapshot->color = keep(snapshot->color);
    }
  }
}

}  // namespace glfathom::format
