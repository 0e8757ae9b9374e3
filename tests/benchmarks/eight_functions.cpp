// The cost of all eight depth functions for a draw, over the cost of plainly rendering it.
// Usage: eight_functions TRACE. Prints the ratio for the first draws of its last frame.
#include <algorithm>
#include <chrono>
#include <cstdio>

#include "replay/analysis/frame_events.h"
#include "replay/analysis/scene.h"

namespace {

template <typename Work>
double median_seconds(const Work& work) {
  std::array<double, 7> times{};
  for (double& time : times) {
    const auto start = std::chrono::steady_clock::now();
    work();
    time = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

double measure(const char* path) {
  using namespace glfathom;
  constexpr size_t kMostDraws = 10;
  replay::Session session(std::make_shared<const format::Trace>(path));
  const replay::FrameEvents frame = list_frame(session, session.trace().frame_of(replay::final_moment(session.trace()).call));
  double plain = 0, eight = 0;
  for (size_t i = 0; i < std::min(frame.draws.size(), kMostDraws); ++i) {
    replay::Scene scene(session, frame.draws[i].step.moment);
    plain += median_seconds([&] { scene.render_draw_again(); });
    eight += median_seconds([&] { scene.compare_functions(); });
  }
  return eight / plain;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw std::invalid_argument("usage: eight_functions TRACE");
    std::printf("%.2f\n", measure(argv[1]));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
