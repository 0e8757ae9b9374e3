// The anisotropic filter, which GL leaves to the driver. This is the one that llvmpipe has up to Mesa 24:
// Greene and Heckbert's elliptical weighted average, over the nearest texels of one level.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "raster/texture/conversions.h"
#include "raster/texture/texture.h"

namespace glfathom::raster {

constexpr bool reaches_border(Wrap wrap) {
  return wrap == Wrap::ClampToBorder || wrap == Wrap::Clamp || wrap >= Wrap::MirrorClampToBorder;
}

// For the nearest filter. Negative for the border.
inline int wrap_texel(Wrap wrap, int i, int size) {
  if (static_cast<unsigned>(i) < static_cast<unsigned>(size)) return i;
  const auto modulo = [i](int period) {
    return (period & (period - 1)) == 0 ? i & (period - 1) : (i % period + period) % period;
  };
  switch (wrap) {
    case Wrap::Repeat: return modulo(size);
    case Wrap::MirroredRepeat: return std::min(modulo(2 * size), 2 * size - 1 - modulo(2 * size));
    case Wrap::ClampToBorder: return -1;
    case Wrap::MirrorClampToBorder: return std::abs(i) < size ? std::abs(i) : -1;
    case Wrap::MirrorClampToEdge:
    case Wrap::MirrorClamp: return std::min(std::abs(i), size - 1);
    default: return std::clamp(i, 0, size - 1);
  }
}

// The texels (u, v) from the centre for which a u^2 + b u v + c v^2 is below kWeights.
class Ellipse {
 public:
  using Pair = std::array<float, 2>;

  // All in texels. The steps are those of one pixel, and the ellipse is a texel wider than they are.
  Ellipse(Pair centre, Pair along_x, Pair along_y) {
    for (int axis = 0; axis < 2; ++axis) {
      centre_[axis] = limit(centre[axis], -0x1p22F, 0x1p22F) - 0.5F;
      for (Pair* step : {&along_x, &along_y})
        (*step)[axis] = std::isnan((*step)[axis]) ? 0 : limit((*step)[axis], -kLongestStep, kLongestStep);
    }
    a_ = along_x[1] * along_x[1] + along_y[1] * along_y[1] + 1;
    b_ = -2 * (along_x[0] * along_x[1] + along_y[0] * along_y[1]);
    c_ = along_x[0] * along_x[0] + along_y[0] * along_y[0] + 1;
    reach_ = {std::sqrt(c_), std::sqrt(a_)};
    const float scale = (kWeights - 1) / std::max(a_ * c_ - b_ * b_ / 4, 1.0F);
    for (float* term : {&a_, &b_, &c_}) *term *= scale;
  }

  template <typename Visit>
  [[gnu::always_inline]] void for_each_texel(const Visit& visit) const {
    const std::array<float, kWeights>& weights = gaussian();
    const auto first = [&](int axis) {
      return static_cast<int>(std::ceil(centre_[axis] - reach_[axis] * kSlack));
    };
    const auto last = [&](int axis) {
      return static_cast<int>(std::floor(centre_[axis] + reach_[axis] * kSlack));
    };
    const int left = first(0), right = last(0), top = last(1);
    for (int v = first(1); v <= top; ++v) {
      const float up = static_cast<float>(v) - centre_[1], slope = b_ * up, level = c_ * up * up;
      for (int u = left; u <= right; ++u) {
        const float across = static_cast<float>(u) - centre_[0],
                    distance = (a_ * across + slope) * across + level;
        if (distance < kWeights) visit(u, v, weights[static_cast<int>(std::max(distance, 0.0F))]);
      }
    }
  }

 private:
  static constexpr int kWeights = 1024;
  static constexpr float kSlack = 1.001F;
  static constexpr float kLongestStep = 128;  // which bounds the work for one pixel

  static const std::array<float, kWeights>& gaussian() {
    static const std::array<float, kWeights> weights = [] {
      std::array<float, kWeights> made{};
      for (int i = 0; i < kWeights; ++i) made[i] = static_cast<float>(std::exp(-2.0 * i / (kWeights - 1)));
      return made;
    }();
    return weights;
  }

  Pair centre_{}, reach_{};
  float a_, b_, c_;
};

}  // namespace glfathom::raster
