// Stores bulk data once for each content hash, several blobs to a record so that they compress together.
// A large blob that differs little from an earlier one is stored as the pieces that differ.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "format/file/filters.h"
#include "format/file/frames.h"

namespace glfathom::format {

inline constexpr size_t kPatchPieceSize = 4096;

struct BlobsPlace {
  uint64_t offset = 0, first = 0;
};

class BlobWriter {
 public:
  BlobWriter(FrameWriter& file, FilterChooser& chooser) : file_(file), chooser_(chooser) {}
  uint64_t add(std::span<const std::byte> bytes);  // returns the blob's number
  void flush();
  const std::vector<BlobsPlace>& places() const { return places_; }

 private:
  using Hash = std::pair<uint64_t, uint64_t>;
  struct LowHalf {
    size_t operator()(const Hash& hash) const { return hash.first; }
  };
  // A whole blob, which later ones of its size may patch.
  struct Base {
    uint64_t blob = 0, size = 0;
    std::vector<Hash> pieces;
    uint64_t patched_pieces = 0;  // in all its patches so far
  };
  struct Coding {
    uint32_t position = 0;
    Filter filter;  // without one, it is a patch
    uint64_t base = 0;
    std::vector<uint64_t> pieces;
  };

  Hash hash_pieces(std::span<const std::byte> bytes);
  uint64_t store(std::span<const std::byte> bytes);
  Base* closest_base(size_t size);
  uint64_t store_patch(std::span<const std::byte> bytes, Base& base);
  std::span<std::byte> make_room(size_t size);
  uint64_t latest() const { return first_pending_ + pending_sizes_.size() - 1; }

  FrameWriter& file_;
  FilterChooser& chooser_;
  // Two generations bound the memory: a blob that neither remembers is simply stored again.
  std::unordered_map<Hash, uint64_t, LowHalf> recent_, older_;
  std::vector<Hash> pieces_;  // of the blob being added, if it is large
  std::deque<Base> bases_;
  uint64_t first_pending_ = 0;
  std::vector<uint64_t> pending_sizes_;
  std::vector<Coding> pending_codings_;
  std::vector<std::byte> pending_bytes_;
  std::vector<BlobsPlace> places_;
};

}  // namespace glfathom::format
