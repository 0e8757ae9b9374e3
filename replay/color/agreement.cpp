#include "replay/color/agreement.h"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>

namespace glfathom::replay {

ColorAgreement::ColorAgreement(const raster::ColorFormat& format, const std::array<uint8_t, 4>& bits_read) {
  constexpr double kRounding = 1e-6;
  if (format.is_integer()) return;
  const bool is_float = format.encoding == raster::PackedFormat::Float;
  const auto step = [](int bits) { return bits > 1 && bits < 8 ? 1.0 / ((1 << bits) - 1) : 0; };
  for (int i = 0; i < 4; ++i) {
    // 2% of next to nothing would ask for more than the smallest step that a screen shows.
    tolerances_[i] =
        std::max({(is_float ? 1 : 4) / 255.0, step(format.bits[i]), step(bits_read[i])}) + kRounding;
  }
  share_ = is_float ? 0.02 : 0;
}

void ColorAgreement::add(int x, int y, const Color& model, const Color& driver, uint8_t channels,
                         uint8_t undefined) {
  bool differs = false;
  for (int i = 0; i < 4; ++i) {
    const bool is_same =
        model[i] == driver[i] || (std::isnan(model[i]) && std::isnan(driver[i])) ||
        (std::isfinite(driver[i]) &&
         std::abs(model[i] - driver[i]) <= std::max(tolerances_[i], share_ * std::abs(driver[i])));
    differs |= !is_same && ((channels & ~undefined) >> i & 1) != 0;
  }
  if (!differs && (channels & undefined) != 0) return static_cast<void>(++undefined_);
  ++compared_;
  if (differs && differing_++ == 0)
    first_difference_ = fmt::format("; at {},{} the driver has {:.4g} and the model {:.4g}", x, y,
                                    fmt::join(driver, " "), fmt::join(model, " "));
}

std::string ColorAgreement::describe() const {
  return fmt::format("{} of {} pixels differ{}", differing_, compared_, first_difference_);
}

}  // namespace glfathom::replay
