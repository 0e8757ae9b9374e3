#include "format/trace_writer.h"

#include <fcntl.h>

#include "format/file/chunk_encoder.h"

namespace glfathom::format {
namespace {

void write_ending(schema::Ending::Builder out, Ending ending) {
  switch (ending.kind) {
    case Ending::Kind::Unknown: out.setUnknown(); break;
    case Ending::Kind::Exit: out.setExitStatus(ending.code); break;
    case Ending::Kind::Signal: out.setSignal(ending.code); break;
    case Ending::Kind::FrameLimit: out.setFrameLimit(); break;
    case Ending::Kind::CutOff: out.setCutOff(); break;
  }
}

}  // namespace

struct TraceWriter::Implementation {
  Implementation(int descriptor, const std::string& name) : file(descriptor, name) {}

  FrameWriter file;
  FilterChooser chooser;
  BlobWriter blobs{file, chooser};
  ChunkEncoder chunk{blobs, chooser};
  std::vector<uint64_t> zeros;  // in which each chunk's record is built
  std::vector<std::pair<uint64_t, ChunkSummary>> chunk_places;
};

TraceWriter::TraceWriter(const std::string& path, const Header& header)
    : TraceWriter(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), path, header) {}

TraceWriter::TraceWriter(int descriptor, const std::string& name, const Header& header)
    : implementation_(std::make_unique<Implementation>(descriptor, name)) {
  RecordBuilder record;
  auto out = record.root().initHeader();
  out.setMagic(kMagic);
  out.setVersion(kFormatVersion);
  out.setSource(header.source);
  out.setSnapshotsOn(header.snapshots_on);
  auto command = out.initCommand(header.command.size());
  for (size_t i = 0; i < header.command.size(); ++i) command.set(i, header.command[i]);
  record.write(implementation_->file);
}

TraceWriter::~TraceWriter() = default;

void TraceWriter::write(const Call& call) {
  const size_t blob_records = implementation_->blobs.places().size();
  implementation_->chunk.add(call);
  // A file that is cut off should not end in a long run of data whose calls were never written.
  if (implementation_->chunk.full() || implementation_->blobs.places().size() != blob_records) flush();
}

void TraceWriter::write(const PlainCalls& calls, uint32_t thread, uint32_t context) {
  implementation_->chunk.add(calls, thread, context);
  if (implementation_->chunk.full()) flush();
}

void TraceWriter::flush() {
  auto& [file, chooser, blobs, chunk, zeros, chunk_places] = *implementation_;
  if (chunk.summary().call_count == 0) return;
  blobs.flush();
  ChunkSummary summary = chunk.summary();
  zeros.resize(std::max(zeros.size(), chunk.size_estimate() / sizeof(uint64_t) + 4096));
  RecordBuilder record(zeros);
  chunk.encode(record.root().initChunk());
  chunk_places.emplace_back(record.write(file), std::move(summary));
}

void TraceWriter::finish(Ending ending) {
  flush();
  auto& [file, chooser, blobs, chunk, zeros, chunk_places] = *implementation_;
  RecordBuilder last;
  write_ending(last.root().initEnding(), ending);

  RecordBuilder record;
  auto index = record.root().initIndex();
  index.setEndingOffset(last.write(file));
  auto chunks = index.initChunks(chunk_places.size());
  for (size_t i = 0; i < chunk_places.size(); ++i) {
    chunks[i].setOffset(chunk_places[i].first);
    write_summary(chunks[i].initSummary(), chunk_places[i].second);
  }
  auto places = index.initBlobs(blobs.places().size());
  for (size_t i = 0; i < blobs.places().size(); ++i) {
    places[i].setOffset(blobs.places()[i].offset);
    places[i].setFirst(blobs.places()[i].first);
  }
  record.write_as_index(file);
}

void TraceWriter::set_compression_level(int level) {
  implementation_->file.set_level(level);
  implementation_->chooser.set_level(level);
}

uint64_t TraceWriter::call_count() const {
  const ChunkSummary& summary = implementation_->chunk.summary();
  return summary.first_call + summary.call_count;
}

}  // namespace glfathom::format
