// Reads arbitrary traces. The input is the records before compression, each after its length in words, so
// that no checksum stands between a mutation and the decoders.
#include <fcntl.h>

#include <algorithm>
#include <cstring>
#include <tuple>

#include "format/call_text.h"
#include "format/error.h"
#include "format/file/records.h"
#include "format/trace.h"
#include "tests/fuzz/call_list.h"
#include "tests/fuzz/memory_file.h"
#include "tests/fuzz/targets.h"

namespace glfathom::fuzz {
namespace {

using Records = std::vector<std::string>;
constexpr size_t kWord = sizeof(uint64_t);

Records split_records(std::string_view input) {
  Records records;
  for (uint16_t words = 0; input.size() >= sizeof words + kWord;) {
    std::memcpy(&words, input.data(), sizeof words);
    input.remove_prefix(sizeof words);
    const size_t size = std::clamp<size_t>(words, 1, input.size() / kWord) * kWord;
    records.emplace_back(input.substr(0, size));
    input.remove_prefix(size);
  }
  return records;
}

std::string join_records(const Records& records) {
  std::string input;
  for (const std::string& record : records) {
    const auto words = static_cast<uint16_t>(record.size() / kWord);
    input.append(reinterpret_cast<const char*>(&words), sizeof words).append(record, 0, words * kWord);
  }
  return input;
}

template <typename Change>
void change_offsets(format::schema::Index::Builder index, const Change& change) {
  for (auto chunk : index.getChunks()) chunk.setOffset(change(chunk.getOffset()));
  for (auto blobs : index.getBlobs()) blobs.setOffset(change(blobs.getOffset()));
  index.setEndingOffset(change(index.getEndingOffset()));
}

// A record's size in the file changes with every mutation, so in an input the index counts records, not
// bytes. False for a record that is no index.
template <typename Change>
bool copy_index(const format::Frame& frame, format::RecordBuilder& copy, const Change& change) try {
  format::read_record(frame, [&](format::schema::Record::Reader record) {
    if (!record.isIndex()) return;
    copy.root().setIndex(record.getIndex());
    change_offsets(copy.root().getIndex(), change);
  });
  return copy.root().isIndex();
} catch (const format::Damage&) {
  return false;
}

format::FrameWriter writer_for(const MemoryFile& file) {
  return {open(file.path().c_str(), O_WRONLY | O_CLOEXEC), "the input"};
}

std::string text_of(const format::Frame& frame) {
  return {reinterpret_cast<const char*>(frame.words.get()), frame.word_count * kWord};
}

// Real data would fill the input. This much still gets a filter.
std::string trace_seed(const std::string& path) {
  constexpr uint64_t kLongestData = 2400;
  CallList list = sample_trace(format::Trace(path));
  for (Entry& entry : list) {
    for (Field& field : entry.fields) {
      if (field.kind == format::PointerKind::Data) field.word = std::min(field.word, kLongestData);
    }
  }
  const MemoryFile sample, index;
  write_trace(list, sample.path(), 3);
  const format::FrameReader file(sample.path());
  const uint64_t index_offset = file.index_offset().value();
  Records records;
  std::vector<uint64_t> offsets;
  for (uint64_t offset = 0; offset + kWord < index_offset;) {
    const format::Frame frame = file.read_frame(offset).value();
    records.push_back(text_of(frame));
    offsets.push_back(std::exchange(offset, frame.next_offset));
  }
  format::RecordBuilder counted;
  copy_index(file.read_frame(index_offset).value(), counted,
             [&](uint64_t offset) { return std::ranges::find(offsets, offset) - offsets.begin(); });
  format::FrameWriter writer = writer_for(index);
  counted.write(writer);
  records.push_back(text_of(format::FrameReader(index.path()).read_frame(0).value()));
  return join_records(records);
}

// Cap'n Proto's pointers are relative, so a mutation leaves everything where it is.
void mutate_trace(std::string& input, Mutator& mutator) {
  Records records = split_records(input);
  if (records.empty() || mutator.one_in(32)) return mutator.mutate_bytes(input);
  const auto any_place = [&] {
    return records.begin() + static_cast<ptrdiff_t>(mutator.below(records.size()));
  };
  if (mutator.one_in(32)) records.insert(any_place(), std::string(mutator.any_of(records)));
  if (mutator.one_in(16) && records.size() > 1) records.erase(any_place());
  do {
    std::string& record =
        std::max(std::ref(mutator.any_of(records)), std::ref(mutator.any_of(records)),
                 [](const std::string& a, const std::string& b) { return a.size() < b.size(); });
    const size_t start = mutator.below(record.size()), size = std::min(record.size() - start, kWord);
    std::string part = record.substr(start, size);
    mutator.mutate_bytes(part);
    part.resize(size);
    record.replace(start, size, part);
  } while (mutator.one_in(2));
  input = join_records(records);
}

void write_records(const Records& records, const MemoryFile& file) {
  format::FrameWriter writer = writer_for(file);
  writer.set_level(-100);
  std::vector<uint64_t> offsets;
  const auto offset_of = [&](uint64_t number) { return number < offsets.size() ? offsets[number] : number; };
  for (const std::string& record : records) {
    std::shared_ptr<uint64_t[]> words = std::make_unique<uint64_t[]>(record.size() / kWord);
    std::memcpy(words.get(), record.data(), record.size());
    if (format::RecordBuilder index; copy_index({words, record.size() / kWord}, index, offset_of))
      return index.write_as_index(writer);
    const std::span<const std::byte> bytes = std::as_bytes(std::span(record));
    offsets.push_back(writer.write_frame({&bytes, 1}));
  }
}

void read_whole_call(const format::Call& call) {
  format::call_text(call);
  for (size_t i = 0; i < call.function->values.size(); ++i) {
    if (call.function->values[i].is_pointer) std::ignore = std::hash<std::string_view>()(call.data(i).text());
  }
  for (const format::Event& event : call.events) {
    if (const auto* memory = std::get_if<format::ClientMemory>(&event)) memory->data.load();
    if (const auto* write = std::get_if<format::BufferWrite>(&event)) write->data.load();
    if (const auto* snapshot = std::get_if<format::Snapshot>(&event)) snapshot->depth.load();
  }
}

void run_trace(std::string_view input) {
  const MemoryFile file;
  write_records(split_records(input), file);
  try {
    const format::Trace trace(file.path());
    for (uint64_t frame = 0; frame <= trace.frame_count(); ++frame)
      trace.for_each_call(trace.frame_calls(format::FrameNumber(frame)), read_whole_call);
  } catch (const format::TraceError&) {
  }
}

}  // namespace

const Target trace_target{trace_seed, mutate_trace, run_trace};

}  // namespace glfathom::fuzz
