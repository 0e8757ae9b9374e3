// Whether two depth images agree: at least 99.9% of the drawn pixels within 2^-16, or one step of a
// 16-bit buffer. A pixel is drawn when either image has something there other than the clear value.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>

#include "replay/surfaces/plane.h"

namespace glfathom::replay {

class Agreement {
 public:
  // `coarseness` is the rounding that the driver's values have been through on their way out.
  explicit Agreement(const PlaneInfo& plane, double coarseness = 0);

  void add(int x, int y, double model, double driver) {
    if (std::abs(model - background_) <= rounding_ && std::abs(driver - background_) <= rounding_) return;
    ++drawn_;
    if (std::abs(model - driver) <= tolerance_) return;
    if (differing_++ == 0) first_ = {x, y, model, driver};
  }

  bool holds() const { return differing_ * 1000 <= drawn_; }
  uint64_t drawn() const { return drawn_; }
  uint64_t differing() const { return differing_; }
  std::string describe() const;

 private:
  struct Difference {
    int x = 0, y = 0;
    double model = 0, driver = 0;
  };

  double background_, rounding_, tolerance_;
  uint64_t drawn_ = 0, differing_ = 0;
  Difference first_;
};

}  // namespace glfathom::replay
