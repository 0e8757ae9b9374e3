#include "raster/shader/syntax/typing.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

#include "raster/shader/glsl/operations.h"
#include "raster/shader/syntax/operators.h"

namespace glfathom::raster::shader {
namespace {

const SourceType kBoolType{{ScalarType::Bool}};

// std::strtod would follow the locale.
template <typename Real>
Real real_value(std::string_view text) {
  Real value = 0;
  if (std::from_chars(text.begin(), text.end(), value).ec != std::errc::result_out_of_range) return value;
  return text.find('-') != std::string_view::npos || text.starts_with("0.") || text[0] == '.' ? 0 : INFINITY;
}

}  // namespace

// GLSL 4.60, section 4.1.10, and ARB_gpu_shader_int64.
ScalarType common_scalar(ScalarType a, ScalarType b) {
  using enum ScalarType;
  constexpr ScalarType kOrder[] = {Bool, Int, Uint, Int64, Uint64, Float, Double};
  if (std::ranges::find(kOrder, a) < std::ranges::find(kOrder, b)) std::swap(a, b);
  return a == Float && is_wide(b) ? Double : a;
}

// An operation has the highest precision of its operands (GLSL ES 3.20, section 4.7.3).
Expression& Typing::make(Expression::Kind kind, SourceType type, Operands operands) {
  Expression& made = unit_.expressions.emplace_back(Expression{kind, std::move(type), std::move(operands)});
  made.line = position_[-1].line;
  made.is_constant = true;
  for (const Expression* operand : made.operands) {
    made.is_constant &= operand->is_constant;
    if (operand->type.value.scalar != ScalarType::Bool)
      made.precision = std::max(made.precision, operand->precision);
  }
  return made;
}

const ValueType& Typing::numeric(const Expression* value) const {
  if (!value->type.is_numeric()) fail("an operand is not a scalar, a vector or a matrix");
  return value->type.value;
}

const Expression* Typing::literal(uint64_t bits, ScalarType scalar) {
  Expression& made = make(Expression::Literal, {{scalar}}, {});
  made.bits = bits;
  return &made;
}

const Expression* Typing::number(std::string_view text) {
  using enum ScalarType;
  const auto has = [&](std::string_view letters) {
    return text.find_first_of(letters) != std::string_view::npos;
  };
  if (has("xX") || !has(".eEfF"))
    return literal(integer_value(text), has("lL") ? (has("uU") ? Uint64 : Int64) : has("uU") ? Uint : Int);
  return has("lL") ? literal(std::bit_cast<uint64_t>(real_value<double>(text)), Double)
                   : literal(std::bit_cast<uint32_t>(real_value<float>(text)), Float);
}

const Expression* Typing::name(Variable& variable) {
  Expression& made = make(Expression::Name, variable.type, {});
  made.variable = &variable;
  made.precision = variable.qualifiers.precision;
  made.is_constant = variable.qualifiers.storage == Storage::Const;
  return &made;
}

const Expression* Typing::member(const Expression* base, std::string_view name) {
  if (base->type.structure == nullptr || base->type.is_array()) {
    const ValueType& vector = numeric(base);
    if (vector.columns > 1 || name.size() > 4 ||
        std::ranges::any_of(name, [&](char letter) { return component_named(letter) >= vector.rows; }))
      fail("there is no component " + std::string(name));
    Expression& made =
        make(Expression::Swizzle, {{vector.scalar, static_cast<uint8_t>(name.size())}}, {base});
    made.name = name;
    return &made;
  }
  for (Variable* field : base->type.structure->members) {
    if (field->name != name) continue;
    Expression& made = make(Expression::Member, field->type, {base});
    made.variable = field;
    made.precision = field->qualifiers.precision;
    return &made;
  }
  fail("there is no member " + std::string(name));
}

const Expression* Typing::index(const Expression* base, const Expression* index) {
  if (!base->type.is_array()) numeric(base);
  Expression& made =
      make(Expression::Index, element_type(base->type), {base, converted(index, {{ScalarType::Int}})});
  made.precision = base->precision;
  return &made;
}

const Expression* Typing::length(const Expression* base, uint32_t implied_size) {
  const SourceType& type = base->type;
  const uint32_t size = type.is_array()             ? type.sizes[0]
                        : numeric(base).columns > 1 ? type.value.columns
                                                    : type.value.rows;
  // A call or an assignment inside it still has its effects.
  if (size != 0 || implied_size != 0) {
    const Expression* count = literal(size != 0 ? size : implied_size, ScalarType::Int);
    return root_variable(*base) != nullptr ? count : sequence(base, count);
  }
  Expression& made = make(Expression::Length, {{ScalarType::Int}}, {base});
  made.is_constant = false;
  return &made;
}

const Expression* Typing::construct(SourceType type, Operands operands) {
  if (operands.empty() || type.is_void) fail("a constructor has no arguments");
  if (type.is_array()) {
    if (type.sizes[0] == 0) type.sizes[0] = operands.size();
    for (size_t i = 1; i < type.sizes.size() && i <= operands[0]->type.sizes.size(); ++i) {
      if (type.sizes[i] == 0) type.sizes[i] = operands[0]->type.sizes[i - 1];
    }
  }
  if (type.is_array() || type.structure != nullptr) {
    if (operands.size() != (type.is_array() ? type.sizes[0] : type.structure->members.size()))
      fail("a constructor has the wrong number of arguments");
    for (size_t i = 0; i < operands.size(); ++i)
      operands[i] =
          converted(operands[i], type.is_array() ? element_type(type) : type.structure->members[i]->type);
  } else {
    if (!type.is_numeric()) fail("a bindless texture");
    for (const Expression* operand : operands) numeric(operand);
  }
  return &make(Expression::Construct, std::move(type), std::move(operands));
}

const Expression* Typing::converted(const Expression* value, const SourceType& type) {
  if (type.is_numeric())
    return numeric(value) == type.value ? value : &make(Expression::Construct, type, {value});
  const SourceType& given = value->type;
  if (given.is_void != type.is_void || given.sizes.size() != type.sizes.size() ||
      (given.structure == nullptr) != (type.structure == nullptr) ||
      (type.structure == nullptr && given.value != type.value))
    fail("a value is of the wrong type");
  return value;
}

const Expression* Typing::with_scalar(const Expression* value, ScalarType scalar) {
  return converted(value, {{scalar, numeric(value).rows, value->type.value.columns}});
}

const Expression* Typing::unary(std::string_view symbol, const Expression* operand) {
  if (symbol == "+") return operand;
  return operation(*find_built_in(symbol, 1), symbol,
                   {symbol == "!" ? with_scalar(operand, ScalarType::Bool) : operand});
}

// Of linear algebra. A vector is a row on the left, and a column on the right.
const Expression* Typing::product(const Expression* left, const Expression* right) {
  const ValueType a = left->type.value, b = right->type.value;
  if ((a.columns > 1 ? a.columns : a.rows) != b.rows) fail("a product's sizes do not match");
  const ScalarType scalar = common_scalar(a.scalar, b.scalar);
  const ValueType result =
      a.columns > 1 ? ValueType{scalar, a.rows, b.columns} : ValueType{scalar, b.columns};
  Expression& made =
      make(Expression::Operation, {result}, {with_scalar(left, scalar), with_scalar(right, scalar)});
  made.built_in = find_built_in(a.columns > 1 ? "matrix *" : "vector * matrix", 2);
  return &made;
}

const Expression* Typing::binary(std::string_view symbol, const Expression* left, const Expression* right) {
  if (symbol == "&&" || symbol == "||")
    return &make(symbol == "&&" ? Expression::And : Expression::Or, kBoolType,
                 {converted(left, kBoolType), converted(right, kBoolType)});
  if ((symbol == "==" || symbol == "!=") && !left->type.is_numeric()) {
    if (left->type.is_void) fail("an operand has no value");
    Expression& made = make(Expression::Operation, kBoolType, {left, converted(right, left->type)});
    made.built_in = find_built_in(symbol, 2);
    return &made;
  }
  const ValueType &a = numeric(left), &b = numeric(right);
  if (symbol == "*" && a.rows > 1 && b.rows > 1 && a.columns * b.columns > 1) return product(left, right);
  if (symbol == "<<" || symbol == ">>") right = with_scalar(right, a.scalar);
  return operation(*find_built_in(symbol, 2), symbol, {left, right});
}

void Typing::note_written(const Expression* target) {
  Variable* variable = root_variable(*target);
  if (variable == nullptr) fail("a value is assigned to what is not a variable");
  variable->is_written = true;
  unit_.stores |= variable->qualifiers.storage == Storage::Buffer;
}

const Expression* Typing::assign(std::string_view symbol, const Expression* target, const Expression* value) {
  note_written(target);
  const Expression* combined =
      symbol == "=" ? nullptr : binary(symbol.substr(0, symbol.size() - 1), target, value);
  if (combined != nullptr && combined->type.value.rows * combined->type.value.columns !=
                                 target->type.value.rows * target->type.value.columns)
    fail("an assignment's sizes do not match");
  Expression& made =
      make(Expression::Assign, target->type,
           {target, combined != nullptr ? combined->operands[1] : converted(value, target->type)});
  made.built_in = combined != nullptr ? combined->built_in : nullptr;
  made.name = symbol;
  made.is_constant = false;
  return &made;
}

const Expression* Typing::step(std::string_view symbol, const Expression* target, bool comes_after) {
  assign(symbol == "++" ? "+=" : "-=", target, literal(1, ScalarType::Int));
  if (comes_after) unit_.expressions.back().kind = Expression::Step;
  return &unit_.expressions.back();
}

const Expression* Typing::choose(const Expression* condition, const Expression* if_true,
                                 const Expression* if_false) {
  SourceType type = if_true->type;
  if (type.is_numeric()) {
    type.value.scalar = common_scalar(type.value.scalar, numeric(if_false).scalar);
    type.value.rows = std::max(type.value.rows, if_false->type.value.rows);
  }
  return &make(Expression::Choose, type,
               {converted(condition, kBoolType), converted(if_true, type), converted(if_false, type)});
}

const Expression* Typing::on_line(const Expression* expression, uint32_t line) {
  if (expression->line == line) return expression;
  Expression& copy = unit_.expressions.emplace_back(*expression);
  copy.line = line;
  return &copy;
}

const Expression* Typing::sequence(const Expression* first, const Expression* second) {
  Expression& made = make(Expression::Sequence, second->type, {first, second});
  made.precision = second->precision;
  return &made;
}

}  // namespace glfathom::raster::shader
