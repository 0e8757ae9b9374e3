#include "format/trace.h"

#include <algorithm>

#include "format/error.h"
#include "format/file/chunk_decoder.h"
#include "format/file/layout.h"
#include "format/file/recent_cache.h"

namespace glfathom::format {

struct BlobRecord {
  Frame frame;
  std::vector<std::span<const std::byte>> blobs;
  size_t memory_use() const { return frame.word_count * sizeof(uint64_t); }
};

namespace {

constexpr size_t kChunkCacheBytes = size_t{48} << 20;
constexpr size_t kBlobCacheBytes = size_t{128} << 20;

std::shared_ptr<const BlobRecord> decode_blobs(const Frame& frame) {
  BlobRecord decoded{frame};
  read_record(frame, [&](schema::Record::Reader record) {
    if (!record.isBlobs()) throw Damage("blobs should be there");
    const capnp::Data::Reader bytes = record.getBlobs().getBytes();
    auto rest = std::as_bytes(std::span(bytes.begin(), bytes.size()));
    for (const uint64_t size : read_numbers(record.getBlobs().getSizes())) {
      if (size > kMaxDataSize || padded_blob_size(size) > rest.size())
        throw Damage("a blob runs past its record");
      decoded.blobs.push_back(rest.first(size));
      rest = rest.subspan(padded_blob_size(size));
    }
  });
  return std::make_shared<const BlobRecord>(std::move(decoded));
}

}  // namespace

class Trace::Implementation : public BlobSource {
 public:
  explicit Implementation(const std::string& name)
      : path(name), file(name), layout(read_layout(file, name)) {}

  Bytes load_blob(uint64_t blob, uint64_t size) const override {
    const auto after = std::ranges::upper_bound(layout.blobs, blob, {}, &BlobsPlace::first);
    if (after != layout.blobs.begin()) {
      const BlobsPlace& place = after[-1];
      const auto record = blob_cache_.get(place.offset, [&] { return read(place.offset, decode_blobs); });
      const uint64_t position = blob - place.first;
      if (position < record->blobs.size() && record->blobs[position].size() == size) {
        return {record->blobs[position], record};
      }
    }
    throw TraceError(path + " is damaged: a call refers to data that the file does not hold");
  }

  std::shared_ptr<const CallBlock> load_chunk(const Layout::Chunk& chunk) const {
    const auto decode = [&](const Frame& frame) {
      auto block = ChunkDecoder::decode(frame, *this, functions_);
      if (block->first_call().value != chunk.first_call || block->size() != chunk.call_count) {
        throw Damage("the chunk is not the one that the index lists");
      }
      return block;
    };
    return chunk_cache_.get(chunk.first_call, [&] { return read(chunk.offset, decode); });
  }

  const std::string path;
  const FrameReader file;
  const Layout layout;

 private:
  template <typename Decode>
  std::invoke_result_t<Decode, const Frame&> read(uint64_t offset, const Decode& decode) const {
    try {
      const std::optional<Frame> frame = file.read_frame(offset);
      if (!frame) throw Damage("it runs past the end of the file");
      return decode(*frame);
    } catch (const Damage& damage) {
      throw TraceError(describe_damage(path, offset, damage));
    }
  }

  mutable FunctionResolver functions_;
  mutable RecentCache<CallBlock> chunk_cache_{kChunkCacheBytes};
  mutable RecentCache<BlobRecord> blob_cache_{kBlobCacheBytes};
};

Trace::Trace(const std::string& path) : implementation_(std::make_unique<Implementation>(path)) {}
Trace::~Trace() = default;

const std::string& Trace::path() const { return implementation_->path; }
const Header& Trace::header() const { return implementation_->layout.header; }
Ending Trace::ending() const { return implementation_->layout.ending.value_or(Ending{Ending::Kind::CutOff}); }
uint64_t Trace::file_size() const { return implementation_->file.size(); }
bool Trace::complete() const { return notice().empty(); }
const std::string& Trace::notice() const { return implementation_->layout.notice; }
uint64_t Trace::call_count() const { return implementation_->layout.call_count(); }
uint64_t Trace::frame_count() const { return implementation_->layout.frame_ends().size(); }

bool Trace::has_unfinished_frame() const {
  const CallRange calls = frame_calls(FrameNumber(frame_count()));
  return calls.begin != calls.end;
}

CallRange Trace::frame_calls(FrameNumber frame) const {
  const std::vector<uint64_t>& ends = implementation_->layout.frame_ends();
  if (frame.value > ends.size()) return {CallNumber(call_count()), CallNumber(call_count())};
  return {CallNumber(frame.value == 0 ? 0 : ends[frame.value - 1] + 1),
          CallNumber(frame.value < ends.size() ? ends[frame.value] + 1 : call_count())};
}

FrameNumber Trace::frame_of(CallNumber call) const {
  const std::vector<uint64_t>& ends = implementation_->layout.frame_ends();
  return FrameNumber(std::ranges::lower_bound(ends, call.value) - ends.begin());
}

std::shared_ptr<const CallBlock> Trace::block_of(CallNumber call) const {
  if (call.value >= call_count()) throw std::out_of_range("no such call in " + path());
  const auto& chunks = implementation_->layout.chunks;
  return implementation_->load_chunk(
      std::ranges::upper_bound(chunks, call.value, {}, &Layout::Chunk::first_call)[-1]);
}

}  // namespace glfathom::format
