#include "format/file/records.h"

#include <algorithm>

namespace glfathom::format {
RecordBuilder::RecordBuilder(std::span<uint64_t> zeros)
    : message_(kj::arrayPtr(reinterpret_cast<capnp::word*>(zeros.data()), zeros.size())) {}

// Cap'n Proto's stream framing, without copying the segments.
std::vector<std::span<const std::byte>> RecordBuilder::pieces() {
  const auto segments = message_.getSegmentsForOutput();
  segment_table_.assign(1, segments.size() - 1);
  std::vector<std::span<const std::byte>> all(1);
  for (const auto segment : segments) {
    segment_table_.push_back(segment.size());
    all.push_back(std::as_bytes(std::span(segment.begin(), segment.size())));
  }
  if (segment_table_.size() % 2 != 0) segment_table_.push_back(0);
  all[0] = std::as_bytes(std::span(segment_table_));
  return all;
}

uint64_t RecordBuilder::write(FrameWriter& file) { return file.write_frame(pieces()); }

void RecordBuilder::write_as_index(FrameWriter& file) { file.write_index(pieces()); }

void read_record(const Frame& frame, const std::function<void(schema::Record::Reader)>& use) {
  try {
    capnp::ReaderOptions options;
    // Each part is read about once, so more than this is a record that points into itself.
    options.traversalLimitInWords = frame.word_count * 4 + 64;
    capnp::FlatArrayMessageReader message(
        kj::arrayPtr(reinterpret_cast<const capnp::word*>(frame.words.get()), frame.word_count), options);
    use(message.getRoot<schema::Record>());
  } catch (const kj::Exception&) {
    throw Damage("the record is not a well-formed Cap'n Proto message");
  }
}

void write_summary(schema::Summary::Builder out, const ChunkSummary& summary) {
  out.setFirstCall(summary.first_call);
  out.setCallCount(summary.call_count);
  write_numbers(out.initSwaps(), summary.swaps);
  write_numbers(out.initFlushes(), summary.flushes);
}

ChunkSummary read_summary(schema::Summary::Reader in) {
  ChunkSummary summary{in.getFirstCall(), in.getCallCount(), read_numbers(in.getSwaps()),
                       read_numbers(in.getFlushes())};
  if (summary.call_count == 0 || summary.call_count > kMaxCallsInChunk) {
    throw Damage("a chunk must hold from 1 to 1,048,576 calls");
  }
  for (const auto* positions : {&summary.swaps, &summary.flushes}) {
    if (std::ranges::adjacent_find(*positions, std::greater_equal()) != positions->end() ||
        (!positions->empty() && positions->back() >= summary.call_count)) {
      throw Damage("a chunk's frame ends are out of order");
    }
  }
  return summary;
}

}  // namespace glfathom::format
