#include "format/call_block.h"

namespace glfathom::format {

size_t CallBlock::memory_use() const {
  return entries_.size() * sizeof(Entry) + words_.size() * sizeof(uint64_t) +
         pointers_.size() * sizeof(Pointer) + events_.size() * sizeof(Event) + owned_bytes_;
}

Data CallBlock::keep(const Data& data) {
  if (data.is_in_file() || data.size() == 0) return data;
  const Bytes copy = data.load().retained();
  owners_.push_back(copy.owner);
  owned_bytes_ += copy.size();
  return {copy.span.data(), copy.size()};
}

void CallBlock::append(const Call& call) {
  numbers_.push_back(call.number);
  entries_.push_back({call.function, static_cast<uint32_t>(words_.size()),
                      static_cast<uint32_t>(events_.size()), call.context, call.thread, call.flags});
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
    if (auto* snapshot = std::get_if<Snapshot>(&event)) snapshot->depth = keep(snapshot->depth);
  }
}

}  // namespace glfathom::format
