#include "format/file/blob_writer.h"

#include <xxhash.h>

#include "format/file/records.h"

namespace glfathom::format {
namespace {

constexpr size_t kRecordSize = size_t{8} << 20;
constexpr size_t kHashesInGeneration = size_t{1} << 18;

}  // namespace

uint64_t BlobWriter::add(std::span<const std::byte> bytes) {
  const XXH128_hash_t digest = XXH3_128bits(bytes.data(), bytes.size());
  const Hash hash{digest.low64, digest.high64};
  if (const auto known = recent_.find(hash); known != recent_.end()) return known->second;

  uint64_t number = 0;
  if (const auto known = older_.find(hash); known != older_.end()) {
    number = known->second;
  } else {
    if (pending_bytes_.size() + bytes.size() > kRecordSize) flush();
    number = first_pending_ + pending_sizes_.size();
    pending_sizes_.push_back(bytes.size());
    pending_bytes_.insert(pending_bytes_.end(), bytes.begin(), bytes.end());
    pending_bytes_.resize(padded_blob_size(pending_bytes_.size()));
  }
  if (recent_.size() == kHashesInGeneration) older_ = std::exchange(recent_, {});
  recent_.emplace(hash, number);
  return number;
}

void BlobWriter::flush() {
  if (pending_sizes_.empty()) return;
  RecordBuilder record;
  auto blobs = record.root().initBlobs();
  blobs.setFirst(first_pending_);
  write_numbers(blobs.initSizes(), pending_sizes_);
  const capnp::Data::Reader bytes(reinterpret_cast<const kj::byte*>(pending_bytes_.data()),
                                  pending_bytes_.size());
  blobs.adoptBytes(capnp::Orphanage::getForMessageContaining(blobs).referenceExternalData(bytes));
  places_.push_back({record.write(file_), first_pending_});

  first_pending_ += pending_sizes_.size();
  pending_sizes_.clear();
  pending_bytes_.clear();
  if (pending_bytes_.capacity() > 2 * kRecordSize) pending_bytes_.shrink_to_fit();
}

}  // namespace glfathom::format
