// Whether two depth images agree: at least 99.9% of the drawn pixels within 2^-16, or one step of a
// 16-bit buffer. A pixel is drawn when either image has something there other than the clear value.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "replay/surfaces/plane.h"

namespace glfathom::replay {

class Agreement {
 public:
  struct Difference {
    raster::SamplePosition at;
    double model = 0, driver = 0;
  };

  // `coarseness` is the rounding that the driver's values have been through on their way out.
  explicit Agreement(const PlaneInfo& plane, double coarseness = 0);

  [[gnu::always_inline]] void add(raster::SamplePosition at, double model, double driver) {
    if (std::abs(model - background_) <= rounding_ && std::abs(driver - background_) <= rounding_) return;
    ++drawn_;
    if (!(std::abs(model - driver) <= tolerance_)) differences_.push_back({at, model, driver});
  }

  // Takes out of the comparison the differing pixels for which `is_undefined` holds, and counts them.
  template <typename Predicate>
  uint64_t leave_out(const Predicate& is_undefined) {
    const uint64_t count = std::erase_if(differences_, is_undefined);
    drawn_ -= count;
    return count;
  }

  bool allows(uint64_t differing) const { return differing * 1000 <= drawn_; }
  bool holds() const { return allows(differing()); }
  double tolerance() const { return tolerance_; }
  uint64_t drawn() const { return drawn_; }
  uint64_t differing() const { return differences_.size(); }
  const std::vector<Difference>& differences() const { return differences_; }
  std::string describe() const;

 private:
  double background_, rounding_, tolerance_;
  uint64_t drawn_ = 0;
  std::vector<Difference> differences_;
};

}  // namespace glfathom::replay
