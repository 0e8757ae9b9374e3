#include "raster/shader/ir/transcendental.h"

#include <numbers>

namespace glfathom::raster::shader {
namespace {

using std::numbers::ln2;
using std::numbers::pi;

double alternating(int n) { return n % 2 == 0 ? 1 : -1; }

// The sum of coefficient(n) * x^n for n below `terms`.
Number series(Number x, int terms, double (*coefficient)(int)) {
  Number sum = x.like(coefficient(terms - 1));
  for (int n = terms - 2; n >= 0; --n) sum = sum * x + coefficient(n);
  return sum;
}

// sin(x + quarter_turns * pi / 2)
Number shifted_sine(Number x, uint32_t quarter_turns) {
  return {x.graph, x.graph->add(Op::Sine, {x.value, x.graph->constant(quarter_turns)})};
}

}  // namespace

Number exp2(Number x) { return {x.graph, x.graph->add(Op::Exp2, {x.value})}; }
Number log2(Number x) { return {x.graph, x.graph->add(Op::Log2, {x.value})}; }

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
