#include "format/file/layout.h"

#include <fmt/core.h>

#include <array>

#include "format/error.h"
#include "format/file/records.h"

namespace glfathom::format {
namespace {

constexpr std::string_view kZstdMagic = "\x28\xb5\x2f\xfd";

[[noreturn]] void reject_other_kind(const std::string& path, std::string_view start) {
  if (start.empty()) throw TraceError(path + " is empty, so it is not a glfathom trace");
  if (start.starts_with("version https://git-lfs")) {
    throw TraceError(path + " is a Git LFS pointer, not a trace; fetch the trace with 'git lfs pull'");
  }
  // The size of a Snappy block follows apitrace's mark, and its top byte is zero, as no text's is.
  if (start.starts_with("at") && start.size() > 5 && start[5] == '\0' && path.ends_with(".trace")) {
    throw TraceError(path + " is an apitrace file; convert it with 'glfathom import'");
  }
  throw TraceError(path + " is not a glfathom trace");
}

// Returns the offset of the next record.
uint64_t read_header(const FrameReader& file, const std::string& path, Header& out) {
  std::array<char, 32> first_bytes{};
  const std::string_view start(first_bytes.data(),
                               file.read_bytes(0, first_bytes.data(), first_bytes.size()));
  if (!start.starts_with(kZstdMagic)) reject_other_kind(path, start);
  try {
    const std::optional<Frame> frame = file.read_frame(0);
    if (!frame) throw TraceError(path + " is cut off inside its header, so it holds no calls");
    read_record(*frame, [&](schema::Record::Reader record) {
      if (!record.isHeader() || record.getHeader().getMagic() != kMagic) reject_other_kind(path, start);
      const auto header = record.getHeader();
      if (header.getVersion() > kFormatVersion) {
        throw TraceError(
            fmt::format("{} has format version {}, and this glfathom reads up to version {}; use a newer one",
                        path, header.getVersion(), kFormatVersion));
      }
      out.source = header.getSource();
      out.snapshots_on = header.getSnapshotsOn();
      for (const auto argument : header.getCommand()) out.command.emplace_back(argument);
    });
    return frame->next_offset;
  } catch (const Damage& damage) {
    throw TraceError(
        fmt::format("{} is not a glfathom trace, or its header is damaged: {}", path, damage.what()));
  }
}

Ending read_ending(schema::Ending::Reader in) {
  switch (in.which()) {
    case schema::Ending::EXIT_STATUS: return {Ending::Kind::Exit, in.getExitStatus()};
    case schema::Ending::SIGNAL: return {Ending::Kind::Signal, in.getSignal()};
    case schema::Ending::FRAME_LIMIT: return {Ending::Kind::FrameLimit};
    case schema::Ending::CUT_OFF: return {Ending::Kind::CutOff};
    default: return {};
  }
}

void add_chunk(Layout& layout, uint64_t offset, schema::Summary::Reader stored) {
  const ChunkSummary summary = read_summary(stored);
  if (summary.first_call != layout.call_count()) throw Damage("a chunk of calls is missing or out of order");
  layout.chunks.push_back({offset, summary.first_call, summary.call_count});
  for (const uint64_t position : summary.swaps) layout.swaps.push_back(summary.first_call + position);
  for (const uint64_t position : summary.flushes) layout.flushes.push_back(summary.first_call + position);
}

void add_blobs(Layout& layout, uint64_t offset, uint64_t first) {
  if (!layout.blobs.empty() && first <= layout.blobs.back().first) throw Damage("blobs are out of order");
  layout.blobs.push_back({offset, first});
}

// False for a missing or damaged index, which a scan then replaces.
bool read_index(const FrameReader& file, Layout& layout) {
  const std::optional<uint64_t> offset = file.index_offset();
  if (!offset) return false;
  try {
    const std::optional<Frame> frame = file.read_frame(*offset);
    if (!frame) return false;
    std::optional<Frame> last;
    read_record(*frame, [&](schema::Record::Reader record) {
      if (!record.isIndex()) return;
      const auto index = record.getIndex();
      for (const auto chunk : index.getChunks()) add_chunk(layout, chunk.getOffset(), chunk.getSummary());
      for (const auto blobs : index.getBlobs()) add_blobs(layout, blobs.getOffset(), blobs.getFirst());
      last = file.read_frame(index.getEndingOffset());
    });
    if (!last) return false;
    read_record(*last, [&](schema::Record::Reader record) {
      if (record.isEnding()) layout.ending = read_ending(record.getEnding());
    });
    return layout.ending.has_value();
  } catch (const Damage&) {
    return false;
  }
}

void scan(const FrameReader& file, const std::string& path, uint64_t offset, Layout& layout) {
  try {
    while (!layout.ending) {
      const std::optional<Frame> frame = file.read_frame(offset);
      if (!frame) {
        layout.notice = fmt::format("{} is cut off; its first {} calls are whole", path, layout.call_count());
        return;
      }
      read_record(*frame, [&](schema::Record::Reader record) {
        switch (record.which()) {
          case schema::Record::CHUNK: return add_chunk(layout, offset, record.getChunk().getSummary());
          case schema::Record::BLOBS: return add_blobs(layout, offset, record.getBlobs().getFirst());
          case schema::Record::ENDING: layout.ending = read_ending(record.getEnding()); return;
          default: throw Damage("a record is of an unexpected kind");
        }
      });
      offset = frame->next_offset;
    }
  } catch (const Damage& damage) {
    layout.notice = fmt::format("{}; its first {} calls are whole", describe_damage(path, offset, damage),
                                layout.call_count());
  }
}

}  // namespace

std::string describe_damage(const std::string& path, uint64_t offset, const Damage& damage) {
  return fmt::format("{} is damaged in the record at byte {}: {}", path, offset, damage.what());
}

Layout read_layout(const FrameReader& file, const std::string& path) {
  Header header;
  const uint64_t first_record = read_header(file, path, header);
  Layout layout{header};
  if (!read_index(file, layout)) {
    layout = {header};
    scan(file, path, first_record, layout);
  }
  if (layout.ending && layout.ending->kind == Ending::Kind::CutOff) {
    layout.notice = path + " was made from a recording that is cut off";
  }
  return layout;
}

}  // namespace glfathom::format
