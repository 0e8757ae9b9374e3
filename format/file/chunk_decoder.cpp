#include "format/file/chunk_decoder.h"

#include <algorithm>

namespace glfathom::format {
namespace {

constexpr size_t kMaxValuesInCall = 64;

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
  decoder.block_.owners_.emplace_back(frame.words, frame.words.get());
  decoder.block_.owned_bytes_ = frame.word_count * sizeof(uint64_t);
  return std::make_shared<const CallBlock>(std::move(decoder.block_));
}

void ChunkDecoder::read_pointers(schema::Pointers::Reader column, size_t count,
                                 std::vector<Pointer>& out) const {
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
  const capnp::Data::Reader inline_data = column.getInlineData();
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
      out.push_back({kind, 0, {inline_data.begin() + inline_position, size}});
      inline_position += size;
    }
  }
}

void ChunkDecoder::read_calls(schema::Chunk::Reader chunk, FunctionResolver& resolver) {
  const ChunkSummary summary = read_summary(chunk.getSummary());
  const std::vector<uint64_t> calls = read_numbers(chunk.getCalls());
  require_length(calls.size(), summary.call_count);
  block_.first_call_ = CallNumber(summary.first_call);

  const auto stored_functions = chunk.getFunctions();
  require(stored_functions.size() <= calls.size(), "a chunk has more functions than calls");
  std::vector<const FunctionInfo*> functions;
  for (const auto function : stored_functions) functions.push_back(&resolver.resolve(function));

  // For each function, where the words of each of its calls begin.
  std::vector<std::vector<uint32_t>> starts(functions.size());
  size_t word_count = 0;
  block_.entries_.reserve(calls.size());
  for (const uint64_t function : calls) {
    require(function < functions.size(), "a call names a function that the chunk lacks");
    starts[function].push_back(word_count);
    block_.entries_.push_back({functions[function], static_cast<uint32_t>(word_count)});
    word_count += functions[function]->values.size();
  }
  require(word_count <= kMaxValuesInChunk, "a chunk is over the limit of 16,777,216 values");
  block_.words_.resize(word_count);

  for (size_t function = 0; function < functions.size(); ++function) {
    const std::vector<uint32_t>& start = starts[function];
    uint64_t* words = block_.words_.data();
    for (const auto column : stored_functions[function].getColumns()) {
      if (column.isPointers()) {
        const size_t first = block_.pointers_.size();
        read_pointers(column.getPointers(), start.size(), block_.pointers_);
        for (size_t i = 0; i < start.size(); ++i) words[start[i]] = first + i;
      } else {
        require(column.isNumbers(), "a column is of an unknown kind");
        const std::vector<uint64_t> values = read_numbers(column.getNumbers());
        require_length(values.size(), start.size());
        for (size_t i = 0; i < start.size(); ++i) words[start[i]] = values[i];
      }
      if (!start.empty()) ++words;
    }
  }
}

void ChunkDecoder::read_runs(schema::Chunk::Runs::Reader runs) {
  const std::vector<uint64_t> lengths = read_numbers(runs.getLengths()),
                              threads = read_numbers(runs.getThreads()),
                              contexts = read_numbers(runs.getContexts()),
                              flags = read_numbers(runs.getFlags());
  for (const auto* column : {&threads, &contexts, &flags}) require_length(column->size(), lengths.size());
  std::span rest(block_.entries_);
  for (size_t run = 0; run < lengths.size(); ++run) {
    require(lengths[run] <= rest.size(), "a run of calls is longer than its chunk");
    for (CallBlock::Entry& entry : rest.first(lengths[run])) {
      entry.context = contexts[run];
      entry.thread = threads[run];
      entry.flags = flags[run];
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
  std::vector<Pointer> data, depths;
  read_pointers(memory.getData(), steps.size(), data);
  const auto events = chunk.getEvents();
  size_t snapshot_count = 0;
  for (const auto event : events) snapshot_count += event.isSnapshot() ? 1 : 0;
  read_pointers(chunk.getSnapshotDepths(), snapshot_count, depths);

  size_t next_memory = 0, next_event = 0, next_depth = 0;
  uint64_t memory_call = 0;
  block_.events_.reserve(steps.size() + events.size());
  for (size_t call = 0; call < block_.entries_.size(); ++call) {
    block_.entries_[call].first_event = block_.events_.size();
    for (; next_event < events.size() && events[next_event].getCall() == call; ++next_event) {
      Event& event = block_.events_.emplace_back(read_event(events[next_event]));
      if (auto* snapshot = std::get_if<Snapshot>(&event)) snapshot->depth = depths[next_depth++].data;
    }
    for (; next_memory < steps.size() && memory_call + steps[next_memory] == call; ++next_memory) {
      memory_call = call;
      if (const auto buffer = static_cast<uint32_t>(buffers[next_memory]); buffer != 0) {
        block_.events_.emplace_back(BufferWrite{buffer, addresses[next_memory], data[next_memory].data});
      } else {
        block_.events_.emplace_back(ClientMemory{addresses[next_memory], data[next_memory].data});
      }
    }
  }
  require(next_event == events.size() && next_memory == steps.size(), "an event belongs to no call");
}

}  // namespace glfathom::format
