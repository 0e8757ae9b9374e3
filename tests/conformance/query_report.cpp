// Checks or times the queries on a trace's last whole frame, and prints what it found.
//
//   query_report TRACE stepping|histories|following|textures|times...
#include <fmt/format.h>

#include <chrono>

#include "replay/color/buffers.h"
#include "replay/queries/buffers.h"
#include "replay/queries/follow.h"
#include "replay/queries/stepping.h"
#include "replay/queries/textures.h"
#include "replay/queries/vertices.h"
#include "replay/session/checkpoints.h"
#include "tests/conformance/query_checks.h"

namespace glfathom::testing {
namespace {

using namespace replay;

class Timer {
 public:
  void time(const std::string& query, const std::function<void()>& ask) {
    const auto start = std::chrono::steady_clock::now();
    ask();
    times_[query].push_back(
        std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }

  void print() {
    for (auto& [query, times] : times_) {
      std::ranges::sort(times);
      fmt::print("time {} {:.1f} {:.1f}\n", query, times[times.size() / 2], times.back());
    }
  }

 private:
  std::map<std::string, std::vector<double>> times_;
};

// Each question is one that the answer before it leads to, and is asked for the first time.
void time_queries(LoadedFrame& frame) {
  const Moment end{frame.calls().end - 1};
  const PixelTarget window = target_at(frame, end, {}, true);
  frame.look_after(end, [&](Gl& gl) { view_of(gl, window.color.value()); });
  Timer timer;
  timer.time("passes", [&] { group_passes(frame.operations()); });
  for (const raster::SamplePosition pixel : spread_pixels(window.planes.extent)) {
    FollowResult followed;
    timer.time("follow", [&] { followed = follow_pixel(frame, end, window, pixel); });
    if (followed.end != "geometry") continue;
    const FollowStep& last = followed.steps.back();
    LoadedFrame& own = frame.other(last.source.frame);
    const Operation& draw = own.shaded_work_at(last.source.moment);
    const raster::SamplePosition place{last.texel.x, last.texel.y};
    const Moment pass_end{own.pass_of(draw)->last_call};
    DrawVertices vertices;
    timer.time("history",
               [&] { pixel_history(own, pass_end, target_at(own, draw.moment, {}, true), place); });
    timer.time("shader", [&] { step_fragment(own, draw, place); });
    timer.time("vertices", [&] { vertices = list_vertices(own, draw); });
    timer.time("shader", [&] {
      step_invocation(own, draw, raster::Stage::Vertex, {vertices.tables[0].rows.at(0).index});
    });
    timer.time("buffer", [&] {
      own.look_after(draw.moment, [](const Gl& gl) { list_buffers(gl), decode_blocks(gl); });
    });
    timer.time("texture", [&] {
      own.look_after(draw.moment, [&](Gl& gl) {
        for (const TextureSummary& texture : list_textures(gl)) {
          if (!last.inputs.empty() && texture.texture == last.inputs[0].texel.image.color.texture)
            view_texture(gl, texture, texture.levels.at(0).level, 0).picture();
        }
      });
    });
  }
  timer.print();
}

void report(const std::string& path, std::span<char*> names) {
  const std::map<std::string, Checked (*)(LoadedFrame&)> checks{{"stepping", check_stepping},
                                                                {"histories", check_histories},
                                                                {"following", check_following},
                                                                {"textures", check_textures}};
  Session session(std::make_shared<const format::Trace>(path), 0, std::make_shared<Checkpoints>(),
                  Rendering::Color);
  LoadedFrame frame(session, FrameNumber(std::max<uint64_t>(session.trace().frame_count(), 1) - 1));
  for (const std::string name : names) {
    if (name == "times") {
      time_queries(frame);
      continue;
    }
    const Checked checked = checks.at(name)(frame);
    fmt::print("checked {} {}\n", name, checked.count);
    for (const std::string& fault : checked.faults) fmt::print("fault {}\n", fault);
  }
}

}  // namespace
}  // namespace glfathom::testing

int main(int argc, char** argv) {
  try {
    if (argc < 3) throw std::invalid_argument("usage: query_report TRACE CHECK...");
    glfathom::testing::report(argv[1], {argv + 2, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
