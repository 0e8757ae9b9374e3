#include "capture/library/data/mapping_changes.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <utility>

#include "capture/library/core/ring_writer.h"

namespace glfathom::capture {
namespace {

constexpr uint64_t kBlockSize = 1024;
// No hash has this value, since a new buffer may happen to hold what the program then writes.
constexpr uint64_t kNeverRecorded = 0;

}  // namespace

void MappedRange::record(uint64_t begin, uint64_t end) const {
  if (begin < end)
    write_item({RecordKind::BufferWrite, 0, offset + begin, buffer}, memory + begin, end - begin);
}

MappingChanges::MappingChanges(const MappedRange& range)
    : range_(range),
      watch_(range.memory, range.size),
      is_read_by_use_(!watch_.is_cheap()),
      block_hashes_((range.size + kBlockSize - 1) / kBlockSize, kNeverRecorded) {}

void MappingChanges::record_all() {
  const std::vector<WriteWatch::Span> written = watch_.take_written();
  if (!std::exchange(has_recorded_all_, true)) return record_span({0, range_.size});
  for (const WriteWatch::Span span : written) record_span(span);
}

// Bytes that GL is about to write are recorded too. Found later, a change to their block could be recorded
// before the GPU has done its write, and would undo that write in the replay.
void MappingChanges::record_use(uint64_t offset, uint64_t size, BufferUse use, uint64_t fences) {
  const auto in_mapping = [&](uint64_t place) {
    return std::clamp(place, range_.offset, range_.offset + range_.size) - range_.offset;
  };
  const WriteWatch::Span span{in_mapping(offset), in_mapping(offset + std::min(size, UINT64_MAX - offset))};
  record_span(span);
  if (use == BufferUse::Write && span.begin < span.end) written_by_gl_[span] = fences;
}

void MappingChanges::record_what_gl_wrote(uint64_t signalled) {
  for (const auto& [span, fences] : written_by_gl_) record_span(span);
  std::erase_if(written_by_gl_, [&](const auto& write) { return write.second < signalled; });
}

// Changed blocks that touch are recorded as one run.
void MappingChanges::record_span(WriteWatch::Span span) {
  if (span.begin >= span.end) return;
  WriteWatch::Span run{0, 0};
  for (uint64_t begin = span.begin / kBlockSize * kBlockSize; begin < span.end; begin += kBlockSize) {
    const uint64_t end = std::min(begin + kBlockSize, range_.size);
    const uint64_t hash = std::max(XXH3_64bits(range_.memory + begin, end - begin), kNeverRecorded + 1);
    if (std::exchange(block_hashes_[begin / kBlockSize], hash) == hash) continue;
    if (begin != run.end) range_.record(std::exchange(run.begin, begin), run.end);
    run.end = end;
  }
  range_.record(run.begin, run.end);
}

}  // namespace glfathom::capture
