#include "format/file/chunk_decoder.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "format/trace_writer.h"

namespace glfathom::format {
namespace {

constexpr uint64_t kMaxThreads = 1 << 24;

void require(bool condition, const char* complaint) {
  if (!condition) throw Damage(complaint);
}

void require_length(size_t length, size_t expected) {
  require(length == expected, "a column has the wrong length");
}

// The registry now and then retypes a GLint as a GLenum, which changes nothing in the file.
bool stored_alike(const ParameterInfo& known, schema::Column::Reader column) {
  if (known.is_pointer != column.isPointers()) return false;
  const auto stored = static_cast<ValueType>(column.getType());
  const auto is_real = [](ValueType type) { return type == ValueType::Float || type == ValueType::Double; };
  return known.is_pointer || stored == known.type || (!is_real(stored) && !is_real(known.type));
}

}  // namespace

const FunctionInfo& FunctionResolver::resolve(schema::Function::Reader function) {
  const auto columns = function.getColumns();
  require(columns.size() <= kMaxValuesInCall, "a function is over the limit of 64 parameters");
  require(columns.size() > 0 || !function.getHasResult(), "a function's result has no column");
  const std::string name = function.getName();
  const FunctionInfo* known = find_function(name);
  bool matches = known != nullptr && known->values.size() == columns.size() &&
                 known->has_result == function.getHasResult();
  for (size_t i = 0; matches && i < columns.size(); ++i) matches = stored_alike(known->values[i], columns[i]);
  if (matches) return *known;

  std::string key = name + (function.getHasResult() ? '=' : '(');
  for (const auto column : columns) {
    require(column.getType() <= schema::ValueType::HANDLE, "a parameter is of an unknown type");
    key += static_cast<char>(static_cast<int>(column.getType()) * 2 + (column.isPointers() ? 1 : 0));
  }
  const std::lock_guard lock(mutex_);
  if (const auto found = foreign_.find(key); found != foreign_.end()) return found->second.info;
  Foreign foreign;
  for (const auto column : columns) {
    foreign.values.push_back({foreign.names.emplace_back(column.getName()).c_str(),
                              static_cast<ValueType>(column.getType()), column.isPointers()});
  }
  foreign.info = {.name = foreign.names.emplace_back(name).c_str(),
                  .has_result = function.getHasResult(),
                  .values = foreign.values};
  return foreign_.emplace(key, std::move(foreign)).first->second.info;
}

std::shared_ptr<const CallBlock> ChunkDecoder::decode(const Frame& frame, const BlobSource& blobs,
                                                      FunctionResolver& functions) {
  ChunkDecoder decoder(blobs);
  read_record(frame, [&](schema::Record::Reader record) {
    require(record.isChunk(), "a chunk of calls should be there");
    const auto chunk = record.getChunk();
    decoder.read_calls(chunk, functions);
    decoder.read_runs(chunk.getRuns());
    decoder.read_events(chunk);
  });
  return std::make_shared<const CallBlock>(std::move(decoder.block_));
}

std::span<const std::byte> ChunkDecoder::keep_inline_data(schema::Pointers::Reader column) {
  const capnp::Data::Reader data = column.getInlineData();
  const auto stored = std::as_bytes(std::span(data.begin(), data.size()));
  if (stored.empty()) return {};
  const auto kept = std::make_shared_for_overwrite<std::byte[]>(stored.size());
  if (column.hasInlineFilter()) {
    undo_filter(read_filter(column.getInlineFilter()), stored, kept.get());
  } else {
    std::ranges::copy(stored, kept.get());
  }
  block_.owners_.emplace_back(kept, kept.get());
  block_.owned_bytes_ += stored.size();
  return {kept.get(), stored.size()};
}

void ChunkDecoder::read_pointers(schema::Pointers::Reader column, size_t count, std::vector<Pointer>& out) {
  const std::vector<uint64_t> kinds = read_numbers(column.getKinds());
  require_length(kinds.size(), count);
  struct Cursor {
    std::vector<uint64_t> values;
    size_t position = 0;
    uint64_t next() {
      require(position < values.size(), "a pointer column is too short");
      return values[position++];
    }
  };
  Cursor addresses{read_numbers(column.getAddresses())};
  Cursor sizes{read_numbers(column.getSizes())};
  Cursor blob_steps{read_numbers(column.getBlobSteps())};
  const std::span inline_data = keep_inline_data(column);
  size_t inline_position = 0;
  uint64_t blob = 0;
  for (const uint64_t code : kinds) {
    require(code <= kBlobKind, "a pointer is of an unknown kind");
    const PointerKind kind = code == kBlobKind ? PointerKind::Data : static_cast<PointerKind>(code);
    if (kind != PointerKind::Data) {
      out.push_back({kind, kind == PointerKind::Null ? 0 : addresses.next()});
      continue;
    }
    const uint64_t size = sizes.next();
    if (code == kBlobKind) {
      require(size <= kMaxDataSize, "a pointer's data is over the limit of 500 MiB");
      blob += blob_steps.next();
      out.push_back({kind, 0, {blobs_, blob, size}});
    } else {
      require(size <= inline_data.size() - inline_position, "a pointer's data runs past its column");
      out.push_back({kind, 0, {inline_data.data() + inline_position, size}});
      inline_position += size;
    }
  }
}

// To begin with a call's kind is its function. The words of a function's calls lie together.
void ChunkDecoder::read_calls(schema::Chunk::Reader chunk, FunctionResolver& resolver) {
  const ChunkSummary summary = read_summary(chunk.getSummary());
  block_.first_call_ = CallNumber(summary.first_call);
  const auto functions = chunk.getFunctions();
  require(functions.size() <= summary.call_count, "a chunk has more functions than calls");
  for (const auto function : functions) block_.kinds_.push_back({&resolver.resolve(function)});

  UnfilledVector<uint64_t> calls(summary.call_count);
  read_numbers(chunk.getCalls(), {calls.data(), calls.size()});
  struct Rows {
    uint32_t count = 0, next_word = 0, width = 0;
  };
  std::vector<Rows> rows(functions.size());
  for (const uint64_t function : calls) {
    if (function >= rows.size()) throw Damage("a call names a function that the chunk lacks");
    ++rows[function].count;
  }
  size_t word_count = 0, pointer_count = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    require(rows[i].count > 0, "a chunk names a function that it does not call");
    const std::span values = block_.kinds_[i].function->values;
    rows[i].next_word = word_count;
    rows[i].width = values.size();
    word_count += rows[i].count * values.size();
    pointer_count += rows[i].count * std::ranges::count(values, true, &ParameterInfo::is_pointer);
  }
  require(word_count <= kMaxValuesInChunk, "a chunk is over the limit of 16,777,216 values");
  block_.words_.resize(word_count);
  block_.pointers_.reserve(pointer_count);
  for (size_t i = 0; i < rows.size(); ++i)
    read_columns(functions[i], {block_.words_.data() + rows[i].next_word, rows[i].count, rows[i].width});

