// Whether two colour images agree: at least 99% of the pixels within 4/255 in each channel, or within 2% in a
// floating-point image. Integers must be equal.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "raster/color/format.h"

namespace glfathom::replay {

class ColorAgreement {
 public:
  using Color = std::array<double, 4>;

  // A channel with so few bits that one step is larger, in the image or on its way out, may differ by that
  // step.
  explicit ColorAgreement(const raster::ColorFormat& format, const std::array<uint8_t, 4>& bits_read = {});

  // Only `channels` are compared, and of those only the ones that are defined.
  void add(int x, int y, const Color& model, const Color& driver, uint8_t channels, uint8_t undefined);
  void add_equal() { ++compared_; }

  bool holds() const { return differing_ * 100 <= compared_; }
  uint64_t compared() const { return compared_; }
  uint64_t differing() const { return differing_; }
  uint64_t undefined() const { return undefined_; }
  std::string describe() const;

 private:
  Color tolerances_{};
  double share_ = 0;
  uint64_t compared_ = 0, differing_ = 0, undefined_ = 0;
  std::string first_difference_;
};

}  // namespace glfathom::replay
