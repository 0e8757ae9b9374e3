#include "format/file/chunk_encoder.h"

#include <emmintrin.h>

#include <algorithm>
#include <bit>

#include "format/error.h"
#include "format/trace_writer.h"

namespace glfathom::format {
namespace {

// Larger chunks compress better, and smaller ones are quicker to seek in.
constexpr uint32_t kCallsInChunk = 1U << 18;
constexpr size_t kBytesInChunk = size_t{16} << 20;
// zstd finds repeats of small data more cheaply than a blob number records them.
constexpr size_t kLargestInlineData = 256;

// The kind of data that a column holds, for the choice of its filter. Parts of a pointer column add to it.
uint64_t kind_of_column(const FunctionInfo& function, size_t column) {
  return ((static_cast<uint64_t>(function.id) + 1) * 67 + column) * 5;
}

// Bit i is set where call i is of this function.
uint64_t calls_of(Function id, const PlainCalls& calls) {
  static_assert(sizeof id == sizeof(int16_t) && PlainCalls::kMost == 64);
  const __m128i wanted = _mm_set1_epi16(static_cast<int16_t>(id));
  const auto matches = [&](size_t first) {
    return _mm_cmpeq_epi16(_mm_loadu_si128(reinterpret_cast<const __m128i*>(&calls.ids[first])), wanted);
  };
  uint64_t bits = 0;
  for (size_t i = 0; i < PlainCalls::kMost; i += 16)
    bits |= static_cast<uint64_t>(_mm_movemask_epi8(_mm_packs_epi16(matches(i), matches(i + 8)))) << i;
  return bits;
}

template <typename T>
void copy_column(std::span<const uint64_t* const> rows, size_t column, T* out) {
#pragma GCC unroll 4
  for (const uint64_t* row : rows) *out++ = static_cast<T>(row[column]);
}

}  // namespace

bool ChunkEncoder::full() const {
  return summary_.call_count >= kCallsInChunk || bytes_ >= kBytesInChunk || used_.size() >= INT16_MAX;
}

ChunkEncoder::FunctionTable& ChunkEncoder::table_with_room(const FunctionInfo& function, size_t rows) {
  auto& slot =
      function.id == Function::Unknown ? unknown_[&function] : known_[static_cast<size_t>(function.id)];
  if (!slot) [[unlikely]] {
    if (function.values.size() > kMaxValuesInCall)
      throw TraceError(std::string(function.name) + " is over the limit of 64 parameters");
    slot = std::make_unique<FunctionTable>(
        FunctionTable{&function, is_swap(function.id), is_flush(function.id)});
    for (const ParameterInfo& value : function.values)
      slot->columns.push_back({.pointers = value.is_pointer ? std::make_unique<PointerColumn>() : nullptr});
  }
  FunctionTable& table = *slot;
  if (table.rows == 0) [[unlikely]] {
    table.position = used_.size();
    used_.push_back(&table);
  }
  if (table.rows + rows > table.capacity) [[unlikely]] {
    table.capacity = 2 * (table.rows + rows);
    for (size_t i = 0; i < table.columns.size(); ++i) {
      if (function.values[i].is_pointer) continue;
      Column& column = table.columns[i];
      function.values[i].type == ValueType::Float ? column.floats.resize(table.capacity)
                                                  : column.words.resize(table.capacity);
    }
  }
  return table;
}

inline void ChunkEncoder::add_rows(FunctionTable& table, std::span<const uint64_t* const> rows) {
  const size_t first = std::exchange(table.rows, table.rows + rows.size());
  size_t position = 0;
  for (Column& column : table.columns) {
    if (!column.floats.empty()) {
      copy_column(rows, position, &column.floats[first]);
    } else if (!column.words.empty()) {
      copy_column(rows, position, &column.words[first]);
    }
    ++position;
  }
  bytes_ += (position + 1) * rows.size() * sizeof(uint64_t);
}

void ChunkEncoder::extend_run(uint32_t thread, uint32_t context, uint8_t flags, size_t calls) {
  if (run_lengths_.empty() || run_threads_.back() != thread || run_contexts_.back() != context ||
      run_flags_.back() != flags) [[unlikely]] {
    run_lengths_.push_back(0);
    run_threads_.push_back(thread);
    run_contexts_.push_back(context);
    run_flags_.push_back(flags);
  }
  run_lengths_.back() += calls;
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
    if (snapshot->color.size() > 0) add_pointer(snapshot_depths_, {PointerKind::Data, 0, snapshot->color});
  }
  events_.emplace_back(summary_.call_count, event);
  bytes_ += sizeof(Event);
  if (const auto* mapped = std::get_if<std::shared_ptr<const MappedContents>>(&event))
    bytes_ += (*mapped)->bytes.size();
  if (const auto* image = std::get_if<std::shared_ptr<const CompressedImage>>(&event))
    bytes_ += (*image)->blocks.size();
}

void ChunkEncoder::add(const Call& call) {
  FunctionTable& table = table_with_room(*call.function, 1);
  calls_.push_back(table.position);
  add_rows(table, {&call.words, 1});
  for (size_t i = 0; i < table.columns.size(); ++i) {
    if (table.columns[i].pointers) add_pointer(*table.columns[i].pointers, call.pointer(i));
  }
  extend_run(call.thread, call.context, call.flags, 1);
  for (const Event& event : call.events) add_event(event);
  if (table.swaps) {
    summary_.swaps.push_back(summary_.call_count);
    has_swapped_ = true;
  }
  if (table.flushes && !has_swapped_) summary_.flushes.push_back(summary_.call_count);
  ++summary_.call_count;
}

