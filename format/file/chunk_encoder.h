// Sorts calls into the columns of a chunk.
#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "format/call.h"
#include "format/file/blob_writer.h"
#include "format/file/records.h"

namespace glfathom::format {

class ChunkEncoder {
 public:
  explicit ChunkEncoder(BlobWriter& blobs) : blobs_(blobs), known_(kFunctionCount) {}

  void add(const Call& call);
  bool full() const;
  size_t size_estimate() const { return bytes_; }
  const ChunkSummary& summary() const { return summary_; }
  void encode(schema::Chunk::Builder out);  // and starts the next chunk

 private:
  struct PointerColumn {
    std::vector<uint64_t> kinds, addresses, sizes, blob_steps;
    std::vector<std::byte> inline_data;
    uint64_t last_blob = 0;
    void encode(schema::Pointers::Builder out);
  };
  struct Column {
    std::vector<uint64_t> words;
    std::unique_ptr<PointerColumn> pointers;
  };
  struct FunctionColumns {
    const FunctionInfo* function = nullptr;
    int position = -1;  // in used_
    bool swaps = false, flushes = false;
    std::vector<Column> columns;
  };

  FunctionColumns& columns_for(const FunctionInfo& function);
  void add_pointer(PointerColumn& column, const Pointer& pointer);
  void add_memory(uint32_t buffer, uint64_t address, const Data& data);
  void add_event(const Event& event);

  BlobWriter& blobs_;
  std::vector<std::unique_ptr<FunctionColumns>> known_;
  std::unordered_map<const FunctionInfo*, std::unique_ptr<FunctionColumns>> unknown_;
  bool has_swapped_ = false;

  ChunkSummary summary_;
  size_t bytes_ = 0;
  std::vector<FunctionColumns*> used_;
  std::vector<uint64_t> calls_;
  std::vector<uint64_t> run_lengths_, run_threads_, run_contexts_, run_flags_;
  std::vector<uint64_t> memory_steps_, memory_buffers_, memory_addresses_;
  uint64_t last_memory_call_ = 0;
  PointerColumn memory_data_, snapshot_depths_;
  std::vector<std::pair<uint32_t, Event>> events_;
};

}  // namespace glfathom::format
