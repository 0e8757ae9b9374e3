// The operators and built-in functions that work on each component alone.
#include <cmath>
#include <numbers>

#include "raster/shader/glsl/operations.h"
#include "raster/shader/ir/transcendental.h"

namespace glfathom::raster::shader {
namespace {

using std::numbers::pi;

Number truncate(Number x) { return copy_sign(floor(abs(x)), x); }
Number other_leg(Number x) { return sqrt((1 - x) * (1 + x)); }

// Mesa has a form for a constant weight, and one for any other.
Number weighted(Number x, Number y, Number weight) {
  return weight.graph->bits(weight.value) ? x * (1 - weight) + y * weight : x + weight * (y - x);
}

Number width(Number x, uint32_t flags) {
  return abs(derivative(x, flags)) + abs(derivative(x, flags | kAlongY));
}

Number smooth_step(Number low, Number high, Number x) {
  const Number t = clamp((x - low) / (high - low), 0, 1);
  return t * (t * (3 - 2 * t));
}

Numbers split_fraction(const Call& call) {
  Numbers result;
  for (const Number& x : call.arguments[0]) result.push_back(x - truncate(x));
  for (const Number& x : call.arguments[0]) result.push_back(truncate(x));
  return result;
}

Numbers split_exponent(const Call& given) {
  Numbers result;
  for (const Number& x : given.arguments[0])
    result.push_back(call(ScalarFunction::Significand, x.type, x, x));
  for (const Number& x : given.arguments[0])
    result.push_back(call(ScalarFunction::Exponent, ScalarType::Int, x, x));
  return result;
}

const BuiltIn kArithmeticBuiltIns[] = {
    {"+", "g:gg", +[](Number x, Number y) { return x + y; }},
    {"-", "g:gg", +[](Number x, Number y) { return x - y; }},
    {"*", "g:gg", +[](Number x, Number y) { return x * y; }},
    {"/", "g:gg", +[](Number x, Number y) { return x / y; }},
    {"%", "g:gg", +[](Number x, Number y) { return x % y; }},
    {"<<", "g:gg", +[](Number x, Number y) { return x << y; }},
    {">>", "g:gg", +[](Number x, Number y) { return x >> y; }},
    {"&", "g:gg", +[](Number x, Number y) { return x & y; }},
    {"|", "g:gg", +[](Number x, Number y) { return x | y; }},
    {"^", "g:gg", +[](Number x, Number y) { return x ^ y; }},
    {"^^", "b1:b1b1", +[](Number x, Number y) { return x ^ y; }},
    {"-", "g:g", +[](Number x) { return -x; }, BuiltIn::Move},
    {"~", "g:g", +[](Number x) { return ~x; }},
    {"!", "b:b", +[](Number x) { return ~x; }},
    {"not", "b:b", +[](Number x) { return ~x; }},
    {"<", "b1:g1g1", +[](Number x, Number y) { return x < y; }, BuiltIn::Comparison},
    {">", "b1:g1g1", +[](Number x, Number y) { return x > y; }, BuiltIn::Comparison},
    {"<=", "b1:g1g1", +[](Number x, Number y) { return x <= y; }, BuiltIn::Comparison},
    {">=", "b1:g1g1", +[](Number x, Number y) { return x >= y; }, BuiltIn::Comparison},
    {"lessThan", "b:gg", +[](Number x, Number y) { return x < y; }, BuiltIn::Comparison},
    {"greaterThan", "b:gg", +[](Number x, Number y) { return x > y; }, BuiltIn::Comparison},
    {"lessThanEqual", "b:gg", +[](Number x, Number y) { return x <= y; }, BuiltIn::Comparison},
    {"greaterThanEqual", "b:gg", +[](Number x, Number y) { return x >= y; }, BuiltIn::Comparison},
    {"equal", "b:gg", +[](Number x, Number y) { return equal(x, y); }, BuiltIn::Comparison},
    {"notEqual", "b:gg", +[](Number x, Number y) { return ~equal(x, y); }, BuiltIn::Comparison},
    {"step", "f:ff", +[](Number x, Number y) { return (y >= x).to(y.type); }, BuiltIn::Comparison},
    {"radians", "F:F", +[](Number x) { return x * (pi / 180); }},
    {"degrees", "F:F", +[](Number x) { return x * (180 / pi); }},
    {"sin", "F:F", +[](Number x) { return sin(x); }},
    {"cos", "F:F", +[](Number x) { return cos(x); }},
    {"tan", "F:F", +[](Number x) { return sin(x) / cos(x); }},
    {"asin", "F:F", +[](Number x) { return atan2(x, other_leg(x)); }},
    {"acos", "F:F", +[](Number x) { return atan2(other_leg(x), x); }},
    {"atan", "F:F", +[](Number x) { return atan2(x, x.like(1)); }},
    {"atan", "F:FF", +[](Number x, Number y) { return atan2(x, y); }},
    {"sinh", "F:F", +[](Number x) { return (exp(x) - exp(-x)) * 0.5; }},
    {"cosh", "F:F", +[](Number x) { return (exp(x) + exp(-x)) * 0.5; }},
    {"tanh", "F:F", +[](Number x) { return (exp(2 * min(x, 10)) - 1) / (exp(2 * min(x, 10)) + 1); }},
    {"asinh", "F:F", +[](Number x) { return copy_sign(log(abs(x) + sqrt(x * x + 1)), x); }},
    {"acosh", "F:F", +[](Number x) { return log(x + sqrt(x * x - 1)); }},
    {"atanh", "F:F", +[](Number x) { return log((1 + x) / (1 - x)) * 0.5; }},
    {"pow", "F:FF", +[](Number x, Number y) { return pow(x, y); }},
    {"exp", "F:F", +[](Number x) { return exp(x); }},
    {"log", "F:F", +[](Number x) { return log(x); }},
    {"exp2", "F:F", +[](Number x) { return exp2(x); }},
    {"log2", "F:F", +[](Number x) { return log2(x); }},
    {"sqrt", "f:f", +[](Number x) { return sqrt(x); }},
    {"inversesqrt", "f:f", +[](Number x) { return 1 / sqrt(x); }},
    {"abs", "g:g", +[](Number x) { return abs(x); }, BuiltIn::Move},
    {"sign", "g:g", +[](Number x) { return (x > 0).to(x.type) - (x < 0).to(x.type); }},
    {"floor", "f:f", +[](Number x) { return floor(x); }},
    {"trunc", "f:f", truncate},
    {"truncate", "f:f", truncate},
    {"round", "f:f", +[](Number x) { return round_even(x); }},
    {"roundEven", "f:f", +[](Number x) { return round_even(x); }},
    {"ceil", "f:f", +[](Number x) { return -floor(-x); }},
    {"fract", "f:f", +[](Number x) { return x - floor(x); }},
    {"mod", "f:ff", +[](Number x, Number y) { return x % y; }},
    {"modf", "f:fo", split_fraction},
    {"frexp", "f:fo", split_exponent},
    {"ldexp", "f:fi",
     +[](Number x, Number y) { return call(ScalarFunction::ScaleByPowerOfTwo, x.type, x, y); }},
    {"min", "g:gg", +[](Number x, Number y) { return min(x, y); }},
    {"max", "g:gg", +[](Number x, Number y) { return max(x, y); }},
    {"clamp", "g:ggg", +[](Number x, Number y, Number z) { return clamp(x, y, z); }},
    {"min3", "g:ggg", +[](Number x, Number y, Number z) { return min(min(x, y), z); }},
    {"max3", "g:ggg", +[](Number x, Number y, Number z) { return max(max(x, y), z); }},
    {"mid3", "g:ggg", +[](Number x, Number y, Number z) { return max(min(x, y), min(max(x, y), z)); }},
    {"mix", "g:ggm",
     +[](Number x, Number y, Number z) {
       return z.type == ScalarType::Bool ? select(z, y, x) : weighted(x, y, z);
     }},
    {"smoothstep", "f:fff", smooth_step},
    {"fma", "f:fff", +[](Number x, Number y, Number z) { return x * y + z; }},
    {"matrixCompMult", "f:ff", +[](Number x, Number y) { return x * y; }},
    {"isnan", "b:f", +[](Number x) { return ~equal(x, x); }},
    {"isinf", "b:f", +[](Number x) { return equal(abs(x), INFINITY); }},
    {"dFdx", "F:F", +[](Number x) { return derivative(x, 0); }},
    {"dFdy", "F:F", +[](Number x) { return derivative(x, kAlongY); }},
    {"fwidth", "F:F", +[](Number x) { return width(x, 0); }},
    {"dFdxFine", "F:F", +[](Number x) { return derivative(x, 0); }},
    {"dFdyFine", "F:F", +[](Number x) { return derivative(x, kAlongY); }},
    {"fwidthFine", "F:F", +[](Number x) { return width(x, 0); }},
    {"dFdxCoarse", "F:F", +[](Number x) { return derivative(x, kCoarse); }},
    {"dFdyCoarse", "F:F", +[](Number x) { return derivative(x, kCoarse | kAlongY); }},
    {"fwidthCoarse", "F:F", +[](Number x) { return width(x, kCoarse); }},
};

}  // namespace

Number derivative(Number x, uint32_t flags) {
  return {x.graph, x.graph->add(Op::Derivative, {x.value}, flags)};
}
std::span<const BuiltIn> arithmetic_built_ins() { return kArithmeticBuiltIns; }

}  // namespace glfathom::raster::shader
