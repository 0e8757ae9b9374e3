#include "raster/shader/ir/precision.h"

#include <cmath>

namespace glfathom::raster::shader {
namespace {

constexpr int kDroppedBits = 13, kDropped = (1 << kDroppedBits) - 1;
constexpr double kLeastNormal = 0x1p-14, kLeastStep = 0x1p-24, kGreatest = 65504;

Numbers to_half(Numbers values, bool rounds) {
  for (Number& x : values) {
    if (x.type != ScalarType::Float) continue;
    const Number size = abs(x), steps = size * (1 / kLeastStep);
    Number bits = size.as(ScalarType::Int);
    if (rounds) bits = bits + (kDropped >> 1) + (bits >> kDroppedBits & 1);  // ties go to even
    const Number normal = (bits & ~kDropped).as(ScalarType::Float);
    const Number half =
        select(size < kLeastNormal, (rounds ? round_even(steps) : floor(steps)) * kLeastStep, normal);
    x = copy_sign(select((half > kGreatest) & (size < INFINITY), x.like(rounds ? INFINITY : kGreatest), half),
                  x);
  }
  return values;
}

}  // namespace

Numbers rounded_to_half(Numbers values) { return to_half(std::move(values), true); }
Numbers truncated_to_half(Numbers values) { return to_half(std::move(values), false); }

Numbers with_unknown_precision(Numbers values) {
  for (Number& x : values) {
    // A constant stays one, so that loops over it still unroll.
    if (x.type != ScalarType::Float || x.graph->bits(x.value)) continue;
    x.value = x.graph->either(x.value, x.graph->unknown(kLowPrecision));
  }
  return values;
}

}  // namespace glfathom::raster::shader
