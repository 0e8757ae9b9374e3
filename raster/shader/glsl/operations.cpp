#include "raster/shader/glsl/operations.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "raster/shader/ir/transcendental.h"

namespace glfathom::raster::shader {
namespace {

using namespace glslang;
using std::numbers::pi;

Number truncate(Number x) { return copy_sign(floor(abs(x)), x); }
Number other_leg(Number x) { return sqrt((1 - x) * (1 + x)); }

// Mesa has a form for a constant weight, and one for any other.
Number weighted(Number x, Number y, Number weight) {
  return weight.graph->bits(weight.value) ? x * (1 - weight) + y * weight : x + weight * (y - x);
}

Number derivative(Number x, uint32_t flags) {
  return {x.graph, x.graph->add(Op::Derivative, {x.value}, flags)};
}
Number width(Number x, uint32_t flags) {
  return abs(derivative(x, flags)) + abs(derivative(x, flags | kAlongY));
}

std::optional<Number> unary(TOperator op, Number x, ScalarType result) {
  if (op > EOpDeclare && op < EOpAdd) return x.to(result);
  if (op >= EOpFloatBitsToInt && op <= EOpUint64BitsToDouble) return x.as(result);
  switch (op) {
    case EOpNegative: return -x;
    case EOpLogicalNot:
    case EOpVectorLogicalNot:
    case EOpBitwiseNot: return ~x;
    case EOpCopyObject:
    case EOpInterpolateAtCentroid: return x;
    case EOpRadians: return x * (pi / 180);
    case EOpDegrees: return x * (180 / pi);
    case EOpSin: return sin(x);
    case EOpCos: return cos(x);
    case EOpTan: return sin(x) / cos(x);
    case EOpAsin: return atan2(x, other_leg(x));
    case EOpAcos: return atan2(other_leg(x), x);
    case EOpAtan: return atan2(x, x.like(1));
    case EOpSinh: return (exp(x) - exp(-x)) * 0.5;
    case EOpCosh: return (exp(x) + exp(-x)) * 0.5;
    case EOpTanh: return (exp(2 * min(x, 10)) - 1) / (exp(2 * min(x, 10)) + 1);
    case EOpAsinh: return copy_sign(log(abs(x) + sqrt(x * x + 1)), x);
    case EOpAcosh: return log(x + sqrt(x * x - 1));
    case EOpAtanh: return log((1 + x) / (1 - x)) * 0.5;
    case EOpExp: return exp(x);
    case EOpLog: return log(x);
    case EOpExp2: return exp2(x);
    case EOpLog2: return log2(x);
    case EOpSqrt: return sqrt(x);
    case EOpInverseSqrt: return 1 / sqrt(x);
    case EOpAbs: return abs(x);
    case EOpSign: return (x > 0).to(x.type) - (x < 0).to(x.type);
    case EOpFloor: return floor(x);
    case EOpTrunc: return truncate(x);
    case EOpRound:
    case EOpRoundEven: return round_even(x);
    case EOpCeil: return -floor(-x);
    case EOpFract: return x - floor(x);
    case EOpIsNan: return ~equal(x, x);
    case EOpIsInf: return equal(abs(x), INFINITY);
    case EOpDPdx:
    case EOpDPdxFine: return derivative(x, 0);
    case EOpDPdy:
    case EOpDPdyFine: return derivative(x, kAlongY);
    case EOpFwidth:
    case EOpFwidthFine: return width(x, 0);
    case EOpDPdxCoarse: return derivative(x, kCoarse);
    case EOpDPdyCoarse: return derivative(x, kCoarse | kAlongY);
    case EOpFwidthCoarse: return width(x, kCoarse);
    case EOpBitFieldReverse: return call(ScalarFunction::ReverseBits, result, x, x);
    case EOpBitCount: return call(ScalarFunction::BitCount, result, x, x);
    case EOpFindMSB: return call(ScalarFunction::HighestBit, result, x, x);
    case EOpFindLSB: return call(ScalarFunction::HighestBit, result, (x & -x).as(ScalarType::Uint), x);
    default: return std::nullopt;
  }
}

std::optional<Number> binary(TOperator op, Number x, Number y) {
  switch (op) {
    case EOpAdd: return x + y;
    case EOpSub: return x - y;
    case EOpMul:
    case EOpVectorTimesScalar:
    case EOpMatrixTimesScalar: return x * y;
    case EOpDiv: return x / y;
    case EOpMod: return x % y;
    case EOpRightShift: return x >> y;
    case EOpLeftShift: return x << y;
    case EOpAnd: return x & y;
    case EOpInclusiveOr: return x | y;
    case EOpExclusiveOr:
    case EOpLogicalXor: return x ^ y;
    case EOpVectorEqual: return equal(x, y);
    case EOpVectorNotEqual: return ~equal(x, y);
    case EOpLessThan: return x < y;
    case EOpGreaterThan: return x > y;
    case EOpLessThanEqual: return x <= y;
    case EOpGreaterThanEqual: return x >= y;
    case EOpAtan: return atan2(x, y);
    case EOpPow: return pow(x, y);
    case EOpMin: return min(x, y);
    case EOpMax: return max(x, y);
    case EOpStep: return (y >= x).to(y.type);
    case EOpLdexp: return call(ScalarFunction::ScaleByPowerOfTwo, x.type, x, y);
    default: return std::nullopt;
  }
}

std::optional<Number> ternary(TOperator op, Number x, Number y, Number z) {
  switch (op) {
    case EOpClamp: return clamp(x, y, z);
    case EOpMix: return z.type == ScalarType::Bool ? select(z, y, x) : weighted(x, y, z);
    case EOpSmoothStep: {
      const Number t = clamp((z - x) / (y - x), 0, 1);
      return t * (t * (3 - 2 * t));
    }
    case EOpFma: return x * y + z;
    case EOpMin3: return min(min(x, y), z);
    case EOpMax3: return max(max(x, y), z);
    case EOpMid3: return max(min(x, y), min(max(x, y), z));
    default: return std::nullopt;
  }
}

// A scalar argument stands for each component.
Numbers by_component(const Call& call) {
  const auto& arguments = call.arguments;
  Numbers result;
  for (size_t i = 0; i < call.result.size && arguments.size() <= 3; ++i) {
    const auto at = [&](size_t which) { return arguments[which][std::min(i, arguments[which].size() - 1)]; };
    const std::optional<Number> component = arguments.size() == 1
                                                ? unary(call.op, at(0), call.result.value.scalar)
                                            : arguments.size() == 2 ? binary(call.op, at(0), at(1))
                                                                    : ternary(call.op, at(0), at(1), at(2));
    if (!component) return {};
    result.push_back(*component);
  }
  return result;
}

Numbers construct(const Call& call) {
  Numbers given;
  for (const Numbers& argument : call.arguments) given.insert(given.end(), argument.begin(), argument.end());
  const std::vector<Leaf> wanted = leaves(call.result);
  const ValueType &shape = call.result.value, &source = call.first_argument;
  const bool is_matrix = call.result.kind == Type::Matrix;
  Numbers result;
  for (size_t i = 0; i < wanted.size(); ++i) {
    const size_t row = i % shape.rows, column = i / shape.rows;
    Number component = given[std::min(i, given.size() - 1)];
    if (is_matrix && given.size() == 1 && row != column) component = component.like(0);
    if (is_matrix && source.columns > 1 && call.arguments.size() == 1) {
      component = row < source.rows && column < source.columns ? given[column * source.rows + row]
                                                               : component.like(row == column ? 1 : 0);
    }
    result.push_back(component.to(wanted[i].type));
  }
  return result;
}

Number cofactor(const Numbers& matrix, size_t size, size_t index);

Number determinant(const Numbers& matrix, size_t size) {
  if (size == 1) return matrix[0];
  Number sum = matrix[0].like(0);
  for (size_t row = 0; row < size; ++row) sum = sum + matrix[row] * cofactor(matrix, size, row);
  return sum;
}

Number cofactor(const Numbers& matrix, size_t size, size_t index) {
  Numbers rest;
  for (size_t i = 0; i < matrix.size(); ++i) {
    if (i % size != index % size && i / size != index / size) rest.push_back(matrix[i]);
  }
  const Number minor = determinant(rest, size - 1);
  return (index % size + index / size) % 2 == 0 ? minor : -minor;
}

Numbers invert(const Numbers& matrix, size_t size) {
  const Number whole = determinant(matrix, size);
  Numbers result;
  for (size_t i = 0; i < matrix.size(); ++i) result.push_back(cofactor(matrix, size, i) / whole);
  return transposed(result, size);
}

Numbers vector_times_matrix(const Numbers& vector, std::span<const Number> matrix) {
  Numbers result;
  for (size_t column = 0; column < matrix.size(); column += vector.size())
    result.push_back(dot_from_right(vector, matrix.subspan(column, vector.size())));
  return result;
}

// a * x - b * y
Numbers difference(Number a, Numbers x, Number b, const Numbers& y) {
  for (size_t i = 0; i < x.size(); ++i) x[i] = a * x[i] - b * y[i];
  return x;
}

Numbers refract(const Numbers& incident, const Numbers& normal, Number ratio) {
  const Number cosine = dot_from_right(normal, incident);
  const Number square = 1 - ratio * (ratio * (1 - cosine * cosine));
  Numbers result = difference(ratio, incident, ratio * cosine + sqrt(square), normal);
  for (Number& component : result) component = select(square < 0, 0, component);
  return result;
}

Number all_equal(const Numbers& a, const Numbers& b) {
  Number result = literal(*a[0].graph, 1, ScalarType::Bool);
  for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) result = result & equal(a[i], b[i]);
  return result;
}

// Functions that give a second vector through an `out` parameter.
Numbers split(TOperator op, const Numbers& values) {
  Numbers result, second;
  for (const Number& x : values) {
    result.push_back(op == EOpModf ? x - truncate(x) : call(ScalarFunction::Significand, x.type, x, x));
    second.push_back(op == EOpModf ? truncate(x) : call(ScalarFunction::Exponent, ScalarType::Int, x, x));
  }
  result.insert(result.end(), second.begin(), second.end());
  return result;
}

}  // namespace

