// Replays a trace on the driver for the conformance run.
//
//   driver_report TRACE          prints how the driver agrees with the trace's snapshots and read-backs
//   driver_report TRACE FOLDER   saves each frame's colour there, as N.png

#include <algorithm>
#include <cstdio>

#include "replay/driver/driver_replay.h"

namespace replay = glfathom::replay;

namespace {

void report(const std::string& trace, const std::string& folder) {
  replay::DriverMonitor monitor;
  size_t frames_with_depth = 0;
  monitor.on_frame = [&](const replay::DriverFrame& frame) {
    if (!folder.empty() && !frame.color.empty()) {
      replay::write_file(folder + "/" + std::to_string(frame.frame.value) + ".png",
                         replay::encode_png(frame.color));
    }
    const auto& depth = frame.depth.pixels;
    const bool varies = std::adjacent_find(depth.begin(), depth.end(), std::not_equal_to()) != depth.end();
    frames_with_depth = varies ? frames_with_depth + 1 : 0;
  };
  const replay::DriverResult result = replay::DriverSession(trace).run(
      {.check_answers = folder.empty(), .read_frame_depth = true, .read_frame_color = !folder.empty()},
      monitor);

  const replay::DriverAnswers& answers = result.answers;
  std::printf("agreed %lu\ndisagreed %lu\nskipped %lu\ncolor_hashes %lu\nlast_frames_with_depth %zu\n",
              answers.agreed, answers.disagreed, answers.skipped, answers.color_hashes_agreed,
              frames_with_depth);
  for (const auto& [call, function, detail] : answers.disagreements) {
    std::printf("disagreement call %lu, %s: %s\n", call.value, function.c_str(), detail.c_str());
  }
  for (const std::string& notice : result.notices) std::printf("notice %s\n", notice.c_str());
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 2 && argc != 3) throw std::invalid_argument("usage: driver_report TRACE [FOLDER]");
    report(argv[1], argc == 3 ? argv[2] : "");
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
