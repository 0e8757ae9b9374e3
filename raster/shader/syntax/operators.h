// What the preprocessor's conditions and the language's expressions have in common.
#pragma once

#include <cstdlib>
#include <string>
#include <string_view>

#include "raster/shader/syntax/tokens.h"

namespace glfathom::raster::shader {

// From 1, for the loosest, up. It is 0 for what is not a binary operator (GLSL 4.60, section 5.1).
inline int precedence_of(const Token& token) {
  constexpr std::pair<std::string_view, int> kOperators[] = {
      {"*", 11}, {"+", 10}, {"-", 10}, {"/", 11}, {"%", 11}, {"<<", 9}, {">>", 9},
      {"<", 8},  {">", 8},  {"<=", 8}, {">=", 8}, {"==", 7}, {"!=", 7}, {"&", 6},
      {"^", 5},  {"|", 4},  {"&&", 3}, {"^^", 2}, {"||", 1}};
  if (token.kind != Token::Symbol) return 0;
  for (const auto& [symbol, precedence] : kOperators) {
    if (token == symbol) return precedence;
  }
  return 0;
}

// Decimal, octal or hexadecimal. Any suffix is ignored.
inline uint64_t integer_value(std::string_view text) {
  return std::strtoull(std::string(text).c_str(), nullptr, 0);
}

}  // namespace glfathom::raster::shader
