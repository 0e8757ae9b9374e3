// Writes a recording's calls by the conventions of our own traces, so that replay has one path.
#pragma once

#include <deque>
#include <map>
#include <optional>

#include "format/call_block.h"
#include "format/import/call_converter.h"
#include "format/import/window_system.h"
#include "format/trace_writer.h"

namespace glfathom::format::apitrace {

class Translator {
 public:
  explicit Translator(TraceWriter& writer) : writer_(writer) {}

  void translate(RecordedCall& recorded);
  void finish();

  bool has_bound_context() const { return windows_.has_bound_context(); }
  const std::vector<std::string>& omissions() const { return omissions_; }

 private:
  struct ThreadState {
    Thread thread;
    std::deque<std::pair<BufferWrite, std::string>> writes;  // with their bytes, waiting for a call
    uint64_t waiting_bytes = 0;
  };

  ThreadState& thread_of(const RecordedCall& recorded);
  void note_memcpy(RecordedCall& recorded, ThreadState& state);
  void write(Call call, ThreadState& state);
  void release_binding(const Drawable* resized);

  TraceWriter& writer_;
  CallConverter converter_;
  WindowSystem windows_;
  BufferMappings mappings_;
  std::map<uint64_t, ThreadState> threads_;
  std::vector<Event> events_;
  // A call that binds a new drawable waits here, since the next call tells that drawable's size.
  std::optional<CallBlock> held_binding_;
  std::vector<std::string> omissions_;
  bool has_lost_write_ = false;
};

}  // namespace glfathom::format::apitrace
