#include "format/file/records.h"

#include <algorithm>
#include <bit>
#include <limits>

namespace glfathom::format {
namespace {

template <typename T, typename List>
void fill(List list, std::span<const uint64_t> words) {
  for (size_t i = 0; i < words.size(); ++i) {
    if constexpr (std::is_same_v<T, float>) {
      list.set(i, std::bit_cast<float>(static_cast<uint32_t>(words[i])));
    } else if constexpr (std::is_same_v<T, double>) {
      list.set(i, std::bit_cast<double>(words[i]));
    } else {
      list.set(i, static_cast<T>(words[i]));
    }
  }
}

template <typename List>
std::vector<uint64_t> widen(List list) {
  if (list.size() > kMaxValuesInChunk) throw Damage("a column is over the limit of 16,777,216 values");
  std::vector<uint64_t> words(list.size());
  for (size_t i = 0; i < words.size(); ++i) {
    const auto value = list[i];
    if constexpr (std::is_same_v<decltype(value), const float>) {
      words[i] = std::bit_cast<uint32_t>(value);
    } else if constexpr (std::is_same_v<decltype(value), const double>) {
      words[i] = std::bit_cast<uint64_t>(value);
    } else {
      words[i] = static_cast<uint64_t>(int64_t{value});
    }
  }
  return words;
}

template <typename T>
bool holds(int64_t lowest, int64_t highest) {
  return lowest >= std::numeric_limits<T>::min() && highest <= std::numeric_limits<T>::max();
}

}  // namespace

RecordBuilder::RecordBuilder(size_t expected_bytes)
    : message_(expected_bytes / sizeof(capnp::word) + capnp::SUGGESTED_FIRST_SEGMENT_WORDS) {}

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

void write_numbers(schema::Numbers::Builder out, std::span<const uint64_t> words, Storage storage) {
  const auto size = static_cast<unsigned>(words.size());
  if (storage == Storage::Float) return fill<float>(out.initFloat32(size), words);
  if (storage == Storage::Double) return fill<double>(out.initFloat64(size), words);
  int64_t lowest = 0, highest = 0;
  for (const uint64_t word : words) {
    lowest = std::min(lowest, static_cast<int64_t>(word));
    highest = std::max(highest, static_cast<int64_t>(word));
  }
  if (holds<uint8_t>(lowest, highest)) return fill<uint8_t>(out.initUint8(size), words);
  if (holds<int8_t>(lowest, highest)) return fill<int8_t>(out.initInt8(size), words);
  if (holds<uint16_t>(lowest, highest)) return fill<uint16_t>(out.initUint16(size), words);
  if (holds<int16_t>(lowest, highest)) return fill<int16_t>(out.initInt16(size), words);
  if (holds<uint32_t>(lowest, highest)) return fill<uint32_t>(out.initUint32(size), words);
  if (holds<int32_t>(lowest, highest)) return fill<int32_t>(out.initInt32(size), words);
  fill<int64_t>(out.initInt64(size), words);
}

std::vector<uint64_t> read_numbers(schema::Numbers::Reader numbers) {
  switch (numbers.which()) {
    case schema::Numbers::UINT8: return widen(numbers.getUint8());
    case schema::Numbers::UINT16: return widen(numbers.getUint16());
    case schema::Numbers::UINT32: return widen(numbers.getUint32());
    case schema::Numbers::INT8: return widen(numbers.getInt8());
    case schema::Numbers::INT16: return widen(numbers.getInt16());
    case schema::Numbers::INT32: return widen(numbers.getInt32());
    case schema::Numbers::INT64: return widen(numbers.getInt64());
    case schema::Numbers::FLOAT32: return widen(numbers.getFloat32());
    case schema::Numbers::FLOAT64: return widen(numbers.getFloat64());
  }
  throw Damage("a column is of an unknown type");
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
