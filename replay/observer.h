// What a replay reports as it goes. Every analysis is an observer of the one replay.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "format/call.h"
#include "raster/draw.h"
#include "raster/inspection.h"
#include "raster/shader/pipeline.h"
#include "replay/surfaces/plane.h"
#include "replay/transfer.h"

namespace glfathom::replay {

class Gl;
class LateInputs;
struct EditedPrograms;

struct GlError {
  CallNumber call;
  std::string function;  // of the refused call, which may be one inside the display list that `call` ran
  uint32_t error = 0;
  std::string reason;
  std::string text;  // the refused call, with its arguments
};

struct DrawStep {
  Moment moment;          // its call is glEnd, for a glBegin/glEnd pair
  CallNumber first_call;  // glBegin, for a pair outside a display list
  FrameNumber frame;
  uint64_t index = 0;  // in the frame
  const char* function = "";
  uint32_t list = 0;  // the display list that holds it
  uint32_t mode = 0;
  uint64_t vertex_count = 0;  // of all instances
  RenderTarget target;
  std::shared_ptr<const raster::Draw> draw;
  // Unless this is null, the draw lacks what jobs have yet to write, which may include its size.
  std::shared_ptr<const LateInputs> late;
  Doubt doubt;
  const char* suppressed = nullptr;  // why GL rasterizes nothing for it, such as rasterizer discard
  bool overridden = false;
  Doubt order;  // of a completed step: as a job's Caveats have it
  // In a replay that follows colour, the draw again with all that its colour needs. Null if it writes none.
  std::shared_ptr<const raster::Draw> color;
  std::shared_ptr<const LateInputs> color_late;
  Doubt color_doubt;                             // `doubt`, or else one about colour alone
  std::shared_ptr<const EditedPrograms> edited;  // null when its programs are as recorded

  DrawStep completed() const;  // runs those jobs
};

struct ClearStep {
  Moment moment;
  uint32_t mask = 0;  // GL_DEPTH_BUFFER_BIT and its kin, as asked for
  RenderTarget target;
  raster::Clear clear;  // what it really does: no depth when the mask is off
  bool overridden = false;
  const char* suppressed = nullptr;
  std::shared_ptr<const raster::ColorClear> color;  // as in `clear`, but also where colour is not followed
};

struct DispatchStep {
  Moment moment;
  const char* function = "";
  std::shared_ptr<const raster::Pipeline> pipeline;  // null when it lacks code
  std::shared_ptr<const EditedPrograms> edited;
  std::function<raster::Dispatch()> size;
};

// Something that the driver answered, held against the model.
struct Answer {
  enum class Verdict : uint8_t {
    Agreed,
    Disagreed,
    Skipped,     // the model should have an answer, but has none that is exact
    OutOfScope,  // colour that is not followed, or a fact that only the driver can know, such as its version
                 // or a new name
    // These two are of images, and do not contradict the model.
    Undefined,          // it differs only where GL leaves the contents undefined
    DiffersByRounding,  // by no more than the model's own depth moves when its shaders round otherwise
  };
  CallNumber call;
  std::string subject;
  Verdict verdict = Verdict::Agreed;
  std::string detail;
  uint64_t drawn_pixels = 0, differing_pixels = 0;  // of an image
  bool is_color = false;
};

// How an observer wants a draw to be run. By default it may be put off, or never run at all.
struct DrawWatch {
  raster::DrawStatistics* statistics = nullptr;      // filled by the next Gl::finish() or the end of the run
  const raster::Observation* observation = nullptr;  // complete, with the statistics, by after_draw()
};

// The Gl that these receive is for looking: they must not change its state.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual bool wants_calls() const { return false; }
  virtual bool wants_answers() const { return false; }

  virtual void before_call(Gl&, const format::Call&) {}
  virtual void on_error(Gl&, const GlError&) {}
  virtual void on_error_read(Gl&, const format::Call& /*get_error*/) {}  // before the flag is reset
  virtual DrawWatch before_draw(Gl&, const DrawStep&) { return {}; }
  virtual void after_draw(Gl&, const DrawStep&) {}
  virtual void before_clear(Gl&, const ClearStep&) {}
  virtual void after_clear(Gl&, const ClearStep&) {}
  virtual void before_dispatch(Gl&, const DispatchStep&) {}
  virtual void after_transfer(Gl&, const Transfer&) {}
  // Around a blit, a copy or an upload that writes to a depth plane.
  virtual void before_depth_copy(Gl&, PlaneId) {}
  virtual void after_depth_copy(Gl&, PlaneId) {}
  virtual void on_answer(const Answer&) {}
  virtual void on_frame_end(Gl&, FrameNumber) {}  // before the swap
};

}  // namespace glfathom::replay
