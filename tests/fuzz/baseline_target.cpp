// Reads arbitrary baselines, and compares each frame with the one before as a check would with a trace's.
#include <sstream>

#include "replay/regression/baseline.h"
#include "replay/regression/comparison.h"
#include "tests/fuzz/call_mutator.h"
#include "tests/support/process.h"

namespace glfathom::fuzz {
namespace {

// A replay gives whole images, and says where each draw is.
replay::FrameRecord as_replayed(replay::FrameRecord frame) {
  constexpr int kLongestSide = 160;
  for (replay::DrawRecord& draw : frame.draws) draw.moment.emplace();
  for (replay::ErrorEntry& error : frame.errors) error.call.emplace();
  for (replay::ImageRecord& image : frame.images) {
    const bool is_color = image.is_color;
    image = replay::record_image(
        replay::DepthImage(std::min(image.width, kLongestSide), std::min(image.height, kLongestSide)));
    image.is_color = is_color;
  }
  return frame;
}

void run_baseline(std::string_view input) {
  std::istringstream text{std::string(input)};
  try {
    replay::BaselineReader reader(text, "the baseline");
    replay::Comparison comparison(input.size() % 2 == 0 ? replay::Tolerances{}
                                                        : replay::Tolerances{0.5, 8, 0.5, 0.5});
    std::optional<replay::FrameRecord> previous;
    while (const std::optional<replay::FrameRecord> frame = reader.next()) {
      if (comparison.is_settled()) continue;
      comparison.add(frame, as_replayed(previous.value_or(*frame)));
      previous = frame;
    }
  } catch (const replay::BaselineError&) {
  }
}

}  // namespace

const Target baseline_target{testing::read_file, mutate_text, run_baseline};

}  // namespace glfathom::fuzz
