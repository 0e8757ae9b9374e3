// One labelled picture of two images and their difference.
#pragma once

#include <algorithm>

#include "replay/image/canvas.h"
#include "replay/image/pictures.h"
#include "replay/regression/comparison.h"

namespace glfathom::replay {

inline ColorImage difference_sheet(const Pictures& pictures) {
  constexpr int kSide = 640, kNarrowest = 200, kMargin = 14, kCaption = 24;
  const std::pair<const char*, ColorImage> panels[] = {
      {"A (expected)", fit_within(pictures.expected, kSide)},
      {"B (actual)", fit_within(pictures.actual, kSide)},
      {"Difference, in orange", fit_within(pictures.difference, kSide)}};
  const int width = std::max({panels[0].second.width, panels[1].second.width, kNarrowest}) + kMargin;
  Canvas canvas(kMargin + 3 * width,
                std::max(panels[0].second.height, panels[1].second.height) + kCaption + 2 * kMargin,
                kPaperColor);
  for (int i = 0; i < 3; ++i) {
    canvas.write(kMargin + i * width, kMargin + 15, panels[i].first, 16, kInkColor);
    canvas.paste(kMargin + i * width, kMargin + kCaption, panels[i].second);
  }
  return canvas.image();
}

}  // namespace glfathom::replay
