#include "format/trace.h"

#include <algorithm>

#include "format/file/blob_reader.h"
#include "format/file/chunk_decoder.h"
#include "format/file/layout.h"
#include "format/file/recent_cache.h"

namespace glfathom::format {

class Trace::Implementation {
 public:
  explicit Implementation(const std::string& path) : file(path), layout(read_layout(file, path)) {}

  std::shared_ptr<const CallBlock> load_chunk(const Layout::Chunk& chunk) const {
    const auto decode = [&](const Frame& frame) {
      auto block = ChunkDecoder::decode(frame, blobs_, functions_);
      if (block->first_call().value != chunk.first_call || block->size() != chunk.call_count) {
        throw Damage("the chunk is not the one that the index lists");
      }
      return block;
    };
    return chunk_cache_.get(chunk.first_call, [&] { return decode_frame_at(file, chunk.offset, decode); });
  }

  const FrameReader file;
  const Layout layout;

 private:
  BlobReader blobs_{file, layout};
  mutable FunctionResolver functions_;
  mutable RecentCache<CallBlock> chunk_cache_{size_t{32} << 20};
};

Trace::Trace(const std::string& path) : implementation_(std::make_unique<Implementation>(path)) {}
Trace::~Trace() = default;

const std::string& Trace::path() const { return implementation_->file.path(); }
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
