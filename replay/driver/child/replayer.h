// Plays a trace on the driver from its start, as far as one request after another asks.
#pragma once

#include <functional>

#include "replay/driver/child/front_buffers.h"
#include "replay/driver/child/refusals.h"
#include "replay/driver/child/stepper.h"
#include "replay/driver/child/windows.h"
#include "replay/driver/child/work_limits.h"
#include "replay/driver/protocol.h"

namespace glfathom::replay::driver {

class Replayer {
 public:
  // `first` is the request that it will be given first.
  Replayer(const format::Trace& trace, const std::string& device, Status& status, const DriverRequest& first,
           bool keeps_front_buffers);

  bool can_continue(const DriverRequest& request) const;

  // Throws DriverError or FrontBuffersNeeded. Only after a cancellation may it be given another request.
  DriverResult run(const DriverRequest& request, const std::function<void(DriverFrame)>& on_frame);

 private:
  void play_to(Moment stop);
  bool play(const format::Call& call, Moment stop);
  bool note_error(const format::Call& call, Context& context, bool was_inside_begin_end);
  void play_gl_call(const format::Call& call, Context& context, Moment stop);
  void apply_events(const format::Call& call);
  void check_snapshot(const format::Call& call, const format::Snapshot& snapshot);
  void play_window_call(const format::Call& call);
  void report_frame(const format::Call& call);
  void find_next_frame_end();
  void read_images(Context& context, uint32_t framebuffer, ColorImage* color, DepthImage* depth);
  void read_final_images(DriverResult& result);

  const format::Trace& trace_;
  Status& status_;
  DriverRequest request_;
  std::function<void(DriverFrame)> on_frame_;

  Notices notices_;
  Refusals refusals_;
  Windows windows_;
  FrontBuffers front_buffers_;
  AnswerChecker checker_;
  Executor executor_;
  WorkLimits limits_;
  std::optional<Stepper> stepper_;
  std::vector<DriverCallError> errors_;
  std::vector<format::Drawable> resized_;  // at a swap, and so only for the frame after it

  CallNumber next_;
  bool inside_next_ = false;       // stopped within a display list of that call
  std::optional<Moment> reached_;  // a later request may stop here or after
  bool spent_ = false;
  FrameNumber frame_;
  std::optional<CallNumber> frame_end_;  // when frames are reported
};

}  // namespace glfathom::replay::driver
