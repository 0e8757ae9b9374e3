#include "raster/shader/ir/transcendental.h"

#include <bit>
#include <cmath>
#include <limits>
#include <numbers>

namespace glfathom::raster::shader {
namespace {

using std::numbers::ln2;
using std::numbers::pi;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

double factorial(int n) { return n <= 1 ? 1 : n * factorial(n - 1); }
double alternating(int n) { return n % 2 == 0 ? 1 : -1; }

// The sum of coefficient(n) * x^n for n below `terms`.
Number series(Number x, int terms, double (*coefficient)(int)) {
  Number sum = x.like(coefficient(terms - 1));
  for (int n = terms - 2; n >= 0; --n) sum = sum * x + coefficient(n);
  return sum;
}

Number power_of_two(Number exponent) { return ((exponent + 127) << 23).as(ScalarType::Float); }

// sin(x + quarter_turns * pi / 2)
Number shifted_sine(Number x, int quarter_turns) {
  // Pi / 2 in three parts. The first two are short, so that their multiples are exact.
  const double high = std::floor(pi / 2 * 0x1p7) * 0x1p-7;
  const double middle = std::floor((pi / 2 - high) * 0x1p19) * 0x1p-19;
  const Number turns = round_even(x * (2 / pi));
  const Number rest = clamp(x - turns * high - turns * middle - turns * (pi / 2 - high - middle), -1, 1);
  const Number square = rest * rest;
  const Number sine = rest * series(square, 5, [](int n) { return alternating(n) / factorial(2 * n + 1); });
  const Number cosine = series(square, 6, [](int n) { return alternating(n) / factorial(2 * n); });
  const Number quadrant = turns.to(ScalarType::Int) + quarter_turns;
  return select(equal(quadrant & 1, 0), sine, cosine) ^ ((quadrant & 2) << 30);
}

}  // namespace

Number exp2(Number x) {
  const Number bounded = clamp(x, -160, 160);
  const Number whole = round_even(bounded);
  const Number fraction = series((bounded - whole) * ln2, 8, [](int n) { return 1 / factorial(n); });
  // In two steps, so that overflow and underflow come out right.
  const Number exponent = whole.to(ScalarType::Int), half = exponent >> 1;
  return select(equal(x, x), fraction * power_of_two(half) * power_of_two(exponent - half), x);
}

Number log2(Number x) {
  const Number bits = x.as(ScalarType::Int);
  const Number exponent = (bits - x.like(std::numbers::sqrt2 / 2).as(ScalarType::Int)) >> 23;
  const Number significand = (bits - (exponent << 23)).as(ScalarType::Float);
  const Number ratio = (significand - 1) / (significand + 1);
  const Number result = exponent.to(ScalarType::Float) +
                        ratio * series(ratio * ratio, 5, [](int n) { return 2 / ln2 / (2 * n + 1); });
  const Number special = select(equal(x, 0), x.like(-kInfinity), select(x < 0, x.like(NAN), x));
  return select((x > 0) & (x < kInfinity), result, special);
}

Number exp(Number x) { return exp2(x * std::numbers::log2e); }
Number log(Number x) { return log2(x) * ln2; }

Number pow(Number x, Number y) {
  // Compilers multiply these out, and shaders count on it for a negative base.
  if (y.value == y.like(1).value) return x;
  if (y.value == y.like(2).value) return x * x;
  if (y.value == y.like(4).value) return (x * x) * (x * x);
  return select(equal(x, 0), 0, exp2(log2(x) * y));
}

Number sin(Number x) { return shifted_sine(x, 0); }
Number cos(Number x) { return shifted_sine(x, 1); }

Number atan2(Number y, Number x) {
  const Number across = abs(x), up = abs(y);
  const Number slope =
      select(equal(across, up), (up > 0).to(ScalarType::Float), min(across, up) / max(across, up));
  const Number steep = slope > std::numbers::sqrt2 - 1;
  const Number rest = select(steep, (slope - 1) / (slope + 1), slope);
  Number angle = rest * series(rest * rest, 9, [](int n) { return alternating(n) / (2 * n + 1); });
  angle = select(steep, angle + pi / 4, angle);
  angle = select(up > across, pi / 2 - angle, angle);
  return copy_sign(select(x < 0, pi - angle, angle), y);
}

}  // namespace glfathom::raster::shader
