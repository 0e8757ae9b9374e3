// Depth and test results as pictures for people.
#pragma once

#include "raster/inspection.h"
#include "replay/image/image.h"

namespace glfathom::replay {

// From Okabe and Ito's palette, and far apart in lightness, so that no kind of colour blindness merges them.
inline constexpr Color kPassedColor{86, 180, 233}, kFailedColor{213, 94, 0}, kMixedColor{240, 228, 66};

inline constexpr Color kPaperColor{32, 34, 38}, kInkColor{236, 236, 236};  // of labelled sheets

inline Color dimmed(Color color) {
  const auto dim = [](uint8_t channel) { return static_cast<uint8_t>(channel * 2 / 5); };
  return {dim(color.red), dim(color.green), dim(color.blue)};
}

struct DepthRange {
  float nearest = 0, farthest = 1;
};

// Of the pixels that do not hold the clear value.
DepthRange drawn_range(const DepthImage& depth, float cleared_to);

// Small depths are light. The clear value is black, and everything drawn is lighter than that.
ColorImage depth_picture(const DepthImage& depth, float cleared_to, DepthRange range);
inline ColorImage depth_picture(const DepthImage& depth, float cleared_to) {
  return depth_picture(depth, cleared_to, drawn_range(depth, cleared_to));
}

// Passed, failed and mixed pixels over a dimmed backdrop, which may be empty.
ColorImage outcome_picture(const raster::FunctionComparison& comparison, raster::CompareFunc func,
                           const ColorImage& backdrop);

// Nearest-pixel enlargement, or an averaging reduction, to fit a square.
ColorImage fit_within(const ColorImage& image, int side);

}  // namespace glfathom::replay