Numbers apply_operation(const Call& call) {
  if (call.op > EOpConstructGuardStart && call.op < EOpConstructGuardEnd) return construct(call);
  const Numbers &a = call.arguments[0], &b = call.arguments[call.arguments.size() > 1 ? 1 : 0];
  const Numbers& c = call.arguments.back();
  const ValueType& shape = call.first_argument;
  const Number one = a[0].like(1);
  switch (call.op) {
    case EOpEqual: return {all_equal(a, b)};
    case EOpNotEqual: return {~all_equal(a, b)};
    case EOpAll: return {all_equal(a, Numbers(a.size(), one))};
    case EOpAny: return {~all_equal(a, Numbers(a.size(), one.like(0)))};
    case EOpVectorTimesMatrix: return vector_times_matrix(a, b);
    case EOpMatrixTimesVector:
    case EOpMatrixTimesMatrix: return matrix_product(a, b, shape.columns);
    case EOpOuterProduct: return matrix_product(a, b, 1);
    case EOpTranspose: return transposed(a, shape.rows);
    case EOpDeterminant: return {determinant(a, shape.rows)};
    case EOpMatrixInverse: return invert(a, shape.rows);
    case EOpLength: return {length(a)};
    case EOpDistance: return {length(difference(one, a, one, b))};
    case EOpDot: return {dot_from_right(a, b)};
    case EOpCross: return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    case EOpNormalize: return normalize(a);
    case EOpFaceForward: return difference(select(dot_from_right(c, b) < 0, one, -1), a, one.like(0), a);
    case EOpReflect: return difference(one, a, 2 * dot_from_right(b, a), b);
    case EOpRefract: return refract(a, b, c[0].to(one.type));
    case EOpModf:
    case EOpFrexp: return split(call.op, a);
    default: break;
  }
  const Numbers result = by_component(call);
  return result.empty() ? apply_bit_operation(call) : result;
}

}  // namespace glfathom::raster::shader
