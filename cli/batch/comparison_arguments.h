// The options that say what counts as a difference, for `check` and `diff`.
#pragma once

#include <string>

#include "cli/command.h"
#include "cli/input.h"
#include "replay/regression/check.h"

namespace glfathom::cli {

class ComparisonArguments {
 public:
  void declare(Options& options) {
    options.text({"--frames", "A-B", "Only these frames"}, frames_);
    options.flag("--color", color_, "Also compare colour, rendered in software");
    options.text({"--color-tolerance", "N", "With --color or --driver, channels within N of 255 are alike"},
                 color_tolerance_);
    options.text({"--depth-tolerance", "D", "Depths within D of each other are alike"}, depth_);
    options.text({"--count-tolerance", "PERCENT", "By how much of its samples a draw's counts may differ"},
                 counts_);
    options.text({"--pixel-tolerance", "PERCENT", "How many of an image's pixels may differ"}, pixels_);
  }

  replay::Rendering rendering() const { return color_ ? replay::Rendering::Color : replay::Rendering::Depth; }

  replay::CheckOptions options() const {
    replay::CheckOptions result;
    if (!frames_.empty()) {
      const InclusiveRange range = parse_range("--frames", frames_);
      result.frames = {range.first, range.last};
    }
    result.tolerances.depth = parse_amount("--depth-tolerance", depth_, 1);
    result.tolerances.counts = parse_amount("--count-tolerance", counts_, 100) / 100;
    result.tolerances.pixels = parse_amount("--pixel-tolerance", pixels_, 100) / 100;
    result.tolerances.color = parse_amount("--color-tolerance", color_tolerance_, 255);
    return result;
  }

 private:
  std::string frames_, depth_ = "0", counts_ = "0", pixels_ = "0", color_tolerance_ = "0";
  bool color_ = false;
};

}  // namespace glfathom::cli
