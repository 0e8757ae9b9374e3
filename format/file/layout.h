// Where everything is in a trace file, from its index or, failing that, from a scan.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/error.h"
#include "format/file/blob_writer.h"
#include "format/file/frames.h"
#include "format/trace_header.h"

namespace glfathom::format {

struct Layout {
  struct Chunk {
    uint64_t offset = 0, first_call = 0, call_count = 0;
  };

  Header header;
  std::optional<Ending> ending;
  std::string notice;
  std::vector<Chunk> chunks;
  std::vector<BlobsPlace> blobs;
  std::vector<uint64_t> swaps, flushes;  // call numbers

  uint64_t call_count() const {
    return chunks.empty() ? 0 : chunks.back().first_call + chunks.back().call_count;
  }
  const std::vector<uint64_t>& frame_ends() const { return swaps.empty() ? flushes : swaps; }
};

Layout read_layout(const FrameReader& file, const std::string& path);

std::string describe_damage(const std::string& path, uint64_t offset, const Damage& damage);

// Gives the frame at `offset` to `decode`, and turns Damage into a TraceError that names the place.
template <typename Decode>
auto decode_frame_at(const FrameReader& file, uint64_t offset, const Decode& decode) {
  try {
    const std::optional<Frame> frame = file.read_frame(offset);
    if (!frame) throw Damage("it runs past the end of the file");
    return decode(*frame);
  } catch (const Damage& damage) {
    throw TraceError(describe_damage(file.path(), offset, damage));
  }
}

}  // namespace glfathom::format
