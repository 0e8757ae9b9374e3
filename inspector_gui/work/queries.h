// The questions that the inspector puts to a trace. Each runs on a worker and gives a plain value.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "inspector_gui/work/lane.h"
#include "inspector_gui/work/snapshot.h"
#include "replay/analysis/errors.h"
#include "replay/analysis/frame_events.h"
#include "replay/queries/history.h"

namespace glfathom::inspector_gui {

struct OpenedTrace {
  std::shared_ptr<const format::Trace> trace;
  std::vector<std::string> notices;
};

// An apitrace recording is converted to a temporary file, which lasts as long as the Trace.
OpenedTrace open_trace(const std::string& path, Job& job);

// Where to open a trace. Without a position, it is an early draw that shows the depth test at work.
replay::Moment opening_moment(replay::Session& session, const replay::Position& position);

struct Scan {
  replay::ErrorReport errors;
  bool has_several_contexts = false;  // or several threads
  std::string failure;                // why it stopped before the end

  std::span<const replay::ErrorRecord> errors_in(replay::CallRange calls) const;
};

// Replays every call, which also leaves checkpoints all along the trace.
Scan scan_trace(replay::Session& session);

// Without the parameters' names, which would crowd the values out of a narrow panel.
std::string brief_call_text(const format::Call& call);

// The nearest call after `from`, or before it, whose text holds `words` in any case. It wraps around.
std::optional<replay::CallNumber> find_call(const format::Trace& trace, const std::string& words,
                                            replay::CallNumber from, bool forwards, Job& job);

// The state of the last draw before `moment`, in its frame or the one before.
std::optional<replay::StateReport> state_of_draw_before(replay::Session& session,
                                                        const replay::FrameEvents& frame,
                                                        replay::Moment moment);

// Over the whole frame, or up to `moment` if the target does not last until the frame's end.
replay::PixelHistory frame_history(replay::Session& session, replay::Moment moment,
                                   const replay::RenderTarget& target, Pixel pixel, int layer);

}  // namespace glfathom::inspector_gui
