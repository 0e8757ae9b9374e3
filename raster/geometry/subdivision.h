// How one tessellation level cuts the range from 0 to 1, in the tessellator's 16.16 fixed point. The two
// halves mirror each other, so patches that share an edge agree on its points.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace glfathom::raster {

inline constexpr uint32_t kFixedOne = 1 << 16, kFixedHalf = kFixedOne / 2;

class Subdivision {
 public:
  // An even subdivision of level 1 is made as one of level 2.
  Subdivision(float level, bool is_odd) : is_odd_(is_odd) {
    uint32_t half = (static_cast<uint32_t>(std::lrint(level * kFixedOne)) + 1) / 2;
    if (is_odd || half == kFixedHalf) half += kFixedHalf;
    fraction_ = half % kFixedOne;
    fewer_ = half / kFixedOne;
    more_ = fewer_ + (fraction_ != 0 ? 1 : 0);
    // The segment that splits next moves about as the marks of a ruler do.
    const uint32_t count = fewer_ - (is_odd ? 1 : 0);
    splitting_ = fraction_ == 0 ? more_ + 1 : count == 0 ? 0 : 2 * (count - std::bit_floor(count)) + 1;
  }

  bool is_odd() const { return is_odd_; }
  uint32_t segments() const { return segments_for(more_); }
  uint32_t segments_in_half() const { return segments() / 2; }

  // A blend of the point's places at the two whole levels on either side.
  uint32_t place(uint32_t point) const {
    if (2 * point == segments()) return kFixedHalf;
    if (2 * point > segments()) return kFixedOne - place(segments() - point);
    const uint64_t coarse =
        uint64_t{point > splitting_ ? point - 1 : point} * reciprocal(segments_for(fewer_));
    const uint64_t fine = uint64_t{point} * reciprocal(segments());
    return (coarse * (kFixedOne - fraction_) + fine * fraction_ + kFixedHalf) / kFixedOne;
  }

 private:
  static uint32_t reciprocal(uint32_t count) { return (kFixedOne + count / 2) / std::max(count, 1U); }
  uint32_t segments_for(uint32_t half) const { return 2 * half - (is_odd_ ? 1 : 0); }

  bool is_odd_;
  uint32_t fewer_, more_;  // half the level, rounded down and up
  uint32_t fraction_, splitting_;
};

}  // namespace glfathom::raster
