#include "format/import/backlog.h"

namespace glfathom::format::apitrace {
namespace {

// Together they hold about 32 MB, which is some 700,000 calls that have no data.
constexpr size_t kBlockBytes = size_t{1} << 20, kMostBlocks = 32;

uint64_t data_size(const Call& call) {
  uint64_t size = 0;
  for (size_t i = 0; i < call.function->values.size(); ++i) {
    if (call.function->values[i].is_pointer) size += call.pointer(i).data.size();
  }
  for (const Event& event : call.events) {
    if (const auto* memory = std::get_if<ClientMemory>(&event)) size += memory->data.size();
    if (const auto* write = std::get_if<BufferWrite>(&event)) size += write->data.size();
  }
  return size;
}

}  // namespace

void Backlog::add(Call call) {
  call.number = next_;
  ++next_;
  if (data_size(call) > kBlockBytes * kMostBlocks) {  // too large to be worth a copy
    release_all();
    return release_(call);
  }
  if (blocks_.empty() || blocks_.back().memory_use() >= kBlockBytes) {
    size_t held = 0;
    for (const CallBlock& block : blocks_) held += block.memory_use();
    for (; held > kBlockBytes * kMostBlocks; release_oldest_block()) held -= blocks_.front().memory_use();
    blocks_.emplace_back();
  }
  blocks_.back().append(call);
}

void Backlog::release_oldest_block() {
  const CallBlock& block = blocks_.front();
  for (size_t i = 0; i < block.size(); ++i) release_(block[i]);
  blocks_.pop_front();
}

void Backlog::release_all() {
  while (!blocks_.empty()) release_oldest_block();
}

}  // namespace glfathom::format::apitrace
