// Turns the columns of a chunk back into calls, trusting nothing in them.
#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "format/call_block.h"
#include "format/file/records.h"

namespace glfathom::format {

// Matches a trace's functions to the registry by name. One that the registry lacks, or has with
// another signature, gets a description of its own, which lives as long as this object.
class FunctionResolver {
 public:
  const FunctionInfo& resolve(schema::Function::Reader function);

 private:
  struct Foreign {
    std::deque<std::string> names;
    std::vector<ParameterInfo> values;
    FunctionInfo info;
  };

  std::mutex mutex_;
  std::map<std::string, Foreign> foreign_;  // by name and signature
};

class ChunkDecoder {
 public:
  // Throws Damage.
  static std::shared_ptr<const CallBlock> decode(const Frame& frame, const BlobSource& blobs,
                                                 FunctionResolver& functions);

 private:
  explicit ChunkDecoder(const BlobSource& blobs) : blobs_(blobs) {}
  void read_calls(schema::Chunk::Reader chunk, FunctionResolver& resolver);
  void read_columns(schema::Function::Reader function, SteppedWords words);
  void read_runs(schema::Chunk::Runs::Reader runs);
  void read_events(schema::Chunk::Reader chunk);
  void read_pointers(schema::Pointers::Reader column, size_t count, std::vector<Pointer>& out);
  std::span<const std::byte> keep_inline_data(schema::Pointers::Reader column);

  const BlobSource& blobs_;
  CallBlock block_;
};

}  // namespace glfathom::format
