// Typed arithmetic on graph values, so that code which builds shaders reads like the formulas.
#pragma once

#include <span>
#include <vector>

#include "raster/shader/ir/graph.h"
#include "raster/shader/program.h"
#include "raster/shader/run/scalar_functions.h"

namespace glfathom::raster::shader {

bool is_wide(ScalarType type);
bool is_real(ScalarType type);

// The operands of an operator have one type. A bool has all bits set or none.
struct Number {
  Graph* graph = nullptr;
  Value value = kZero;
  ScalarType type = ScalarType::Float;

  Number like(double literal) const;  // a constant of this type
  Number as(ScalarType other) const { return {graph, value, other}; }
  Number to(ScalarType other) const;  // converts
};
using Numbers = std::vector<Number>;

Number literal(Graph& graph, double value, ScalarType type = ScalarType::Float);
Number from_bits(Graph& graph, uint64_t bits, ScalarType type);
Number call(ScalarFunction function, ScalarType result, Number a, Number b);

// A Number, or a literal that takes the type of the other operand.
class Operand {
 public:
  Operand(Number number) : number_(number) {}
  Operand(double literal) : literal_(literal) {}
  Number beside(const Operand& other) const { return number_.graph ? number_ : other.number_.like(literal_); }

 private:
  Number number_;
  double literal_ = 0;
};

Number operator+(const Operand& a, const Operand& b);
Number operator-(const Operand& a, const Operand& b);
Number operator*(const Operand& a, const Operand& b);
Number operator/(const Operand& a, const Operand& b);
Number operator%(const Operand& a, const Operand& b);
Number operator&(const Operand& a, const Operand& b);
Number operator|(const Operand& a, const Operand& b);
Number operator^(const Operand& a, const Operand& b);
Number operator<<(const Operand& a, const Operand& b);
Number operator>>(const Operand& a, const Operand& b);
Number operator<(const Operand& a, const Operand& b);
Number operator<=(const Operand& a, const Operand& b);
inline Number operator>(const Operand& a, const Operand& b) { return b < a; }
inline Number operator>=(const Operand& a, const Operand& b) { return b <= a; }
Number equal(const Operand& a, const Operand& b);
Number operator-(Number a);
Number operator~(Number a);

Number select(Number condition, const Operand& if_true, const Operand& if_false);
Number min(const Operand& a, const Operand& b);
Number max(const Operand& a, const Operand& b);
inline Number clamp(Number x, const Operand& low, const Operand& high) { return min(max(x, low), high); }
Number abs(Number x);
Number copy_sign(Number size, Number sign);
Number sqrt(Number x);
Number floor(Number x);
Number round_even(Number x);

// Summed from the left. Matrix products use this, so equal formulas give equal bits.
Number dot(std::span<const Number> a, std::span<const Number> b);
// GLSL's dot(), which Mesa sums from the right, in the functions that are built on it too.
Number dot_from_right(std::span<const Number> a, std::span<const Number> b);
Number length(std::span<const Number> vector);
Numbers normalize(Numbers vector);
Numbers first(const Numbers& vector, size_t count);
// Column-major matrices, or vectors; `inner` is the left one's columns and the right one's rows.
Numbers matrix_product(const Numbers& left, const Numbers& right, size_t inner);
Numbers transposed(const Numbers& matrix, size_t rows);

}  // namespace glfathom::raster::shader
