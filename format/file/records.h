// The Cap'n Proto layer of a trace file: records in frames, and the parts that several records share.
#pragma once

#include <capnp/message.h>
#include <capnp/serialize.h>

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "format/events.h"
#include "format/file/columns.h"
#include "format/file/frames.h"
#include "format/trace.capnp.h"

namespace glfathom::format {

inline constexpr const char* kMagic = "glfathom trace";
inline constexpr uint32_t kMaxCallsInChunk = 1U << 20;

// The schema's pointer kinds: those of PointerKind, with Data meaning inline data, and this one.
inline constexpr uint64_t kBlobKind = 4;

constexpr uint64_t padded_blob_size(uint64_t size) { return (size + 7) & ~uint64_t{7}; }

class RecordBuilder {
 public:
  RecordBuilder() = default;
  explicit RecordBuilder(std::span<uint64_t> zeros);  // builds in them, and leaves them as zeros

  schema::Record::Builder root() { return message_.getRoot<schema::Record>(); }
  uint64_t write(FrameWriter& file);  // returns the offset
  void write_as_index(FrameWriter& file);

 private:
  std::vector<std::span<const std::byte>> pieces();

  capnp::MallocMessageBuilder message_;
  std::vector<uint32_t> segment_table_;
};

// Gives the frame's record to `use`, and turns Cap'n Proto's complaints into Damage.
void read_record(const Frame& frame, const std::function<void(schema::Record::Reader)>& use);

struct ChunkSummary {
  uint64_t first_call = 0;
  uint32_t call_count = 0;
  std::vector<uint64_t> swaps, flushes;
};
void write_summary(schema::Summary::Builder out, const ChunkSummary& summary);
ChunkSummary read_summary(schema::Summary::Reader in);

// All kinds but ClientMemory and BufferWrite, which have columns. A snapshot's depth is stored apart.
void write_event(schema::Event::Builder out, const Event& event);
Event read_event(schema::Event::Reader in);

}  // namespace glfathom::format
