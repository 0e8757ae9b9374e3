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

inline constexpr size_t kEllipseLanes = 16;
template <typename T>
using EllipseLanes = std::array<T, kEllipseLanes>;

[[gnu::always_inline]] inline void wrap_texels(Wrap wrap, const EllipseLanes<int32_t>& first, int32_t offset,
                                               const EllipseLanes<int32_t>& sizes,
                                               EllipseLanes<int32_t>& __restrict out) {
  if (wrap == Wrap::Repeat) {
    for (size_t i = 0; i < kEllipseLanes; ++i) {
      const int32_t at = first[i] + offset, size = sizes[i];
      const int32_t rest =
          at - size * static_cast<int32_t>(static_cast<float>(at) / static_cast<float>(size));
      out[i] = rest + (rest >> 31 & size);
    }
  } else if (wrap == Wrap::ClampToEdge) {
    for (size_t i = 0; i < kEllipseLanes; ++i)
      out[i] = std::min(std::max(first[i] + offset, 0), sizes[i] - 1);
  } else {
    for (size_t i = 0; i < kEllipseLanes; ++i) out[i] = wrap_texel(wrap, first[i] + offset, sizes[i]);
  }
}

// For each lane, the texels (u, v) from the centre for which a u^2 + b u v + c v^2 is below kWeights.
class Ellipses {
 public:
  static constexpr int kWeights = 1024;
  using Pair = std::array<EllipseLanes<float>, 2>;

  // All in texels. The steps are those of one pixel, and an ellipse is a texel wider than they are.
  [[gnu::always_inline]] Ellipses(const Pair& centre, Pair along_x, Pair along_y) {
    for (Pair* steps : {&along_x, &along_y}) {
      for (EllipseLanes<float>& axis : *steps) {
        for (float& step : axis)
          step = limit(__builtin_isnan(step) != 0 ? 0 : step, -kLongestStep, kLongestStep);
      }
    }
    for (size_t i = 0; i < kEllipseLanes; ++i) {
      a_[i] = along_x[1][i] * along_x[1][i] + along_y[1][i] * along_y[1][i] + 1;
      b_[i] = -2 * (along_x[0][i] * along_x[1][i] + along_y[0][i] * along_y[1][i]);
      c_[i] = along_x[0][i] * along_x[0][i] + along_y[0][i] * along_y[0][i] + 1;
    }
    for (int axis = 0; axis < 2; ++axis) {
      int32_t widest = 0;
      for (size_t i = 0; i < kEllipseLanes; ++i) {
        const float middle = centre_[axis][i] = limit(centre[axis][i], -0x1p22F, 0x1p22F) - 0.5F;
        const float reach = __builtin_sqrtf(axis == 0 ? c_[i] : a_[i]) * kSlack;
        first[axis][i] = static_cast<int32_t>(__builtin_ceilf(middle - reach));
        last_[axis][i] = static_cast<int32_t>(__builtin_floorf(middle + reach));
        widest = std::max(widest, last_[axis][i] - first[axis][i] + 1);
      }
      size[axis] = widest;
    }
    for (size_t i = 0; i < kEllipseLanes; ++i) {
      const float scale = (kWeights - 1) / limit(a_[i] * c_[i] - b_[i] * b_[i] / 4, 1, 0x1p100F);
      a_[i] *= scale, b_[i] *= scale, c_[i] *= scale;
    }
  }

  // The place in gaussian() of each lane's texel, counted from `first`. False when all lie outside.
  [[gnu::always_inline]] bool weigh(int32_t column, int32_t row,
                                    EllipseLanes<int32_t>& __restrict places) const {
    int32_t outside = kWeights;
    for (size_t i = 0; i < kEllipseLanes; ++i) {
      const int32_t u = first[0][i] + column, v = first[1][i] + row;
      const float across = static_cast<float>(u) - centre_[0][i], up = static_cast<float>(v) - centre_[1][i];
      const auto place =
          static_cast<int32_t>(limit((a_[i] * across + b_[i] * up) * across + c_[i] * up * up, 0, kWeights));
      places[i] = std::max(place, ((last_[0][i] - u) | (last_[1][i] - v)) >> 31 & kWeights);
      outside &= places[i];
    }
    return outside == 0;
  }

  // The last is zero.
  static const std::array<float, kWeights + 1>& gaussian() {
    static const std::array<float, kWeights + 1> weights = [] {
      std::array<float, kWeights + 1> made{};
      for (int i = 0; i < kWeights; ++i) made[i] = static_cast<float>(std::exp(-2.0 * i / (kWeights - 1)));
      return made;
    }();
    return weights;
  }

  std::array<EllipseLanes<int32_t>, 2> first;
  std::array<int32_t, 2> size;  // of a box that any of the ellipses fits

 private:
  static constexpr float kSlack = 1.001F;
  static constexpr float kLongestStep = 128;  // which bounds the work for one pixel

  Pair centre_;
  std::array<EllipseLanes<int32_t>, 2> last_;
  EllipseLanes<float> a_, b_, c_;
};

}  // namespace glfathom::raster
