#include "raster/shader/syntax/folding.h"

#include <algorithm>

#include "raster/shader/glsl/operations.h"

namespace glfathom::raster::shader {
namespace {

constexpr int kMaxFoldingDepth = 1000;
constexpr size_t kMaxFoldingWork = 20'000'000;

void append_constants(Graph& graph, const SourceType& type, const std::vector<uint64_t>& bits, Numbers& out) {
  const size_t end = std::min(out.size() + component_count(type), bits.size());
  while (out.size() < end) {
    if (type.structure == nullptr) {
      out.push_back(from_bits(graph, bits[out.size()], type.value.scalar));
      continue;
    }
    for (const Variable* member : type.structure->members) append_constants(graph, member->type, bits, out);
  }
}

Numbers part_of(const Numbers& whole, size_t first, const SourceType& type) {
  first = std::min(first, whole.size());
  const auto part = std::span(whole).subspan(first, std::min(component_count(type), whole.size() - first));
  return {part.begin(), part.end()};
}

}  // namespace

Numbers constant_values(Graph& graph, const Variable& variable) {
  Numbers values;
  append_constants(graph, variable.type, variable.constant, values);
  return values;
}

Numbers Folding::fold(const Expression& expression, int depth) {
  const size_t count = component_count(expression.type);
  work_ += count + 1;
  if (depth > kMaxFoldingDepth || work_ > kMaxFoldingWork) throw CompileError("too intricate a constant");
  std::vector<Numbers> given;
  given.reserve(expression.operands.size());
  for (const Expression* operand : expression.operands) {
    if (given.emplace_back(fold(*operand, depth + 1)).empty()) return {};
  }
  Numbers result;
  switch (expression.kind) {
    case Expression::Literal: return {from_bits(graph_, expression.bits, expression.type.value.scalar)};
    case Expression::Name: result = constant_values(graph_, *expression.variable); break;
    case Expression::Member: {
      size_t first = 0;
      for (const Variable* member : expression.operands[0]->type.structure->members) {
        if (member == expression.variable) result = part_of(given[0], first, expression.type);
        first += component_count(member->type);
      }
      break;
    }
    case Expression::Swizzle:
      for (const char letter : expression.name) result.push_back(given[0][component_named(letter)]);
      break;
    case Expression::Index:
      result = part_of(given[0], graph_[given[1][0].value].immediate * count, expression.type);
      break;
    case Expression::Choose: return given[given[0][0].value == kTrue ? 1 : 2];
    case Expression::And: return {given[0][0] & given[1][0]};
    case Expression::Or: return {given[0][0] | given[1][0]};
    case Expression::Sequence: return given[1];
    default: result = apply_operation(expression, std::move(given));
  }
  return result.size() == count ? result : Numbers();
}

std::vector<uint64_t> Folding::bits_of(const Expression& expression) {
  std::vector<uint64_t> bits;
  if (expression.kind == Expression::Literal) return {expression.bits};
  for (const Number& number : expression.is_constant ? fold(expression, 0) : Numbers()) {
    const auto low = graph_.bits(graph_.low(number.value)), high = graph_.bits(graph_.high(number.value));
    if (!low || !high) return {};
    bits.push_back(uint64_t{*high} << 32 | *low);
  }
  return bits;
}

}  // namespace glfathom::raster::shader