// Taking one function at a time keeps each column's end in a register, which is several times quicker than
// taking the calls in order.
void ChunkEncoder::add(const PlainCalls& calls, uint32_t thread, uint32_t context) {
  if (calls.count == 0) return;
  calls_.resize(calls_.size() + calls.count);
  uint16_t* const positions = calls_.data() + summary_.call_count;
  std::array<const uint64_t*, PlainCalls::kMost> rows;
  for (uint64_t left = ~uint64_t{0} >> (PlainCalls::kMost - calls.count); left != 0;) {
    const Function id = calls.ids[std::countr_zero(left)];
    uint64_t own = calls_of(id, calls) & left;
    left -= own;
    FunctionTable& table = table_with_room(function_info(id), calls.count);
    const uint16_t position = table.position;
    size_t count = 0;
    for (; own != 0; own &= own - 1) {
      positions[std::countr_zero(own)] = position;
      rows[count++] = calls.words[std::countr_zero(own)];
    }
    add_rows(table, {rows.data(), count});
  }
  summary_.call_count += calls.count;
  extend_run(thread, context, 0, calls.count);
}

void ChunkEncoder::drain(schema::Numbers::Builder out, std::vector<uint64_t>& words, uint64_t kind) {
  columns_.write_integers(out, words, kind);
  words.clear();
}

void ChunkEncoder::encode_pointers(PointerColumn& column, schema::Pointers::Builder out, uint64_t kind) {
  if (const std::span<const std::byte> data = column.inline_data; !data.empty()) {
    // Most columns hold vectors or matrices of one size.
    const auto size = static_cast<uint8_t>(column.sizes[0] % 4 == 0 ? column.sizes[0] : 0);
    const std::array candidates{Filter{4, std::max<uint8_t>(size, 4)}, Filter{4, 4, Prediction::Nothing}};
    auto* stored = reinterpret_cast<std::byte*>(out.initInlineData(data.size()).begin());
    if (const Filter filter = chooser_.choose(kind * 8 + 3, data, candidates)) {
      write_filter(out.initInlineFilter(), filter);
      apply_filter(filter, data, stored);
    } else {
      std::ranges::copy(data, stored);
    }
  }
  drain(out.initKinds(), column.kinds, kind);
  if (!column.addresses.empty()) drain(out.initAddresses(), column.addresses, kind + 1);
  if (!column.sizes.empty()) drain(out.initSizes(), column.sizes, kind + 2);
  if (!column.blob_steps.empty()) drain(out.initBlobSteps(), column.blob_steps, kind + 3);
  column.inline_data.clear();
  column.last_blob = 0;
}

void ChunkEncoder::encode_table(FunctionTable& table, capnp::List<schema::Column>::Builder out) {
  const size_t rows = std::exchange(table.rows, 0);
  // A function that has become rare gives its memory back.
  if (rows + PlainCalls::kMost < table.capacity / 8) table.capacity = 0;
  for (size_t i = 0; i < table.columns.size(); ++i) {
    Column& column = table.columns[i];
    const uint64_t kind = kind_of_column(*table.function, i);
    if (column.pointers) {
      encode_pointers(*column.pointers, out[i].initPointers(), kind);
    } else if (!column.floats.empty()) {
      columns_.write(out[i].initNumbers(), schema::NumberType::FLOAT32,
                     std::as_bytes(std::span(column.floats).first(rows)), kind);
    } else if (table.function->values[i].type == ValueType::Double) {
      columns_.write(out[i].initNumbers(), schema::NumberType::FLOAT64,
                     std::as_bytes(std::span(column.words).first(rows)), kind);
    } else {
      columns_.write_integers(out[i].initNumbers(), std::span(column.words).first(rows), kind);
    }
    if (table.capacity == 0) column = {.pointers = std::move(column.pointers)};
  }
}

void ChunkEncoder::encode(schema::Chunk::Builder out) {
  write_summary(out.initSummary(), summary_);
  auto functions = out.initFunctions(used_.size());
  // Names first, so that zstd meets all the text together and then all the numbers.
  for (const FunctionTable* used : used_) {
    auto function = functions[used->position];
    function.setName(used->function->name);
    function.setHasResult(used->function->has_result);
    auto columns = function.initColumns(used->columns.size());
    for (size_t i = 0; i < used->columns.size(); ++i) {
      columns[i].setName(used->function->values[i].name);
      columns[i].setType(static_cast<schema::ValueType>(used->function->values[i].type));
    }
  }
  for (FunctionTable* used : used_) encode_table(*used, functions[used->position].getColumns());
  // No filter makes sense for the order of calls, which is all repeats.
  write_numbers(out.initCalls(), calls_);

  uint64_t kind = 1;
  auto runs = out.getRuns();
  drain(runs.initLengths(), run_lengths_, kind++);
  drain(runs.initThreads(), run_threads_, kind++);
  drain(runs.initContexts(), run_contexts_, kind++);
  drain(runs.initFlags(), run_flags_, kind++);

  auto memory = out.getMemory();
  drain(memory.initCallSteps(), memory_steps_, kind++);
  drain(memory.initBuffers(), memory_buffers_, kind++);
  drain(memory.initAddresses(), memory_addresses_, kind++);
  encode_pointers(memory_data_, memory.initData(), kind);

  auto events = out.initEvents(events_.size());
  for (size_t i = 0; i < events_.size(); ++i) {
    events[i].setCall(events_[i].first);
    write_event(events[i], events_[i].second);
  }
  encode_pointers(snapshot_depths_, out.initSnapshotDepths(), kind + 5);

  summary_ = {summary_.first_call + summary_.call_count};
  bytes_ = 0;
  last_memory_call_ = 0;
  calls_.clear();
  used_.clear();
  events_.clear();
}

}  // namespace glfathom::format
