#include "format/file/frames.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <array>
#include <bit>
#include <cerrno>
#include <cstring>
#include <vector>

#include "format/error.h"

namespace glfathom::format {
namespace {

static_assert(std::endian::native == std::endian::little, "traces hold little-endian data as it is");

constexpr uint64_t kMaxRecordSize = uint64_t{1} << 30;
constexpr uint32_t kIndexMagic = 0x58464c47;  // "GLFX"

struct IndexTrailer {
  uint32_t compressed_size = 0;
  uint32_t magic = kIndexMagic;
};

[[noreturn]] void fail(std::string_view action, const std::string& name) {
  throw TraceError(fmt::format("cannot {} {}: {}", action, name, std::strerror(errno)));
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

FrameWriter::FrameWriter(int descriptor, std::string name) : file_(descriptor), name_(std::move(name)) {
  if (descriptor < 0) fail("write", name_);
}

void FrameWriter::write_out(const void* bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t count = write(file_.number(), static_cast<const char*>(bytes) + done, size - done);
    if (count < 0 && errno != EINTR) fail("write", name_);
    if (count > 0) done += count;
  }
  offset_ += size;
}

uint64_t FrameWriter::write_frame(Pieces pieces) {
  const uint64_t start = offset_;
  const std::span frame = compressor_.compress(pieces, level_);
  write_out(frame.data(), frame.size());
  return start;
}

void FrameWriter::write_index(Pieces pieces) {
  const std::span frame = compressor_.compress(pieces, level_);
  const IndexTrailer trailer{static_cast<uint32_t>(frame.size())};
  const std::array<uint32_t, 2> head{ZSTD_MAGIC_SKIPPABLE_START,
                                     static_cast<uint32_t>(frame.size() + sizeof trailer)};
  write_out(head.data(), sizeof head);
  write_out(frame.data(), frame.size());
  write_out(&trailer, sizeof trailer);
}

FrameReader::FrameReader(const std::string& path)
    : path_(path), file_(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  struct stat status {};
  if (file_.number() < 0 || fstat(file_.number(), &status) != 0) fail("open", path);
  if (!S_ISREG(status.st_mode)) {
    throw TraceError(fmt::format("{} is {}, not a trace", path,
                                 S_ISDIR(status.st_mode) ? "a folder" : "a pipe or device"));
  }
  size_ = status.st_size;
}

size_t FrameReader::read_bytes(uint64_t offset, void* bytes, size_t count) const {
  if (offset >= size_) return 0;
  while (true) {
    const ssize_t got = pread(file_.number(), bytes, count, static_cast<off_t>(offset));
    if (got >= 0) return got;
    if (errno != EINTR) fail("read", path_);
  }
}

std::optional<Frame> FrameReader::read_frame(uint64_t offset) const {
  constexpr size_t kLargestHeader = 18;
  // Making these takes longer than reading a small record.
  thread_local std::vector<std::byte> buffer(ZSTD_DStreamInSize());
  thread_local const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context(ZSTD_createDCtx(),
                                                                                ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_DCtx_reset(context.get(), ZSTD_reset_session_only);
  ZSTD_inBuffer in{buffer.data(), read_bytes(offset, buffer.data(), buffer.size()), 0};
  const uint64_t content_size = ZSTD_getFrameContentSize(in.src, in.size);
  if (content_size == ZSTD_CONTENTSIZE_ERROR && in.size < kLargestHeader) return std::nullopt;
  if (content_size >= ZSTD_CONTENTSIZE_ERROR || content_size == 0 || content_size % sizeof(uint64_t) != 0) {
    throw Damage("no record starts there");
  }
  if (content_size > kMaxRecordSize) {
    throw Damage(
        fmt::format("a record of {} bytes is over the limit of {} MiB", content_size, kMaxRecordSize >> 20));
  }

  const size_t word_count = content_size / sizeof(uint64_t);
  std::shared_ptr<uint64_t[]> words = std::make_unique_for_overwrite<uint64_t[]>(word_count);
  ZSTD_outBuffer out{words.get(), content_size, 0};
  while (true) {
    const size_t pending = ZSTD_decompressStream(context.get(), &out, &in);
    if (ZSTD_getErrorCode(pending) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_isError(pending) != 0) throw Damage(fmt::format("zstd says \"{}\"", ZSTD_getErrorName(pending)));
    if (pending == 0) return Frame{std::move(words), word_count, offset + in.pos};
    if (in.pos == in.size) {
      offset += in.size;
      in = {buffer.data(), read_bytes(offset, buffer.data(), buffer.size()), 0};
      if (in.size == 0) return std::nullopt;
    }
  }
}

std::optional<uint64_t> FrameReader::index_offset() const {
  IndexTrailer trailer;
  if (size_ < sizeof trailer ||
      read_bytes(size_ - sizeof trailer, &trailer, sizeof trailer) != sizeof trailer ||
      trailer.magic != kIndexMagic || trailer.compressed_size > size_ - sizeof trailer) {
    return std::nullopt;
  }
  return size_ - sizeof trailer - trailer.compressed_size;
}

}  // namespace glfathom::format
