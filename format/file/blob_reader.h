// Finds a trace's bulk data, undoes its filters and patches, and keeps what was used last.
#pragma once

#include <string>

#include "format/data.h"
#include "format/file/layout.h"
#include "format/file/recent_cache.h"

namespace glfathom::format {

// Safe to use from several threads. What it is given must outlive it.
class BlobReader : public BlobSource {
 public:
  BlobReader(const FrameReader& file, const Layout& layout) : file_(file), layout_(layout) {}

  Bytes load_blob(uint64_t blob, uint64_t size) const override { return load(blob, size, true); }

 private:
  struct Stored;
  struct Record;
  struct Restored;

  static std::shared_ptr<const Record> decode(const Frame& frame);
  Bytes load(uint64_t blob, uint64_t size, bool may_be_patch) const;
  std::shared_ptr<const Restored> restore(const Stored& stored, uint64_t size) const;
  [[noreturn]] void fail() const;

  const FrameReader& file_;
  const Layout& layout_;
  mutable RecentCache<Record> records_{size_t{64} << 20};
  mutable RecentCache<Restored> restored_{size_t{64} << 20};
};

}  // namespace glfathom::format
