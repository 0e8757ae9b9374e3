#include "raster/shader/ir/number.h"

#include <algorithm>
#include <array>
#include <bit>

namespace glfathom::raster::shader {
namespace {

using enum ScalarType;

Number apply(Op op, ScalarType type, Number a, Number b) {
  return {a.graph, a.graph->add(op, {a.value, b.value}), type};
}

Number arithmetic(const Operand& left, const Operand& right, Op real, Op integer, ScalarFunction wide) {
  const Number a = left.beside(right), b = right.beside(left);
  if (is_wide(a.type)) return call(wide, a.type, a, b);
  return apply(a.type == Float ? real : integer, a.type, a, b);
}

Number bitwise(const Operand& left, const Operand& right, Op op) {
  const Number a = left.beside(right), b = right.beside(left);
  Graph& graph = *a.graph;
  const Value low = graph.add(op, {graph.low(a.value), graph.low(b.value)});
  return {&graph, graph.pair(low, graph.add(op, {graph.high(a.value), graph.high(b.value)})), a.type};
}

Number shift(Number a, Number count, Op narrow, ScalarFunction wide) {
  count.value = a.graph->low(count.value);
  return is_wide(a.type) ? call(wide, a.type, a, count) : apply(narrow, a.type, a, count);
}

Number real_function(Number x, Op narrow, ScalarFunction wide) {
  if (is_wide(x.type)) return call(wide, x.type, x, x);
  return {x.graph, x.graph->add(narrow, {x.value}), x.type};
}

// A row or column of a uniform matrix is read where it lies, with no register for each element.
std::optional<Value> dot_with_uniforms(std::span<const Number> uniforms, std::span<const Number> others) {
  Graph& graph = *uniforms[0].graph;
  const uint32_t address = graph[uniforms[0].value].immediate;
  const uint32_t spacing = graph[uniforms[1].value].immediate - address;
  std::vector<Value> operands;
  for (size_t i = 0; i < uniforms.size(); ++i) {
    const Node& node = graph[uniforms[i].value];
    if (node.op != Op::Uniform || node.immediate != address + i * spacing || spacing > 4) return std::nullopt;
    operands.push_back(others[i].value);
  }
  operands.push_back(graph.constant(spacing));
  return graph.add(Op::UniformDot, operands, address);
}

Number sign_bit(Number x) { return from_bits(*x.graph, uint64_t{1} << (is_wide(x.type) ? 63 : 31), x.type); }

}  // namespace

bool is_wide(ScalarType type) { return ValueType{type}.is_64_bit(); }
bool is_real(ScalarType type) { return type == Float || type == Double; }

Number from_bits(Graph& graph, uint64_t bits, ScalarType type) {
  const Value low = graph.constant(bits);
  return {&graph, is_wide(type) ? graph.pair(low, graph.constant(bits >> 32)) : low, type};
}

Number literal(Graph& graph, double value, ScalarType type) {
  switch (type) {
    case Float: return from_bits(graph, std::bit_cast<uint32_t>(static_cast<float>(value)), type);
    case Double: return from_bits(graph, std::bit_cast<uint64_t>(value), type);
    case Bool: return {&graph, value != 0 ? kTrue : kFalse, type};
    default: return from_bits(graph, static_cast<int64_t>(value), type);
  }
}

Number call(ScalarFunction function, ScalarType result, Number a, Number b) {
  Graph& graph = *a.graph;
  const auto word = [&](uint8_t index) {
    return graph.add(Op::Scalar,
                     {graph.low(a.value), graph.high(a.value), graph.low(b.value), graph.high(b.value)},
                     std::bit_cast<uint32_t>(ScalarCall{function, a.type, result, index}));
  };
  const Value low = word(0);
  return {&graph, is_wide(result) ? graph.pair(low, word(1)) : low, result};
}

Number Number::like(double constant) const { return literal(*graph, constant, type); }

Number Number::to(ScalarType other) const {
  if (other == type) return *this;
  if (other == Bool) return ~equal(*this, 0);
  if (type == Bool) return select(*this, literal(*graph, 1, other), 0);
  if (type == Int && other == Float) return {graph, graph->add(Op::IntToFloat, {value}), other};
  if (type == Float && other == Int) return {graph, graph->add(Op::FloatToInt, {value}), other};
  if (!is_real(type) && !is_real(other) && is_wide(type) == is_wide(other)) return as(other);
  return call(ScalarFunction::Convert, other, *this, *this);
}

Number operator+(const Operand& a, const Operand& b) {
  return arithmetic(a, b, Op::Add, Op::IntAdd, ScalarFunction::Add);
}

Number operator-(const Operand& a, const Operand& b) {
  return arithmetic(a, b, Op::Subtract, Op::IntSubtract, ScalarFunction::Subtract);
}

Number operator*(const Operand& a, const Operand& b) {
  return arithmetic(a, b, Op::Multiply, Op::IntMultiply, ScalarFunction::Multiply);
}

Number operator/(const Operand& a, const Operand& b) {
  const Number x = a.beside(b), y = b.beside(a);
  return x.type == Float ? apply(Op::Divide, Float, x, y) : call(ScalarFunction::Divide, x.type, x, y);
}

Number operator%(const Operand& a, const Operand& b) {
  const Number x = a.beside(b), y = b.beside(a);
  return is_real(x.type) ? x - y * floor(x / y) : call(ScalarFunction::Remainder, x.type, x, y);
}

Number operator&(const Operand& a, const Operand& b) { return bitwise(a, b, Op::And); }
Number operator|(const Operand& a, const Operand& b) { return bitwise(a, b, Op::Or); }
Number operator^(const Operand& a, const Operand& b) { return bitwise(a, b, Op::Xor); }

Number operator<<(const Operand& a, const Operand& b) {
  return shift(a.beside(b), b.beside(a), Op::ShiftLeft, ScalarFunction::ShiftLeft);
}

Number operator>>(const Operand& a, const Operand& b) {
  const Number x = a.beside(b);
  return shift(x, b.beside(a), x.type == Int ? Op::ShiftRightSigned : Op::ShiftRight,
               ScalarFunction::ShiftRight);
}

Number operator<(const Operand& a, const Operand& b) {
  const Number x = a.beside(b), y = b.beside(a);
  if (is_wide(x.type)) return call(ScalarFunction::Less, Bool, x, y);
  if (x.type == Uint) return apply(Op::IntLess, Bool, x ^ sign_bit(x), y ^ sign_bit(y));
  return apply(x.type == Float ? Op::Less : Op::IntLess, Bool, x, y);
}

Number operator<=(const Operand& a, const Operand& b) {
  const Number x = a.beside(b), y = b.beside(a);
  if (is_wide(x.type)) return call(ScalarFunction::LessEqual, Bool, x, y);
  return x.type == Float ? apply(Op::LessEqual, Bool, x, y) : ~(y < x);
}

Number equal(const Operand& a, const Operand& b) {
  const Number x = a.beside(b), y = b.beside(a);
  if (is_wide(x.type)) return call(ScalarFunction::Equal, Bool, x, y);
  return apply(x.type == Float ? Op::Equal : Op::IntEqual, Bool, x, y);
}

Number operator-(Number a) { return is_real(a.type) ? a ^ sign_bit(a) : 0 - a; }
Number operator~(Number a) { return a ^ from_bits(*a.graph, ~uint64_t{0}, a.type); }

Number select(Number condition, const Operand& if_true, const Operand& if_false) {
  const Number a = if_true.beside(if_false), b = if_false.beside(if_true);
  return {a.graph, a.graph->select(condition.value, a.value, b.value), a.type};
}

Number min(const Operand& a, const Operand& b) {
  const Number x = a.beside(b), y = b.beside(a);
  return x.type == Float ? apply(Op::Minimum, Float, x, y) : select(y < x, y, x);
}

Number max(const Operand& a, const Operand& b) {
  const Number x = a.beside(b), y = b.beside(a);
  return x.type == Float ? apply(Op::Maximum, Float, x, y) : select(x < y, y, x);
}

Number abs(Number x) { return is_real(x.type) ? x & ~sign_bit(x) : max(x, -x); }
Number copy_sign(Number size, Number sign) { return abs(size) | (sign & sign_bit(sign)); }
Number sqrt(Number x) { return real_function(x, Op::SquareRoot, ScalarFunction::SquareRoot); }
Number floor(Number x) { return real_function(x, Op::Floor, ScalarFunction::Floor); }
Number round_even(Number x) { return real_function(x, Op::RoundEven, ScalarFunction::RoundEven); }

Number dot(std::span<const Number> a, std::span<const Number> b) {
  const auto is_zero = [](Number x) { return x.value == kZero; };
  if (a[0].type == Float && a.size() >= 2 && a.size() <= 4 && std::ranges::none_of(a, is_zero) &&
      std::ranges::none_of(b, is_zero)) {
    if (const auto sum = dot_with_uniforms(a, b)) return {a[0].graph, *sum};
    if (const auto sum = dot_with_uniforms(b, a)) return {a[0].graph, *sum};
    std::array<Value, 8> operands{};
    for (size_t i = 0; i < a.size(); ++i) {
      operands[2 * i] = a[i].value;
      operands[2 * i + 1] = b[i].value;
    }
    return {a[0].graph, a[0].graph->add(Op::Dot, std::span(operands).first(2 * a.size()))};
  }
  Number sum = a[0] * b[0];
  for (size_t i = 1; i < a.size(); ++i) sum = sum + a[i] * b[i];
  return sum;
}

Number dot_from_right(std::span<const Number> a, std::span<const Number> b) {
  return dot(Numbers(a.rbegin(), a.rend()), Numbers(b.rbegin(), b.rend()));
}

Number length(std::span<const Number> vector) {
  return vector.size() == 1 ? abs(vector[0]) : sqrt(dot_from_right(vector, vector));
}

Numbers normalize(Numbers vector) {
  const Number scale = 1 / length(vector);
  for (Number& component : vector) component = component * scale;
  return vector;
}

Numbers first(const Numbers& vector, size_t count) {
  return {vector.begin(), vector.begin() + static_cast<ptrdiff_t>(count)};
}

Numbers transposed(const Numbers& matrix, size_t rows) {
  Numbers result;
  for (size_t row = 0; row < rows; ++row) {
    for (size_t i = row; i < matrix.size(); i += rows) result.push_back(matrix[i]);
  }
  return result;
}

Numbers matrix_product(const Numbers& left, const Numbers& right, size_t inner) {
  const Numbers rows = transposed(left, left.size() / inner);
  Numbers result;
  for (size_t column = 0; column < right.size(); column += inner) {
    for (size_t row = 0; row < rows.size(); row += inner) {
      result.push_back(dot(std::span(rows).subspan(row, inner), std::span(right).subspan(column, inner)));
    }
  }
  return result;
}

}  // namespace glfathom::raster::shader
