#include "format/file/chunk_encoder.h"

#include <algorithm>

namespace glfathom::format {
namespace {

// Larger chunks compress better, and smaller ones are quicker to seek in.
constexpr uint32_t kCallsInChunk = 1U << 18;
constexpr size_t kBytesInChunk = size_t{16} << 20;
// zstd finds repeats of small data more cheaply than a blob number records them.
constexpr size_t kLargestInlineData = 256;

void drain(schema::Numbers::Builder out, std::vector<uint64_t>& words, Storage storage = Storage::Integer) {
  write_numbers(out, words, storage);
  words.clear();
}

Storage storage_of(ValueType type) {
  return type == ValueType::Float    ? Storage::Float
         : type == ValueType::Double ? Storage::Double
                                     : Storage::Integer;
}

}  // namespace

void ChunkEncoder::PointerColumn::encode(schema::Pointers::Builder out) {
  drain(out.initKinds(), kinds);
  if (!addresses.empty()) drain(out.initAddresses(), addresses);
  if (!sizes.empty()) drain(out.initSizes(), sizes);
  if (!blob_steps.empty()) drain(out.initBlobSteps(), blob_steps);
  if (!inline_data.empty()) {
    out.setInlineData({reinterpret_cast<const kj::byte*>(inline_data.data()), inline_data.size()});
  }
  inline_data.clear();
  last_blob = 0;
}

bool ChunkEncoder::full() const { return summary_.call_count >= kCallsInChunk || bytes_ >= kBytesInChunk; }

ChunkEncoder::FunctionColumns& ChunkEncoder::columns_for(const FunctionInfo& function) {
  auto& slot =
      function.id == Function::Unknown ? unknown_[&function] : known_[static_cast<size_t>(function.id)];
  if (!slot) [[unlikely]] {
    slot = std::make_unique<FunctionColumns>(
        FunctionColumns{&function, -1, is_swap(function.id), is_flush(function.id)});
    for (const ParameterInfo& value : function.values) {
      slot->columns.push_back({{}, value.is_pointer ? std::make_unique<PointerColumn>() : nullptr});
    }
  }
  if (slot->position < 0) [[unlikely]] {
    slot->position = static_cast<int>(used_.size());
    used_.push_back(slot.get());
  }
  return *slot;
}

void ChunkEncoder::add_pointer(PointerColumn& column, const Pointer& pointer) {
  const PointerKind kind = pointer.data.size() > kMaxDataSize ? PointerKind::Unsized : pointer.kind;
  column.kinds.push_back(static_cast<uint64_t>(kind));
  if (kind == PointerKind::Address || kind == PointerKind::Unsized)
    column.addresses.push_back(pointer.address);
  if (kind != PointerKind::Data) return;

  const Bytes bytes = pointer.data.load();
  column.sizes.push_back(bytes.size());
  if (bytes.size() <= kLargestInlineData) {
    column.inline_data.insert(column.inline_data.end(), bytes.span.begin(), bytes.span.end());
    bytes_ += bytes.size();
  } else {
    const uint64_t blob = blobs_.add(bytes.span);
    column.kinds.back() = kBlobKind;
    column.blob_steps.push_back(blob - std::exchange(column.last_blob, blob));
  }
}

void ChunkEncoder::add_memory(uint32_t buffer, uint64_t address, const Data& data) {
  const Bytes bytes = data.load();
  for (uint64_t done = 0; done < bytes.size(); done += kMaxDataSize) {
    memory_steps_.push_back(summary_.call_count - std::exchange(last_memory_call_, summary_.call_count));
    memory_buffers_.push_back(buffer);
    memory_addresses_.push_back(address + done);
    add_pointer(
        memory_data_,
        {PointerKind::Data, 0, {bytes.span.data() + done, std::min(bytes.size() - done, kMaxDataSize)}});
    bytes_ += 4 * sizeof(uint64_t);
  }
}

void ChunkEncoder::add_event(const Event& event) {
  if (const auto* memory = std::get_if<ClientMemory>(&event))
    return add_memory(0, memory->address, memory->data);
  if (const auto* write = std::get_if<BufferWrite>(&event))
    return add_memory(write->buffer, write->offset, write->data);
  if (const auto* snapshot = std::get_if<Snapshot>(&event)) {
    add_pointer(snapshot_depths_, {PointerKind::Data, 0, snapshot->depth});
  }
  events_.emplace_back(summary_.call_count, event);
  bytes_ += sizeof(Event);
}

void ChunkEncoder::add(const Call& call) {
  FunctionColumns& function = columns_for(*call.function);
  calls_.push_back(function.position);
  const uint64_t* word = call.words;
  for (Column& column : function.columns) {
    if (column.pointers) {
      add_pointer(*column.pointers, call.pointers[*word]);
    } else {
      column.words.push_back(*word);
    }
    ++word;
  }
  bytes_ += (function.columns.size() + 1) * sizeof(uint64_t);

  if (run_lengths_.empty() || run_threads_.back() != call.thread || run_contexts_.back() != call.context ||
      run_flags_.back() != call.flags) [[unlikely]] {
    run_lengths_.push_back(0);
    run_threads_.push_back(call.thread);
    run_contexts_.push_back(call.context);
    run_flags_.push_back(call.flags);
  }
  ++run_lengths_.back();

  for (const Event& event : call.events) add_event(event);
  if (function.swaps) {
    summary_.swaps.push_back(summary_.call_count);
    has_swapped_ = true;
  }
  if (function.flushes && !has_swapped_) summary_.flushes.push_back(summary_.call_count);
  ++summary_.call_count;
}

void ChunkEncoder::encode(schema::Chunk::Builder out) {
  write_summary(out.initSummary(), summary_);
  auto functions = out.initFunctions(used_.size());
  // Names first, so that zstd meets all the text together and then all the numbers.
  for (const FunctionColumns* used : used_) {
    auto function = functions[used->position];
    function.setName(used->function->name);
    function.setHasResult(used->function->has_result);
    auto columns = function.initColumns(used->columns.size());
    for (size_t i = 0; i < used->columns.size(); ++i) {
      columns[i].setName(used->function->values[i].name);
      columns[i].setType(static_cast<schema::ValueType>(used->function->values[i].type));
    }
  }
  for (FunctionColumns* used : used_) {
    auto columns = functions[std::exchange(used->position, -1)].getColumns();
    for (size_t i = 0; i < used->columns.size(); ++i) {
      if (used->columns[i].pointers) {
        used->columns[i].pointers->encode(columns[i].initPointers());
      } else {
        drain(columns[i].initNumbers(), used->columns[i].words, storage_of(used->function->values[i].type));
      }
    }
  }
  drain(out.initCalls(), calls_);

  auto runs = out.getRuns();
  drain(runs.initLengths(), run_lengths_);
  drain(runs.initThreads(), run_threads_);
  drain(runs.initContexts(), run_contexts_);
  drain(runs.initFlags(), run_flags_);

  auto memory = out.getMemory();
  drain(memory.initCallSteps(), memory_steps_);
  drain(memory.initBuffers(), memory_buffers_);
  drain(memory.initAddresses(), memory_addresses_);
  memory_data_.encode(memory.initData());

  auto events = out.initEvents(events_.size());
  for (size_t i = 0; i < events_.size(); ++i) {
    events[i].setCall(events_[i].first);
    write_event(events[i], events_[i].second);
  }
  snapshot_depths_.encode(out.initSnapshotDepths());

  summary_ = {summary_.first_call + summary_.call_count};
  bytes_ = 0;
  last_memory_call_ = 0;
  used_.clear();
  events_.clear();
}

}  // namespace glfathom::format
