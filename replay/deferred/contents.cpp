#include "replay/deferred/contents.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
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

BufferContents::BufferContents(uint64_t size) : size_(size), is_private_(true) {
  check_limit(size, kMaxBufferSize, "a buffer's size in bytes");
  const std::shared_ptr<void> memory = zeros(size);
  if (!memory) throw std::bad_alloc();
  bytes_ = {{static_cast<const std::byte*>(memory.get()), size}, memory};
}

BufferContents::BufferContents(const format::Bytes& initial) {
  if (initial.owner && initial.size() >= kSmallestBorrowed) {
    bytes_ = initial;
    size_ = initial.size();
  } else {
    *this = BufferContents(initial.size());
    write(0, initial.span);
  }
}

BufferContents::BufferContents(Job::Shared job, size_t output, uint64_t size)
    : size_(size), job_(std::move(job)), output_(output) {}

Job::Held BufferContents::memory() const {
  return {is_pending() ? reinterpret_cast<const std::byte*>(job_.get()) + output_ : bytes().span.data(),
          size_};
}

format::Bytes BufferContents::range(uint64_t offset, uint64_t size) const {
  const format::Bytes& whole = bytes();
  offset = std::min(offset, size_);
  return {whole.span.subspan(offset, std::min(size, size_ - offset)), whole.owner};
}

raster::SharedBytes BufferContents::shared_range(uint64_t offset, uint64_t size) const {
  format::Bytes part = range(offset, size);
  if (is_streamed()) part = format::Bytes{part.span}.retained();
  return {part.span, std::move(part.owner)};
}

void BufferContents::add_caveats(Caveats caveats) {
  if (caveats_) caveats.add(*caveats_);
  if (caveats.doubt || caveats.order || caveats.is_computed)
    caveats_ = std::make_shared<const Caveats>(std::move(caveats));
}

std::span<std::byte> BufferContents::writable(uint64_t offset, uint64_t size) {
  if (!is_private_ || bytes_.owner.use_count() > 1) {
    BufferContents copy(size_);
    copy.write(0, bytes().span);
    copy.copies_made_ = copies_made_ + 1;
    copy.caveats_ = caveats_;
    if (job_) copy.add_caveats(job_->result().caveats);
    *this = std::move(copy);
  }
  offset = std::min(offset, size_);
  return {const_cast<std::byte*>(bytes_.span.data()) + offset, std::min(size, size_ - offset)};
}

void BufferContents::write(uint64_t offset, std::span<const std::byte> data) {
  if (is_pending()) {
    return edit(offset, data.size(), [kept = format::Bytes{data}.retained()](std::span<std::byte> part) {
      std::copy_n(kept.span.begin(), part.size(), part.begin());
    });
  }
  const std::span<std::byte> part = writable(offset, data.size());
  if (!part.empty()) std::memmove(part.data(), data.data(), part.size());
}

void BufferContents::edit(uint64_t offset, uint64_t size, Edit change, Dependencies needs) {
  if (!is_pending() && needs.are_met()) {
    change(writable(offset, size));
    return add_caveats(needs.meet());
  }
  const auto work = [change = std::move(change)](std::span<std::byte> part) {
    return change(part), Caveats();
  };
  edit_later(offset, size, work, std::move(needs));
}

void BufferContents::edit_later(uint64_t offset, uint64_t size,
                                std::function<Caveats(std::span<std::byte>)> change, Dependencies needs,
                                std::vector<Job::Held> held) {
  // What replaces every byte does not wait for the old ones.
  const bool replaces_all = offset == 0 && size >= size_;
  BufferContents before = replaces_all && is_pending() ? BufferContents(size_) : *this;
  before.add_needs(needs);
  // Each edit will copy the whole, so that bounds the length of a chain.
  held.push_back({nullptr, size_});
  auto work = [contents = std::move(before), offset, size, change = std::move(change)]() mutable {
    const Caveats caveats = change(contents.writable(offset, size));
    return JobResult{{contents.bytes()}, caveats};
  };
  *this = {Job::make(std::move(needs), std::move(work), std::move(held)), 0, size_};
}

bool BufferContents::is_streamed() const { return copies_made_ >= 2 && size() >= kSmallestStreamed; }

}  // namespace glfathom::replay
