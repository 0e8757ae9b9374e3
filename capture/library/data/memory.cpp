#include "capture/library/data/memory.h"

#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>

namespace glfathom::capture {
namespace {

constexpr uintptr_t kPageSize = 4096;  // no system has smaller pages
constexpr size_t kLargestRemembered = 256;
constexpr size_t kRememberedPages = 8192;

// The kernel copies the new signal mask in before it rejects the invalid request.
bool probe(uintptr_t page) {
  constexpr int kInvalidRequest = -1;
  return page != 0 && syscall(SYS_rt_sigprocmask, kInvalidRequest, page, nullptr, sizeof(uint64_t)) != 0 &&
         errno != EFAULT;
}

// A system call for each glVertex3fv would cost far more than the call.
bool probe_once(uintptr_t page) {
  static constinit std::atomic<uintptr_t> readable[kRememberedPages] = {};
  std::atomic<uintptr_t>& slot = readable[page / kPageSize % kRememberedPages];
  if (page != 0 && slot.load(std::memory_order_relaxed) == page) return true;
  if (!probe(page)) return false;
  slot.store(page, std::memory_order_relaxed);
  return true;
}

}  // namespace

size_t readable_size(const void* address, size_t size) {
  const auto begin = reinterpret_cast<uintptr_t>(address);
  if (size == 0) return 0;
  const uintptr_t end = begin + std::min(size, UINTPTR_MAX - begin), first_page = begin - begin % kPageSize;
  if (size > 4 * kPageSize &&
      madvise(reinterpret_cast<void*>(first_page), end - first_page, MADV_POPULATE_READ) == 0) {
    return size;
  }
  for (uintptr_t page = first_page; page < end; page += kPageSize) {
    if (!(size <= kLargestRemembered ? probe_once(page) : probe(page))) return std::max(page, begin) - begin;
  }
  return end - begin;
}

std::string_view read_string(const void* address, size_t limit) {
  const char* text = static_cast<const char*>(address);
  size_t length = 0;
  while (length < limit && is_readable(offset_by(text, length), 1)) {
    const size_t step =
        std::min(limit - length, kPageSize - reinterpret_cast<uintptr_t>(text + length) % kPageSize);
    const size_t found = strnlen(text + length, step);
    length += found;
    if (found < step) break;
  }
  return {text, length};
}

}  // namespace glfathom::capture
