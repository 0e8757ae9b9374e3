// An open trace file. It is read a chunk at a time, so memory stays flat however long it is.
#pragma once

#include <memory>
#include <string>

#include "format/call_block.h"
#include "format/trace_header.h"

namespace glfathom::format {

// Safe to use from several threads. Opening and reading throw TraceError for a bad file.
class Trace {
 public:
  explicit Trace(const std::string& path);
  ~Trace();

  const std::string& path() const;
  const Header& header() const;
  Ending ending() const;
  uint64_t file_size() const;
  bool complete() const;
  const std::string& notice() const;  // why the trace is not complete, as a sentence

  uint64_t call_count() const;
  CallRange all_calls() const { return {CallNumber(0), CallNumber(call_count())}; }

  // Frames that ended. Calls after the last one form an unfinished frame, which has the next number.
  uint64_t frame_count() const;
  bool has_unfinished_frame() const;
  CallRange frame_calls(FrameNumber frame) const;  // with its swap; empty for a frame that does not exist
  FrameNumber frame_of(CallNumber call) const;

  // The chunk that holds a call. Throws std::out_of_range past the end.
  std::shared_ptr<const CallBlock> block_of(CallNumber call) const;

  template <typename Visitor>
  void for_each_call(CallRange range, Visitor&& visit) const {
    for (CallNumber next = range.begin; next < range.end;) {
      const std::shared_ptr<const CallBlock> block = block_of(next);
      for (size_t i = next - block->first_call(); i < block->size() && next < range.end; ++i, ++next) {
        visit((*block)[i]);
      }
    }
  }

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace glfathom::format
