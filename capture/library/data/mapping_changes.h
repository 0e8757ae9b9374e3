// Finds what the program changed in a persistent mapping, and records it.
//
// Where it is cheap to find every change, all are recorded before each call that could read any. Elsewhere,
// above all in a GPU's own memory, only the bytes that a call uses are looked at: the mapping is "read by
// use".
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "capture/library/data/write_watch.h"
#include "capture/library/gl.h"

namespace glfathom::capture {

// Part of a buffer, as the program sees it.
struct MappedRange {
  GLuint buffer = 0;
  const std::byte* memory = nullptr;
  uint64_t offset = 0, size = 0;

  void record(uint64_t begin, uint64_t end) const;  // counted from `memory`
};

// What GL does with bytes of a buffer.
enum class BufferUse : uint8_t { Read, Write };

class MappingChanges {
 public:
  explicit MappingChanges(const MappedRange& range);

  bool is_read_by_use() const { return is_read_by_use_; }

  void record_all();
  // The offset is into the buffer. `fences` counts those that have been made so far.
  void record_use(uint64_t offset, uint64_t size, BufferUse use, uint64_t fences);
  // After a wait, what GL wrote is in the memory. If we did not look now, the program could put the old value
  // back, as it does to reset a counter, and we would see no change. The first `signalled` fences have
  // passed.
  void record_what_gl_wrote(uint64_t signalled);

 private:
  void record_span(WriteWatch::Span span);

  MappedRange range_;
  WriteWatch watch_;
  bool is_read_by_use_, has_recorded_all_ = false;
  std::vector<uint64_t> block_hashes_;                  // of what the trace holds
  std::map<WriteWatch::Span, uint64_t> written_by_gl_;  // each with the fences made before its latest write
};

}  // namespace glfathom::capture
