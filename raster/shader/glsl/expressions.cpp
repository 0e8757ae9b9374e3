// Expressions: order of evaluation, and assignment.
#include <algorithm>
#include <utility>

#include "raster/shader/glsl/lowering.h"
#include "raster/shader/glsl/texture_functions.h"

namespace glfathom::raster::shader {

// A value that is no array or struct always comes back with the components that its type promises.
Numbers Lowering::evaluate(const Expression& expression) {
  const Nesting nesting(*this);
  Numbers result = evaluate_unchecked(expression);
  const SourceType& type = expression.type;
  if (type.is_void || type.is_array() || type.structure != nullptr) return result;
  if (result.size() != size_t{type.value.rows} * type.value.columns) {
    const Value unknown =
        graph_.unknown("an operation that is not modelled, on line " + std::to_string(expression.line));
    result.assign(size_t{type.value.rows} * type.value.columns, {&graph_, unknown, type.value.scalar});
  }
  return result;
}

std::vector<Numbers> Lowering::evaluate_all(Arguments arguments) {
  std::vector<Numbers> values;
  values.reserve(arguments.size());
  for (const Expression* argument : arguments) values.push_back(evaluate(*argument));
  return values;
}

Numbers Lowering::evaluate_unchecked(const Expression& expression) {
  const auto& operands = expression.operands;
  switch (expression.kind) {
    case Expression::Literal: return {from_bits(graph_, expression.bits, expression.type.value.scalar)};
    case Expression::Name:
    case Expression::Member:
    case Expression::Swizzle:
    case Expression::Index: return memory_.load(locate(expression));
    case Expression::Length: return {memory_.array_length(locate(*operands[0]))};
    case Expression::Construct: return apply_operation(expression, evaluate_all(operands));
    case Expression::Operation: return evaluate_operation(expression);
    case Expression::Texture: {
      std::vector<Numbers> arguments = evaluate_all(operands);
      const auto [texel, lookup] =
          apply_texture_function(expression, std::move(arguments), stage_, flow_.mask());
      if (code_.takes_notes)
        add_lookup_note(code_, site(NoteKind::Lookup, expression.line, std::string(expression.name)),
                        noted_lanes(), texel, lookup);
      return texel;
    }
    case Expression::Call: return call_function(expression.function->signature, operands, expression.line);
    case Expression::SubroutineCall: return call_subroutine(expression);
    case Expression::Assign:
    case Expression::Step: return evaluate_assignment(expression);
    case Expression::Choose: return evaluate_choice(expression);
    case Expression::Sequence: return evaluate(*operands[0]), evaluate(*operands[1]);
    default: break;
  }
  const bool is_and = expression.kind == Expression::And;
  const Number first = evaluate(*operands[0])[0];
  Number second = first;
  flow_.branch((is_and ? first : ~first).value, [&] { second = evaluate(*operands[1])[0]; }, [] {});
  return {is_and ? first & second : first | second};
}

Place Lowering::temporary(const SourceType& type, Numbers value) {
  const Type& laid_out = type_of(type);
  value.resize(laid_out.size, {&graph_});
  return {.space = Place::Temporary,
          .type = &laid_out,
          .temporary = std::make_shared<const Numbers>(std::move(value))};
}

Place Lowering::locate(const Expression& expression, Numbers* indices) {
  const Nesting nesting(*this);
  if (expression.kind == Expression::Name) return variable(*expression.variable);
  if (expression.kind < Expression::Member || expression.kind > Expression::Index) {
    component_count(expression.type);  // refuses one that is too large
    return temporary(expression.type, evaluate(expression));
  }
  Place base = locate(*expression.operands[0], indices);
  if (expression.kind == Expression::Member)
    return memory_.member(std::move(base), expression.variable->name);
  if (expression.kind == Expression::Index) {
    const auto offset = std::exchange(offset_, std::nullopt);
    const Number index = evaluate(*expression.operands[1])[0];
    offset_ = offset;
    if (indices != nullptr) indices->push_back(index);
    return memory_.element(std::move(base), index);
  }
  std::vector<uint32_t> components;
  for (const char letter : expression.name) components.push_back(component_named(letter));
  return Memory::swizzle(std::move(base), std::move(components));
}

Numbers Lowering::evaluate_choice(const Expression& expression) {
  const Number condition = evaluate(*expression.operands[0])[0];
  note(NoteKind::Branch, first_line(expression), "?:", {condition});
  Numbers if_true, if_false;
  flow_.branch(
      condition.value, [&] { if_true = evaluate(*expression.operands[1]); },
      [&] { if_false = evaluate(*expression.operands[2]); });
  if (if_true.empty()) return if_false;
  for (size_t i = 0; i < std::min(if_true.size(), if_false.size()); ++i)
    if_true[i] = select(condition, if_true[i], if_false[i]);
  return if_true;
}

Numbers Lowering::evaluate_assignment(const Expression& expression) {
  Numbers indices;
  const Place target = locate(*expression.operands[0], &indices);
  Numbers value = evaluate(*expression.operands[1]), before;
  if (expression.built_in != nullptr) {
    Numbers converted = before = memory_.load(target);
    if (before.size() != component_count(expression.type))
      throw CompileError("a variable that is declared unevenly");
    for (Number& number : converted) number = number.to(value[0].type);
    value = apply_operation(expression, {converted, value});
    note_operation(expression, value);
    for (Number& number : value) number = number.to(expression.type.value.scalar);
  }
  memory_.store(target, value);
  note_assignment(*expression.operands[0], indices, value);
  return expression.kind == Expression::Step ? before : value;
}

Numbers Lowering::evaluate_operation(const Expression& expression) {
  const BuiltIn& built_in = *expression.built_in;
  switch (built_in.role) {
    case BuiltIn::Special: return evaluate_special(expression);
    case BuiltIn::Atomic: return evaluate_atomic(expression);
    case BuiltIn::Counter: return evaluate_counter(expression);
    case BuiltIn::Image: return evaluate_image(expression);
    default: break;
  }
  const Arguments arguments = expression.operands;
  const size_t outputs = std::ranges::count(built_in.signature, 'o');
  Numbers result = apply_operation(expression, evaluate_all(arguments.first(arguments.size() - outputs)));
  const size_t each = outputs == 0 ? 0 : result.size() / (outputs + (expression.type.is_void ? 0 : 1));
  for (size_t i = 0; i < outputs; ++i) {
    const Number* start = result.data() + result.size() - (outputs - i) * each;
    const Numbers value(start, start + each);
    Numbers indices;
    memory_.store(locate(*arguments.last(outputs)[i], &indices), value);
    note_assignment(*arguments.last(outputs)[i], indices, value);
  }
  result.resize(result.size() - outputs * each);
  note_operation(expression, result);
  return result;
}

}  // namespace glfathom::raster::shader
