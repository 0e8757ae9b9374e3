// The grammar of expressions.
#include <algorithm>

#include "raster/shader/syntax/operators.h"
#include "raster/shader/syntax/parser.h"

namespace glfathom::raster::shader {

const Expression* Parser::parse_expression() {
  const Expression* value = parse_assignment();
  while (accept(",")) value = typing_.sequence(value, parse_assignment());
  return value;
}

const Expression* Parser::parse_assignment() {
  const Nesting nesting(*this);
  const Expression* target = parse_conditional();
  if (next_->kind != Token::Symbol || !next_->text.ends_with('=') || precedence_of(*next_) != 0)
    return target;
  const std::string_view symbol = take().text;
  if (symbol != "=" &&
      precedence_of({.kind = Token::Symbol, .text = symbol.substr(0, symbol.size() - 1)}) == 0)
    fail("there is no operator " + std::string(symbol));
  return typing_.assign(symbol, target, parse_assignment());
}

const Expression* Parser::parse_conditional() {
  const Expression* condition = parse_binary(1);
  if (!accept("?")) return condition;
  const Expression* if_true = parse_expression();
  expect(":");
  return typing_.choose(condition, if_true, parse_assignment());
}

const Expression* Parser::parse_binary(int loosest) {
  const Expression* value = parse_unary();
  for (int precedence = 0; (precedence = precedence_of(*next_)) >= loosest;) {
    const std::string_view symbol = take().text;
    value = typing_.binary(symbol, value, parse_binary(precedence + 1));
  }
  return value;
}

const Expression* Parser::parse_unary() {
  const std::string_view symbol = next_->text;
  const bool steps = symbol == "++" || symbol == "--";
  if (steps || symbol == "+" || symbol == "-" || symbol == "!" || symbol == "~") {
    const Nesting nesting(*this);
    take();
    const Expression* operand = parse_unary();
    return steps ? typing_.step(symbol, operand, false) : typing_.unary(symbol, operand);
  }
  const Expression* value = parse_primary();
  while (const Expression* longer = parse_suffix(value)) value = longer;
  return value;
}

// The size that a stage's layout gives to its arrays of vertices, or else 0.
uint32_t Parser::implied_size(const Expression& array) const {
  if (array.kind != Expression::Name || array.variable->qualifiers.patch) return 0;
  const Storage storage = array.variable->qualifiers.storage;
  if (unit_.stage == Stage::TessControl && storage == Storage::Out)
    return unit_.output_layout.get("vertices", 0);
  if (storage != Storage::In) return 0;
  if (unit_.stage == Stage::Geometry) return input_vertices(unit_.input_layout);
  return unit_.stage == Stage::TessControl || unit_.stage == Stage::TessEvaluation ? kMaxPatchVertices : 0;
}

// Null when none comes next.
const Expression* Parser::parse_suffix(const Expression* base) {
  if (next_->kind != Token::Symbol) return nullptr;
  if (*next_ == "++" || *next_ == "--") return typing_.step(take().text, base, true);
  if (accept(".")) {
    const std::string_view name = take_word();
    if (name != "length" || !accept("(")) return typing_.member(base, name);
    expect(")");
    return typing_.length(base, implied_size(*base));
  }
  if (accept("[")) {
    const Expression* element = typing_.index(base, parse_expression());
    expect("]");
    if (base->variable != nullptr && base->type.is_array() && base->type.sizes[0] == 0) {
      for (const uint64_t index : folding_.bits_of(*element->operands[1]))
        base->variable->least_size = std::max(base->variable->least_size, static_cast<uint32_t>(index) + 1);
    }
    return element;
  }
  const Variable* root = *next_ == "(" ? root_variable(*base) : nullptr;
  return root != nullptr && root->subroutine_type != nullptr
             ? typing_.call_subroutine(base, parse_arguments())
             : nullptr;
}

Operands Parser::parse_arguments() {
  Operands arguments;
  expect("(");
  if (*next_ == "void" && next_[1] == ")") take();
  for (bool has_more = *next_ != ")"; has_more; has_more = accept(","))
    arguments.push_back(parse_assignment());
  expect(")");
  return arguments;
}

const Expression* Parser::parse_primary() {
  if (next_->kind == Token::Number) return typing_.number(take().text);
  if (accept("(")) {
    const Expression* value = parse_expression();
    expect(")");
    return value;
  }
  if (starts_type(*next_)) {
    const SourceType type = parse_type();
    return typing_.construct(type, parse_arguments());
  }
  const std::string_view name = take_word();
  if (name == "true" || name == "false") return typing_.literal(name == "true" ? ~0U : 0, ScalarType::Bool);
  const Meaning* meaning = find(name);
  Variable* variable = meaning != nullptr ? meaning->variable : nullptr;
  if (*next_ == "(" && (variable == nullptr || variable->subroutine_type == nullptr)) {
    const uint32_t line = next_[-1].line;
    Operands arguments = parse_arguments();
    const auto own = functions_.find(name);
    return typing_.on_line(
        typing_.call(name, own != functions_.end() ? std::span(own->second) : std::span<const Function*>(),
                     std::move(arguments)),
        line);
  }
  if (variable != nullptr) return typing_.name(*variable);
  if (meaning == nullptr || meaning->block == nullptr) fail(std::string(name) + " is not declared");
  return typing_.member(typing_.name(*meaning->block), name);
}

}  // namespace glfathom::raster::shader
