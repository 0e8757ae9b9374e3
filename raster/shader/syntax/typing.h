// Makes expressions: works out each one's type, and writes out its implicit conversions. It refuses only what
// would have no meaning, since the driver has judged the rest, and drivers are more lenient than GLSL.
#pragma once

#include <span>

#include "raster/shader/syntax/tree.h"

namespace glfathom::raster::shader {

using Operands = std::vector<const Expression*>;

class Typing {
 public:
  // `position` is the parser's, and gives each expression its line.
  Typing(Unit& unit, const Token* const& position) : unit_(unit), position_(position) {}

  const Expression* literal(uint64_t bits, ScalarType scalar);
  const Expression* number(std::string_view text);
  const Expression* name(Variable& variable);
  const Expression* member(const Expression* base, std::string_view name);  // or a swizzle
  const Expression* index(const Expression* base, const Expression* index);
  const Expression* length(const Expression* base, uint32_t implied_size);
  const Expression* construct(SourceType type, Operands operands);
  const Expression* converted(const Expression* value, const SourceType& type);
  const Expression* unary(std::string_view symbol, const Expression* operand);
  const Expression* binary(std::string_view symbol, const Expression* left, const Expression* right);
  const Expression* assign(std::string_view symbol, const Expression* target, const Expression* value);
  const Expression* step(std::string_view symbol, const Expression* target, bool comes_after);
  const Expression* choose(const Expression* condition, const Expression* if_true,
                           const Expression* if_false);
  const Expression* sequence(const Expression* first, const Expression* second);
  const Expression* on_line(const Expression* expression, uint32_t line);

  // calls.cpp. `candidates` are the shader's own functions of that name.
  const Expression* call(std::string_view name, std::span<const Function* const> candidates,
                         Operands arguments);
  const Expression* call_subroutine(const Expression* uniform, Operands arguments);

 private:
  [[noreturn]] void fail(const std::string& fault) const { fail_at(position_->line, fault); }
  Expression& make(Expression::Kind kind, SourceType type, Operands operands);
  const Expression* with_scalar(const Expression* value, ScalarType scalar);
  const ValueType& numeric(const Expression* value) const;
  void note_written(const Expression* target);
  const Expression* product(const Expression* left, const Expression* right);
  const Expression* operation(const BuiltIn& built_in, std::string_view name, Operands arguments);
  const Expression* call_function(Expression::Kind kind, const Function& function, Operands arguments);
  const Expression* call_texture(std::string_view name, Operands arguments);
  const Expression* call_on_memory(const BuiltIn& built_in, std::string_view name, Operands arguments);

  Unit& unit_;
  const Token* const& position_;
};

ScalarType common_scalar(ScalarType a, ScalarType b);

}  // namespace glfathom::raster::shader
