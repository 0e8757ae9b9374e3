#include "replay/state/buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>

#include "replay/limits.h"

namespace glfathom::replay {
namespace {

// Anything smaller is copied, or it would keep a whole record of the trace in memory.
constexpr uint64_t kSmallestBorrowed = uint64_t{1} << 20;
constexpr uint64_t kSmallestStreamed = uint64_t{64} << 10;
constexpr uint64_t kSmallestMapped = uint64_t{16} << 20;

// Programs make large buffers that they hardly use, and mimalloc would write every page of one.
std::shared_ptr<void> zeros(uint64_t size) {
  if (size < kSmallestMapped) return {std::calloc(std::max<uint64_t>(size, 1), 1), std::free};
  void* const pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return nullptr;
  return {pages, [size](void* mapped) { munmap(mapped, size); }};
}

}  // namespace

BufferContents::BufferContents(uint64_t size) : is_private_(true) {
  check_limit(size, kMaxBufferSize, "a buffer's size in bytes");
  const std::shared_ptr<void> memory = zeros(size);
  if (!memory) throw std::bad_alloc();
  bytes_ = {{static_cast<const std::byte*>(memory.get()), size}, memory};
}

BufferContents::BufferContents(const format::Bytes& initial) {
  if (initial.owner && initial.size() >= kSmallestBorrowed) {
    bytes_ = initial;
  } else {
    *this = BufferContents(initial.size());
    write(0, initial.span);
  }
}

format::Bytes BufferContents::range(uint64_t offset, uint64_t size) const {
  offset = std::min(offset, this->size());
  return {bytes_.span.subspan(offset, std::min(size, this->size() - offset)), bytes_.owner};
}

std::span<std::byte> BufferContents::writable(uint64_t offset, uint64_t size) {
  if (!is_private_ || bytes_.owner.use_count() > 1) {
    BufferContents copy(this->size());
    copy.write(0, bytes_.span);
    copy.copies_made_ = copies_made_ + 1;
    *this = std::move(copy);
  }
  const std::span<const std::byte> part = range(offset, size).span;
  return {const_cast<std::byte*>(part.data()), part.size()};
}

void BufferContents::write(uint64_t offset, std::span<const std::byte> data) {
  const std::span<std::byte> part = writable(offset, data.size());
  if (!part.empty()) std::memmove(part.data(), data.data(), part.size());
}

bool BufferContents::is_streamed() const { return copies_made_ >= 2 && size() >= kSmallestStreamed; }

}  // namespace glfathom::replay
