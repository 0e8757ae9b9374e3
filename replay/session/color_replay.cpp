#include "replay/session/color_replay.h"

#include "replay/color/passes.h"
#include "replay/session/checkpoints.h"
#include "replay/session/session.h"

namespace glfathom::replay {

ColorReplay::ColorReplay(std::shared_ptr<const format::Trace> trace, int threads)
    : trace_(std::move(trace)), threads_(threads) {}

ColorReplay::~ColorReplay() = default;

Job::Shared ColorReplay::image_before(CallNumber call, const ColorImageName& name,
                                      const Overrides& overrides) {
  return Job::make({}, [self = shared_from_this(), call, name, overrides] {
    const Texels::Shared texels = self->find(call, name, overrides);
    JobResult result{.caveats = texels->needs().meet(), .images = {texels->image()}};
    add_doubt(result.caveats.doubt, texels->doubt());
    return result;
  });
}

Texels::Shared ColorReplay::find(CallNumber call, const ColorImageName& name, const Overrides& overrides) {
  const std::lock_guard lock(mutex_);
  if (!session_)
    session_ = std::make_unique<Session>(trace_, threads_, std::make_shared<Checkpoints>(), Rendering::Color);
  session_->options().overrides = overrides;
  Observer nobody;
  Machine machine = session_->run({call, call}, nobody);
  close_color_pass(machine);
  return machine.level_of(name).color;
}

}  // namespace glfathom::replay
