// exp2, log2 and sine, from exactly rounded operations alone. Highway includes this once for each instruction
// set.
#if defined(GLFATHOM_RASTER_TRANSCENDENTAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GLFATHOM_RASTER_TRANSCENDENTAL_INL
#undef GLFATHOM_RASTER_TRANSCENDENTAL_INL
#else
#define GLFATHOM_RASTER_TRANSCENDENTAL_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <limits>
#include <numbers>

#include "raster/shader/run/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::shader::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<uint32_t, kLaneGroup> kWord;
inline constexpr hn::CappedTag<int32_t, kLaneGroup> kInt;
inline constexpr hn::CappedTag<float, kLaneGroup> kFloat;
using Words = hn::Vec<decltype(kWord)>;
using Ints = hn::Vec<decltype(kInt)>;
using Floats = hn::Vec<decltype(kFloat)>;

HWY_INLINE Floats real(double value) { return hn::Set(kFloat, static_cast<float>(value)); }

// Adding and subtracting 2^23 rounds in the same way everywhere, which library fallbacks may not.
HWY_INLINE Floats round_even(Floats x) {
  const Floats limit = real(0x1p23), size = hn::Abs(x);
  return hn::IfThenElse(size < limit, hn::CopySignToAbs((size + limit) - limit, x), x);
}

// Out of range, and NaN, give the least integer as on x86.
HWY_INLINE Ints truncate(Floats x) {
  const Floats limit = real(0x1p31);
  return hn::ConvertTo(kInt, hn::IfThenElse(hn::Abs(x) < limit, x, hn::Neg(limit)));
}

// NaN becomes the lower bound.
HWY_INLINE Floats within(Floats x, double bound) {
  const Floats raised = hn::IfThenElse(real(-bound) < x, x, real(-bound));
  return hn::IfThenElse(real(bound) < raised, real(bound), raised);
}

// The coefficients run from the highest power down.
template <typename... Rest>
HWY_INLINE Floats polynomial(Floats x, double highest, Rest... rest) {
  Floats sum = real(highest);
  ((sum = sum * x + real(rest)), ...);
  return sum;
}

HWY_INLINE Floats power_of_two(Ints exponent) {
  return hn::BitCast(kFloat, hn::ShiftLeft<23>(exponent + hn::Set(kInt, 127)));
}

HWY_INLINE Floats exp2(Floats x) {
  const Floats bounded = within(x, 160), whole = round_even(bounded);
  const Floats fraction = polynomial((bounded - whole) * real(std::numbers::ln2), 1.0 / 5040, 1.0 / 720,
                                     1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1);
  // In two steps, so that overflow and underflow come out right.
  const Ints exponent = hn::ConvertTo(kInt, whole), half = hn::ShiftRight<1>(exponent);
  return hn::IfThenElse(hn::IsNaN(x), x, fraction * power_of_two(half) * power_of_two(exponent - half));
}

HWY_INLINE Floats log2(Floats x) {
  using Limits = std::numeric_limits<double>;
  constexpr double kScale = 2 / std::numbers::ln2;
  const Ints bits = hn::BitCast(kInt, x);
  const Ints exponent = hn::ShiftRight<23>(bits - hn::BitCast(kInt, real(std::numbers::sqrt2 / 2)));
  const Floats significand = hn::BitCast(kFloat, bits - hn::ShiftLeft<23>(exponent));
  const Floats ratio = (significand - real(1)) / (significand + real(1));
  const Floats result =
      hn::ConvertTo(kFloat, exponent) +
      ratio * polynomial(ratio * ratio, kScale / 9, kScale / 7, kScale / 5, kScale / 3, kScale);
  const Floats special = hn::IfThenElse(x == real(0), real(-Limits::infinity()),
                                        hn::IfThenElse(x < real(0), real(Limits::quiet_NaN()), x));
  return hn::IfThenElse(hn::And(real(0) < x, x < real(Limits::infinity())), result, special);
}

// sin(x + quarter_turns * pi / 2)
HWY_INLINE Words sine(Floats x, Ints quarter_turns) {
  using std::numbers::pi;
  // Pi / 2 in three parts. The first two are short, so that their multiples are exact.
  constexpr double kHigh = static_cast<int>(pi / 2 * 0x1p7) * 0x1p-7;
  constexpr double kMiddle = static_cast<int>((pi / 2 - kHigh) * 0x1p19) * 0x1p-19;
  const Floats turns = round_even(x * real(2 / pi));
  const Floats rest =
      within(x - turns * real(kHigh) - turns * real(kMiddle) - turns * real(pi / 2 - kHigh - kMiddle), 1);
  const Floats square = rest * rest;
  const Floats odd = rest * polynomial(square, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1);
  const Floats even = polynomial(square, -1.0 / 3628800, 1.0 / 40320, -1.0 / 720, 1.0 / 24, -0.5, 1);
  const Words quadrant = hn::BitCast(kWord, truncate(turns) + quarter_turns);
  return hn::IfThenElse(hn::TestBit(quadrant, hn::Set(kWord, 1)), hn::BitCast(kWord, even),
                        hn::BitCast(kWord, odd)) ^
         hn::ShiftLeft<30>(quadrant & hn::Set(kWord, 2));
}

}  // namespace glfathom::raster::shader::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