  block_.entries_.resize(calls.size());
  CallBlock::Entry* entry = block_.entries_.data();
  for (const uint64_t function : calls) {
    Rows& own = rows[function];
    *entry++ = {static_cast<uint32_t>(function), std::exchange(own.next_word, own.next_word + own.width)};
  }
}

void ChunkDecoder::read_columns(schema::Function::Reader function, SteppedWords words) {
  for (const auto column : function.getColumns()) {
    if (column.isPointers()) {
      const size_t first = block_.pointers_.size();
      read_pointers(column.getPointers(), words.count, block_.pointers_);
      for (size_t i = 0; i < words.count; ++i) words[i] = first + i;
    } else {
      require(column.isNumbers(), "a column is of an unknown kind");
      read_numbers(column.getNumbers(), words);
    }
    ++words.first;
  }
}

// The first run takes the functions' kinds, and each later one makes its own as it needs them.
void ChunkDecoder::read_runs(schema::Chunk::Runs::Reader runs) {
  const std::vector<uint64_t> lengths = read_numbers(runs.getLengths()),
                              threads = read_numbers(runs.getThreads()),
                              contexts = read_numbers(runs.getContexts()),
                              flags = read_numbers(runs.getFlags());
  for (const auto* column : {&threads, &contexts, &flags}) require_length(column->size(), lengths.size());
  std::vector<CallBlock::Kind>& kinds = block_.kinds_;
  std::vector<uint32_t> latest_kinds(kinds.size());  // by function
  std::iota(latest_kinds.begin(), latest_kinds.end(), 0);
  std::span rest(block_.entries_);
  for (size_t run = 0; run < lengths.size(); ++run) {
    require(lengths[run] <= rest.size(), "a run of calls is longer than its chunk");
    require(threads[run] < kMaxThreads, "a thread's number is over the limit of 16,777,216");
    const auto in_run = [&](const CallBlock::Kind& kind) {
      return CallBlock::Kind{kind.function, static_cast<uint32_t>(contexts[run]),
                             static_cast<uint32_t>(threads[run]), static_cast<uint8_t>(flags[run])};
    };
    if (run == 0) std::ranges::transform(kinds, kinds.begin(), in_run);
    for (CallBlock::Entry& entry : rest.first(run == 0 ? 0 : lengths[run])) {
      uint32_t& latest = latest_kinds[entry.kind];
      if (const CallBlock::Kind wanted = in_run(kinds[latest]); wanted != kinds[latest]) {
        latest = kinds.size();
        kinds.push_back(wanted);
      }
      entry.kind = latest;
    }
    rest = rest.subspan(lengths[run]);
  }
  require(rest.empty(), "some calls have no thread");
}

