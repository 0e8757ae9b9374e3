// Stores bulk data once for each content hash, several blobs to a record so that they compress together.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "format/file/frames.h"

namespace glfathom::format {

struct BlobsPlace {
  uint64_t offset = 0, first = 0;
};

class BlobWriter {
 public:
  explicit BlobWriter(FrameWriter& file) : file_(file) {}
  uint64_t add(std::span<const std::byte> bytes);  // returns the blob's number
  void flush();
  const std::vector<BlobsPlace>& places() const { return places_; }

 private:
  using Hash = std::pair<uint64_t, uint64_t>;
  struct LowHalf {
    size_t operator()(const Hash& hash) const { return hash.first; }
  };

  FrameWriter& file_;
  // Two generations bound the memory: a blob that neither remembers is simply stored again.
  std::unordered_map<Hash, uint64_t, LowHalf> recent_, older_;
  uint64_t first_pending_ = 0;
  std::vector<uint64_t> pending_sizes_;
  std::vector<std::byte> pending_bytes_;
  std::vector<BlobsPlace> places_;
};

}  // namespace glfathom::format
