// Replays a trace a frame at a time, and gives each frame's record.
#pragma once

#include <memory>
#include <optional>

#include "replay/analysis/inexact_draws.h"
#include "replay/regression/frame_record.h"
#include "replay/session/session.h"

namespace glfathom::replay {

struct FrameRange {
  uint64_t first = 0, last = UINT64_MAX;
  bool contains(FrameNumber frame) const { return frame.value >= first && frame.value <= last; }
};

class FrameRecorder {
 public:
  FrameRecorder(Session& session, FrameRange frames);
  ~FrameRecorder();

  // Empty after the last. Calls after the last swap count as a frame only if they draw or fail.
  std::optional<FrameRecord> next();
  const InexactDraws& draws() const;

 private:
  class Watcher;

  Session& session_;
  FrameRange frames_;
  FrameNumber next_frame_;
  std::unique_ptr<Machine> machine_;
  std::unique_ptr<Watcher> watcher_;
};

}  // namespace glfathom::replay
