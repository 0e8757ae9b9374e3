#include "replay/image/pictures.h"

#include <algorithm>
#include <cmath>

namespace glfathom::replay {

DepthRange drawn_range(const DepthImage& depth, float cleared_to) {
  DepthRange range{INFINITY, -INFINITY};
  for (const float value : depth.pixels) {
    if (value == cleared_to || !std::isfinite(value)) continue;
    range = {std::min(range.nearest, value), std::max(range.farthest, value)};
  }
  return range.nearest <= range.farthest ? range : DepthRange{};
}

ColorImage depth_picture(const DepthImage& depth, float cleared_to, DepthRange range) {
  constexpr float kLightest = 255, kDarkest = 56;
  // A baseline may hold any floats, and the span of two need not fit in a third.
  const double span = double{range.farthest} - range.nearest;
  ColorImage picture(depth.width, depth.height);
  std::ranges::transform(depth.pixels, picture.pixels.begin(), [&](float value) {
    if (value == cleared_to || std::isnan(value)) return Color{};
    const double share = span > 0 ? std::clamp((double{value} - range.nearest) / span, 0.0, 1.0) : 0.5;
    const auto grey = static_cast<uint8_t>(kLightest + share * (kDarkest - kLightest));
    return Color{grey, grey, grey};
  });
  return picture;
}

ColorImage outcome_picture(const raster::FunctionComparison& comparison, raster::CompareFunc func,
                           const ColorImage& backdrop) {
  ColorImage picture(comparison.width, comparison.height);
  const bool has_backdrop = backdrop.pixels.size() == picture.pixels.size();
  const int bit = 1 << static_cast<int>(func);
  for (size_t i = 0; i < picture.pixels.size(); ++i) {
    const int x = static_cast<int>(i % picture.width), y = static_cast<int>(i / picture.width);
    const bool passed = (comparison.passed(x, y) & bit) != 0, failed = (comparison.failed(x, y) & bit) != 0;
    const Color behind = has_backdrop ? backdrop.pixels[i] : Color{};
    picture.pixels[i] = passed   ? (failed ? kMixedColor : kPassedColor)
                        : failed ? kFailedColor
                                 : dimmed(behind);
  }
  return picture;
}

ColorImage fit_within(const ColorImage& image, int side) {
  const int longest = std::max({image.width, image.height, 1});
  const int grow = std::max(side / longest, 1), shrink = (longest + side - 1) / side;
  ColorImage result((image.width * grow + shrink - 1) / shrink, (image.height * grow + shrink - 1) / shrink);
  for (int y = 0; y < result.height; ++y) {
    for (int x = 0; x < result.width; ++x) {
      int red = 0, green = 0, blue = 0;
      for (int i = 0; i < shrink * shrink; ++i) {
        const Color pixel = image.at(std::min(x * shrink / grow + i % shrink, image.width - 1),
                                     std::min(y * shrink / grow + i / shrink, image.height - 1));
        red += pixel.red;
        green += pixel.green;
        blue += pixel.blue;
      }
      const auto mean = [&](int sum) { return static_cast<uint8_t>(sum / (shrink * shrink)); };
      result.at(x, y) = {mean(red), mean(green), mean(blue)};
    }
  }
  return result;
}

}  // namespace glfathom::replay
