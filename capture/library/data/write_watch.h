// Asks the kernel which pages of a range were written, so that a large mapping need not be read whole at
// every draw. It takes Linux 6.7's asynchronous write protection, which raises no signal in the program.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace glfathom::capture {

class WriteWatch {
 public:
  struct Span {
    uint64_t begin, end;  // offsets into the range
    auto operator<=>(const Span&) const = default;
  };

  WriteWatch(const void* memory, size_t size);
  WriteWatch(const WriteWatch&) = delete;
  WriteWatch& operator=(const WriteWatch&) = delete;
  ~WriteWatch();

  // False when take_written() can only name everything, and that is much to read or slow to read.
  bool is_cheap() const { return page_map_ >= 0 || is_small_and_ordinary_; }

  // What may have been written since the last time, in order. That is everything where the kernel cannot
  // tell.
  std::vector<Span> take_written();

 private:
  uintptr_t begin_, end_;
  uintptr_t first_page_ = 0, end_page_ = 0;  // of the whole pages that the kernel watches
  int faults_ = -1, page_map_ = -1;
  bool is_small_and_ordinary_ = false;
};

}  // namespace glfathom::capture
