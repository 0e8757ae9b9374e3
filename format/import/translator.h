// Writes a recording's calls by the conventions of our own traces, so that replay has one path.
#pragma once

#include <deque>
#include <map>

#include "format/import/call_converter.h"
#include "format/import/window_system.h"
#include "format/trace_writer.h"

namespace glfathom::format::apitrace {

class Translator {
 public:
  explicit Translator(TraceWriter& writer) : writer_(writer) {}
  Translator(const Translator&) = delete;
  Translator& operator=(const Translator&) = delete;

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
  void hold(Call call, ThreadState& state);
  void write(Call call);

  TraceWriter& writer_;
  CallConverter converter_;
  Backlog backlog_{[this](const Call& call) { write(call); }};
  WindowSystem windows_{backlog_};
  BufferMappings mappings_;
  std::map<uint64_t, ThreadState> threads_;
  std::vector<Event> events_, written_events_;
  std::vector<std::string> omissions_;
  bool has_lost_write_ = false;
};

}  // namespace glfathom::format::apitrace
