// Sorts calls into the columns of a chunk.
#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "format/call.h"
#include "format/file/blob_writer.h"
#include "format/file/records.h"
#include "format/unfilled_vector.h"

namespace glfathom::format {

class ChunkEncoder {
 public:
  ChunkEncoder(BlobWriter& blobs, FilterChooser& chooser)
      : blobs_(blobs), chooser_(chooser), columns_(chooser), known_(kFunctionCount) {}

  void add(const Call& call);
  void add(const PlainCalls& calls, uint32_t thread, uint32_t context);
  bool full() const;
  size_t size_estimate() const { return bytes_; }
  const ChunkSummary& summary() const { return summary_; }
  void encode(schema::Chunk::Builder out);  // and starts the next chunk

 private:
  struct PointerColumn {
    std::vector<uint64_t> kinds, addresses, sizes, blob_steps;
    std::vector<std::byte> inline_data;
    uint64_t last_blob = 0;
  };
  // One of the three is in use.
  struct Column {
    UnfilledVector<uint32_t> floats;
    UnfilledVector<uint64_t> words;
    std::unique_ptr<PointerColumn> pointers;
  };
  struct FunctionTable {
    const FunctionInfo* function = nullptr;
    bool swaps = false, flushes = false;
    uint16_t position = 0;          // in used_, once it has rows
    size_t rows = 0, capacity = 0;  // of each column of scalars
    std::vector<Column> columns;
  };

  FunctionTable& table_with_room(const FunctionInfo& function, size_t rows);
  void add_rows(FunctionTable& table, std::span<const uint64_t* const> rows);
  void extend_run(uint32_t thread, uint32_t context, uint8_t flags, size_t calls);
  void encode_table(FunctionTable& table, capnp::List<schema::Column>::Builder out);
  void encode_pointers(PointerColumn& column, schema::Pointers::Builder out, uint64_t kind);
  void drain(schema::Numbers::Builder out, std::vector<uint64_t>& words, uint64_t kind);
  void add_pointer(PointerColumn& column, const Pointer& pointer);
  void add_memory(uint32_t buffer, uint64_t address, const Data& data);
  void add_event(const Event& event);

  BlobWriter& blobs_;
  FilterChooser& chooser_;
  ColumnWriter columns_;
  std::vector<std::unique_ptr<FunctionTable>> known_;
  std::unordered_map<const FunctionInfo*, std::unique_ptr<FunctionTable>> unknown_;
  bool has_swapped_ = false;

  ChunkSummary summary_;
  size_t bytes_ = 0;
  std::vector<FunctionTable*> used_;
  UnfilledVector<uint16_t> calls_;
  std::vector<uint64_t> run_lengths_, run_threads_, run_contexts_, run_flags_;
  std::vector<uint64_t> memory_steps_, memory_buffers_, memory_addresses_;
  uint64_t last_memory_call_ = 0;
  PointerColumn memory_data_, snapshot_depths_;
  std::vector<std::pair<uint32_t, Event>> events_;
};

}  // namespace glfathom::format
