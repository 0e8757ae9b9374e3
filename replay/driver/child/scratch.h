// Memory for the driver to read or write. It is reserved without being touched, so a large size costs
// little, and it ends at a page that faults.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <new>

namespace glfathom::replay::driver {

class Scratch {
 public:
  // No call is replayed with more memory than this behind a pointer.
  static constexpr uint64_t kLargest = uint64_t{1} << 31;

  Scratch() = default;
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { release(); }

  // What it held is lost when it grows. There is room for any glGet* beyond `size`.
  std::byte* reserve(uint64_t size) {
    if (size + kSlack > size_) allocate(size);
    return memory_;
  }

  std::byte* zeros(uint64_t size) {
    allocate(size);
    return memory_;
  }

 private:
  static constexpr uint64_t kSlack = 1 << 16;  // also a whole number of pages on every system

  void allocate(uint64_t size) {
    release();
    const uint64_t usable = (size / kSlack + 2) * kSlack;
    void* memory =
        mmap(nullptr, usable + kSlack, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    memory_ = static_cast<std::byte*>(memory);
    size_ = usable;
    if (mprotect(memory_, size_, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
  }

  void release() {
    if (memory_ != nullptr) munmap(memory_, size_ + kSlack);
    memory_ = nullptr;
    size_ = 0;
  }

  std::byte* memory_ = nullptr;
  uint64_t size_ = 0;
};

}  // namespace glfathom::replay::driver