void ChunkDecoder::read_events(schema::Chunk::Reader chunk) {
  const auto memory = chunk.getMemory();
  const std::vector<uint64_t> steps = read_numbers(memory.getCallSteps()),
                              buffers = read_numbers(memory.getBuffers()),
                              addresses = read_numbers(memory.getAddresses());
  require_length(buffers.size(), steps.size());
  require_length(addresses.size(), steps.size());
  std::vector<Pointer> data, images;
  read_pointers(memory.getData(), steps.size(), data);
  const auto events = chunk.getEvents();
  require(events.size() <= kMaxCallsInChunk, "a chunk is over the limit of 1,048,576 events");
  size_t image_count = 0;
  for (const auto event : events)
    image_count += !event.isSnapshot() ? 0 : event.getSnapshot().getHasColor() ? 2 : 1;
  read_pointers(chunk.getSnapshotDepths(), image_count, images);

  size_t next_memory = 0, next_event = 0, next_image = 0;
  uint64_t memory_call = 0;
  block_.events_.reserve(steps.size() + events.size());
  for (uint64_t earliest = 0; next_event < events.size() || next_memory < steps.size();) {
    const uint64_t call =
        std::min(next_event < events.size() ? events[next_event].getCall() : UINT64_MAX,
                 next_memory < steps.size() ? memory_call + steps[next_memory] : UINT64_MAX);
    require(call >= earliest && call < block_.entries_.size(), "an event belongs to no call");
    earliest = call + 1;
    CallBlock::Kind kind = block_.kinds_[block_.entries_[call].kind];
    kind.first_event = block_.events_.size();
    for (; next_event < events.size() && events[next_event].getCall() == call; ++next_event) {
      Event& event = block_.events_.emplace_back(read_event(events[next_event]));
      if (auto* snapshot = std::get_if<Snapshot>(&event)) {
        snapshot->depth = images[next_image++].data;
        if (events[next_event].getSnapshot().getHasColor()) snapshot->color = images[next_image++].data;
      }
    }
    for (; next_memory < steps.size() && memory_call + steps[next_memory] == call; ++next_memory) {
      memory_call = call;
      if (const auto buffer = static_cast<uint32_t>(buffers[next_memory]); buffer != 0) {
        block_.events_.emplace_back(BufferWrite{buffer, addresses[next_memory], data[next_memory].data});
      } else {
        block_.events_.emplace_back(ClientMemory{addresses[next_memory], data[next_memory].data});
      }
    }
    kind.event_count = block_.events_.size() - kind.first_event;
    block_.entries_[call].kind = block_.kinds_.size();
    block_.kinds_.push_back(kind);
  }
}

}  // namespace glfathom::format
