// A replay for depth does not follow colour, which would slow every draw. When a draw's depth does depend on
// rendered colour, this second replay supplies the image, and renders only what that depends on.
#pragma once

#include <memory>
#include <mutex>

#include "format/trace.h"
#include "replay/overrides.h"
#include "replay/state/color_work.h"

namespace glfathom::replay {

class Session;

class ColorReplay : public std::enable_shared_from_this<ColorReplay> {
 public:
  ColorReplay(std::shared_ptr<const format::Trace> trace, int threads);

  int threads() const { return threads_; }
  ~ColorReplay();

  // The job's one image is that which the call finds.
  Job::Shared image_before(CallNumber call, const ColorImageName& name, const Overrides& overrides);

 private:
  Texels::Shared find(CallNumber call, const ColorImageName& name, const Overrides& overrides);

  std::shared_ptr<const format::Trace> trace_;
  int threads_;
  std::mutex mutex_;
  std::unique_ptr<Session> session_;  // made on first use
};

}  // namespace glfathom::replay
