// Holds the model against everything that the driver answered while the trace was captured.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "replay/analysis/inexact_draws.h"
#include "replay/session/session.h"

namespace glfathom::replay {

struct Verification {
  static constexpr size_t kMostListed = 1000;

  uint64_t agreed = 0, disagreed = 0, skipped = 0, out_of_scope = 0;
  uint64_t undefined = 0, differs_by_rounding = 0;
  std::vector<Answer> undefined_images, rounding_differences;  // the first kMostListed
  std::vector<Answer> disagreements;                           // likewise
  std::map<std::string, uint64_t> skip_reasons;                // likewise
  uint64_t images = 0, drawn_pixels = 0, differing_pixels = 0;
  double worst_share = 1;  // of an image's drawn pixels that agree
  uint64_t color_images = 0;
  double worst_color_share = 1;
  InexactDraws draws;
};

Verification verify(Session& session);

}  // namespace glfathom::replay
