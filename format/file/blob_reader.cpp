#include "format/file/blob_reader.h"

#include <algorithm>

#include "format/error.h"
#include "format/file/records.h"

namespace glfathom::format {

struct BlobReader::Stored {
  std::span<const std::byte> bytes;
  Filter filter;
  std::optional<uint64_t> base;  // of a patch
  std::vector<uint64_t> pieces;
};

struct BlobReader::Record {
  Frame frame;
  std::vector<Stored> blobs;
  size_t memory_use() const { return frame.word_count * sizeof(uint64_t) + blobs.size() * sizeof(Stored); }
};

struct BlobReader::Restored {
  std::unique_ptr<std::byte[]> bytes;
  size_t size = 0;
  size_t memory_use() const { return size; }
};

std::shared_ptr<const BlobReader::Record> BlobReader::decode(const Frame& frame) {
  auto decoded = std::make_shared<Record>(Record{frame});
  read_record(frame, [&](schema::Record::Reader record) {
    if (!record.isBlobs()) throw Damage("blobs should be there");
    const capnp::Data::Reader bytes = record.getBlobs().getBytes();
    auto rest = std::as_bytes(std::span(bytes.begin(), bytes.size()));
    for (const uint64_t size : read_numbers(record.getBlobs().getSizes())) {
      if (size == 0 || size > kMaxDataSize || padded_blob_size(size) > rest.size())
        throw Damage("a blob is empty, or runs past its record");
      decoded->blobs.push_back({rest.first(size)});
      rest = rest.subspan(padded_blob_size(size));
    }
    for (const auto coding : record.getBlobs().getCodings()) {
      if (coding.getPosition() >= decoded->blobs.size()) throw Damage("a coding belongs to no blob");
      Stored& blob = decoded->blobs[coding.getPosition()];
      if (blob.filter || blob.base) throw Damage("a blob has two codings");
      if (coding.isFilter()) {
        blob.filter = read_filter(coding.getFilter());
      } else if (coding.isPatch()) {
        blob.base = coding.getPatch().getBase();
        blob.pieces = read_numbers(coding.getPatch().getPieces());
      } else {
        throw Damage("a blob's coding is of an unknown kind");
      }
    }
  });
  return decoded;
}

void BlobReader::fail() const {
  throw TraceError(file_.path() + " is damaged: a call refers to data that the file does not hold");
}

Bytes BlobReader::load(uint64_t blob, uint64_t size, bool may_be_patch) const {
  std::shared_ptr<const Restored> restored = restored_.find(blob);
  if (!restored) {
    const auto after = std::ranges::upper_bound(layout_.blobs, blob, {}, &BlobsPlace::first);
    if (after == layout_.blobs.begin()) fail();
    const BlobsPlace& place = after[-1];
    const auto record =
        records_.get(place.offset, [&] { return decode_frame_at(file_, place.offset, decode); });
    if (blob - place.first >= record->blobs.size()) fail();
    const Stored& stored = record->blobs[blob - place.first];
    if (stored.base ? !may_be_patch : stored.bytes.size() != size) fail();
    if (!stored.base && !stored.filter) return {stored.bytes, record};
    restored = restored_.get(blob, [&] { return restore(stored, size); });
  }
  if (restored->size != size) fail();
  return {{restored->bytes.get(), restored->size}, restored};
}

std::shared_ptr<const BlobReader::Restored> BlobReader::restore(const Stored& stored, uint64_t size) const {
  const Bytes base = stored.base ? load(*stored.base, size, false) : Bytes();
  auto restored =
      std::make_shared<Restored>(Restored{std::make_unique_for_overwrite<std::byte[]>(size), size});
  if (!stored.base) {
    undo_filter(stored.filter, stored.bytes, restored->bytes.get());
    return restored;
  }
  std::ranges::copy(base.span, restored->bytes.get());
  std::span rest = stored.bytes;
  for (const uint64_t piece : stored.pieces) {
    if (piece > (size - 1) / kPatchPieceSize) fail();
    const size_t start = piece * kPatchPieceSize, length = std::min(kPatchPieceSize, size - start);
    if (length > rest.size()) fail();
    std::ranges::copy(rest.first(length), restored->bytes.get() + start);
    rest = rest.subspan(length);
  }
  if (!rest.empty()) fail();
  return restored;
}

}  // namespace glfathom::format
