#include "format/file/blob_writer.h"

#include <xxhash.h>

#include "format/file/records.h"

namespace glfathom::format {
namespace {

constexpr size_t kRecordSize = size_t{8} << 20;
constexpr size_t kHashesInGeneration = size_t{1} << 18;
// Smaller blobs mostly share a record with their last version, where zstd finds what they have in common.
constexpr size_t kSmallestPatched = size_t{256} << 10;
constexpr size_t kMostBases = 32;

// Images, indices, depth, and vertices of the usual sizes.
constexpr Filter kBlobFilters[] = {{1, 1},
                                   {1, 3, Prediction::AboveAndChannel},
                                   {1, 4, Prediction::AboveAndChannel},
                                   {1, 3},
                                   {1, 4},
                                   {2, 2},
                                   {2, 12},
                                   {4, 4},
                                   {4, 8},
                                   {4, 12},
                                   {4, 16},
                                   {4, 24},
                                   {4, 32},
                                   {4, 48}};

std::pair<uint64_t, uint64_t> hash_of(std::span<const std::byte> bytes, uint64_t seed = 0) {
  const XXH128_hash_t digest = XXH3_128bits_withSeed(bytes.data(), bytes.size(), seed);
  return {digest.low64, digest.high64};
}

std::span<const std::byte> piece_of(std::span<const std::byte> bytes, size_t piece) {
  const auto rest = bytes.subspan(piece * kPatchPieceSize);
  return rest.first(std::min(rest.size(), kPatchPieceSize));
}

}  // namespace

BlobWriter::Hash BlobWriter::hash_pieces(std::span<const std::byte> bytes) {
  pieces_.clear();
  if (bytes.size() < kSmallestPatched) return hash_of(bytes);
  for (size_t i = 0; i * kPatchPieceSize < bytes.size(); ++i) pieces_.push_back(hash_of(piece_of(bytes, i)));
  return hash_of(std::as_bytes(std::span(pieces_)), bytes.size());
}

uint64_t BlobWriter::add(std::span<const std::byte> bytes) {
  const Hash hash = hash_pieces(bytes);
  if (const auto known = recent_.find(hash); known != recent_.end()) return known->second;
  const auto older = older_.find(hash);
  const uint64_t number = older != older_.end() ? older->second : store(bytes);
  if (recent_.size() == kHashesInGeneration) older_ = std::exchange(recent_, {});
  recent_.emplace(hash, number);
  return number;
}

// Changes pile up in the patches of one base. Once they have cost several times its size, a new base pays.
BlobWriter::Base* BlobWriter::closest_base(size_t size) {
  Base* closest = nullptr;
  size_t fewest = pieces_.size() / 4;
  for (Base& base : bases_) {
    if (base.size != size) continue;
    size_t differing = 0;
    for (size_t i = 0; i < pieces_.size(); ++i) differing += base.pieces[i] != pieces_[i] ? 1 : 0;
    if (differing < fewest) {
      fewest = differing;
      closest = &base;
    }
  }
  return closest != nullptr && closest->patched_pieces < 8 * pieces_.size() ? closest : nullptr;
}

uint64_t BlobWriter::store(std::span<const std::byte> bytes) {
  if (Base* base = pieces_.empty() ? nullptr : closest_base(bytes.size())) return store_patch(bytes, *base);
  const std::span<std::byte> room = make_room(bytes.size());
  if (const Filter filter = chooser_.choose(bytes.size() * 8, bytes, kBlobFilters)) {
    apply_filter(filter, bytes, room.data());
    pending_codings_.push_back({static_cast<uint32_t>(pending_sizes_.size() - 1), filter});
  } else {
    std::ranges::copy(bytes, room.begin());
  }
  if (!pieces_.empty()) {
    if (bases_.size() == kMostBases) bases_.pop_back();
    bases_.push_front({latest(), bytes.size(), pieces_});
  }
  return latest();
}

uint64_t BlobWriter::store_patch(std::span<const std::byte> bytes, Base& base) {
  Coding patch{.base = base.blob};
  size_t size = 0;
  for (size_t i = 0; i < pieces_.size(); ++i) {
    if (pieces_[i] == base.pieces[i]) continue;
    patch.pieces.push_back(i);
    size += piece_of(bytes, i).size();
  }
  if (size == 0) return base.blob;
  auto room = make_room(size).begin();
  for (const uint64_t piece : patch.pieces) room = std::ranges::copy(piece_of(bytes, piece), room).out;
  base.patched_pieces += patch.pieces.size();
  patch.position = static_cast<uint32_t>(pending_sizes_.size() - 1);
  pending_codings_.push_back(std::move(patch));
  return latest();
}

std::span<std::byte> BlobWriter::make_room(size_t size) {
  if (pending_bytes_.size() + size > kRecordSize) flush();
  const size_t start = pending_bytes_.size();
  pending_sizes_.push_back(size);
  pending_bytes_.reserve(kRecordSize);
  pending_bytes_.resize(start + padded_blob_size(size));
  return std::span(pending_bytes_).subspan(start, size);
}

void BlobWriter::flush() {
  if (pending_sizes_.empty()) return;
  RecordBuilder record;
  auto blobs = record.root().initBlobs();
  blobs.setFirst(first_pending_);
  write_numbers(blobs.initSizes(), pending_sizes_);
  auto codings = blobs.initCodings(pending_codings_.size());
  for (size_t i = 0; i < pending_codings_.size(); ++i) {
    const Coding& coding = pending_codings_[i];
    codings[i].setPosition(coding.position);
    if (coding.filter) {
      write_filter(codings[i].initFilter(), coding.filter);
    } else {
      auto patch = codings[i].initPatch();
      patch.setBase(coding.base);
      write_numbers(patch.initPieces(), coding.pieces);
    }
  }
  const capnp::Data::Reader bytes(reinterpret_cast<const kj::byte*>(pending_bytes_.data()),
                                  pending_bytes_.size());
  blobs.adoptBytes(capnp::Orphanage::getForMessageContaining(blobs).referenceExternalData(bytes));
  places_.push_back({record.write(file_), first_pending_});

  first_pending_ += pending_sizes_.size();
  pending_sizes_.clear();
  pending_codings_.clear();
  pending_bytes_.clear();
  if (pending_bytes_.capacity() > 2 * kRecordSize) pending_bytes_.shrink_to_fit();
}

}  // namespace glfathom::format
