// Times the draws of a trace's last frame twice: as plain replay runs them, and under all eight functions.
// Prints the two totals in milliseconds. Draws that write no depth are left out, since plain replay skips
// them.
#include <algorithm>
#include <chrono>
#include <cstdio>

#include "replay/analysis/frame_events.h"
#include "replay/gl.h"
#include "replay/state/machine.h"

namespace glfathom::replay {
namespace {

using Clock = std::chrono::steady_clock;

class DrawTimer : public Observer {
 public:
  explicit DrawTimer(uint64_t spacing) : spacing_(spacing) {}

  DrawWatch before_draw(Gl& gl, const DrawStep& step) override {
    const raster::DepthState& depth = step.draw->state.depth;
    is_timed_ = depth.test && depth.write && step.target.has_depth() && candidates_++ % spacing_ == 0;
    if (!is_timed_) return {};
    gl.surfaces().flush(gl.renderer());
    gl.finish();
    const Clock::time_point start = Clock::now();
    gl.surfaces().compare_functions(step.target, *step.draw, gl.renderer());
    plain_start_ = Clock::now();
    eight += plain_start_ - start;
    return {};
  }

  void after_draw(Gl& gl, const DrawStep& /*step*/) override {
    if (!is_timed_) return;
    gl.finish();
    plain += Clock::now() - plain_start_;
  }

  std::chrono::duration<double, std::milli> plain{}, eight{};

 private:
  uint64_t spacing_, candidates_ = 0;
  bool is_timed_ = false;
  Clock::time_point plain_start_;
};

void time_draws(const char* path) {
  constexpr uint64_t kMostDraws = 500;
  Session session(std::make_shared<format::Trace>(path));
  const FrameEvents frame =
      list_frame(session, FrameNumber(std::max<uint64_t>(session.trace().frame_count(), 1) - 1));
  const uint64_t spacing = 1 + frame.draws.size() / kMostDraws;
  DrawTimer warming(spacing), timer(spacing);
  for (DrawTimer* observer : {&warming, &timer})
    session.run(frame.calls, *observer, {.render_every_draw = true});
  std::printf("%.4f %.4f\n", timer.plain.count(), timer.eight.count());
}

}  // namespace
}  // namespace glfathom::replay

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw std::runtime_error("usage: functions_benchmark TRACE");
    glfathom::replay::time_draws(argv[1]);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
