// Replays a trace on the driver for the conformance run.
//
//   driver_report TRACE         prints how the driver agrees with the trace's snapshots and read-backs
//   driver_report TRACE FIRST   prints each frame's colour from frame FIRST on, as PPM images

#include <algorithm>
#include <cstdio>

#include "replay/driver/driver_replay.h"

namespace replay = glfathom::replay;

namespace {

void print_answers(const std::string& trace) {
  size_t frames_with_depth = 0;
  const auto count_depth = [&](const replay::DriverFrame& frame) {
    const bool varies =
        std::ranges::adjacent_find(frame.depth.pixels, std::not_equal_to()) != frame.depth.pixels.end();
    frames_with_depth = varies ? frames_with_depth + 1 : 0;
  };
  const replay::DriverResult result = replay::DriverSession(trace).run(
      {.check_answers = true, .read_frame_depth = true}, {.on_frame = count_depth});

  const replay::DriverAnswers& answers = result.answers;
  std::printf("agreed %lu\ndisagreed %lu\nskipped %lu\ncolor_hashes %lu\nlast_frames_with_depth %zu\n",
              answers.agreed, answers.disagreed, answers.skipped, answers.color_hashes_agreed,
              frames_with_depth);
  for (const auto& [call, function, detail] : answers.disagreements) {
    std::printf("disagreement call %lu, %s: %s\n", call.value, function.c_str(), detail.c_str());
  }
  for (const std::string& notice : result.notices) std::printf("notice %s\n", notice.c_str());
}

void print_frames(const std::string& trace, uint64_t first) {
  const auto print = [&](const replay::DriverFrame& frame) {
    if (frame.frame.value < first) return;
    std::printf("P6\n%d %d\n255\n", frame.color.width, frame.color.height);
    std::vector<uint8_t> rgb;
    for (int y = frame.color.height - 1; y >= 0; --y) {
      for (int x = 0; x < frame.color.width; ++x) {
        const replay::Color pixel = frame.color.at(x, y);
        rgb.insert(rgb.end(), {pixel.red, pixel.green, pixel.blue});
      }
    }
    std::fwrite(rgb.data(), 1, rgb.size(), stdout);
  };
  replay::DriverSession(trace).run({.read_frame_color = true}, {.on_frame = print});
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 2 && argc != 3) throw std::invalid_argument("usage: driver_report TRACE [FIRST]");
    argc == 2 ? print_answers(argv[1]) : print_frames(argv[1], std::stoull(argv[2]));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
