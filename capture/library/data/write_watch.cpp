#include "capture/library/data/write_watch.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>

namespace glfathom::capture {
namespace {

constexpr size_t kSmallestWatched = size_t{256} << 10;
constexpr int kMostWatches = 32;  // each takes two of the program's descriptors
constinit std::atomic<int> watch_count = 0;

// The kernel's PAGEMAP_SCAN interface, which is newer than Debian 12's headers.
constexpr uint64_t kProtectUnpopulated = 1U << 13, kProtectAsynchronously = 1U << 15;
constexpr uint64_t kProtectMatches = 1, kRequireAsynchronous = 2, kWritten = 2;
struct PageRun {
  uint64_t begin, end, categories;
};
struct PageScan {
  uint64_t size, flags, begin, end, stopped_at;
  PageRun* runs;
  uint64_t run_capacity, page_limit, inverted, required, any_of, reported;
};
constexpr unsigned long kScanPages = _IOWR('f', 16, PageScan);

}  // namespace

WriteWatch::WriteWatch(const void* memory, size_t size)
    : begin_(reinterpret_cast<uintptr_t>(memory)), end_(begin_ + size) {
  const uintptr_t page = getpagesize(), first = (begin_ + page - 1) / page * page, end = end_ / page * page;
  // A scan passes over device memory without a word, and this fails for just that kind.
  if (madvise(reinterpret_cast<void*>(begin_ / page * page), page, MADV_POPULATE_READ) != 0) return;
  is_small_and_ordinary_ = size < kSmallestWatched;
  if (is_small_and_ordinary_ || watch_count >= kMostWatches) return;
  faults_ = static_cast<int>(syscall(SYS_userfaultfd, O_CLOEXEC | UFFD_USER_MODE_ONLY));
  if (faults_ < 0) return;
  ++watch_count;
  uffdio_api features{UFFD_API, kProtectUnpopulated | kProtectAsynchronously};
  uffdio_register range{{first, end - first}, UFFDIO_REGISTER_MODE_WP};
  if (ioctl(faults_, UFFDIO_API, &features) != 0 || ioctl(faults_, UFFDIO_REGISTER, &range) != 0) return;
  page_map_ = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
  first_page_ = first;
  end_page_ = end;
}

WriteWatch::~WriteWatch() {
  if (page_map_ >= 0) close(page_map_);
  if (faults_ < 0) return;
  close(faults_);
  --watch_count;
}

std::vector<WriteWatch::Span> WriteWatch::take_written() {
  const Span everything{0, end_ - begin_};
  if (page_map_ < 0) return {everything};
  std::vector<Span> spans{{0, first_page_ - begin_}};
  std::array<PageRun, 64> runs{};
  for (uint64_t next = first_page_; next < end_page_;) {
    PageScan scan{.size = sizeof scan,
                  .flags = kProtectMatches | kRequireAsynchronous,
                  .begin = next,
                  .end = end_page_,
                  .runs = runs.data(),
                  .run_capacity = runs.size(),
                  .required = kWritten,
                  .reported = kWritten};
    const int count = ioctl(page_map_, kScanPages, &scan);
    if (count < 0 || scan.stopped_at <= next) return {everything};
    for (int i = 0; i < count; ++i) spans.push_back({runs[i].begin - begin_, runs[i].end - begin_});
    next = scan.stopped_at;
  }
  spans.push_back({end_page_ - begin_, everything.end});
  return spans;
}

}  // namespace glfathom::capture
