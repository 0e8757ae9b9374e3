// Splits shader text into tokens, each of which knows its line in the text as the program gave it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace glfathom::raster::shader {

struct Token {
  enum Kind : uint8_t { End, Word, Number, Symbol, EndOfMacro };

  Kind kind = End;
  bool starts_line = false, follows_space = false;
  bool is_spent = false;  // a macro's name inside its own expansion, which stays as it is
  uint32_t line = 0;
  std::string_view text;

  bool operator==(std::string_view other) const { return text == other; }
};

using Tokens = std::vector<Token>;

// Joins the continued lines of `text` in place, and drops comments. The tokens point into it.
Tokens split_tokens(std::string& text);

[[noreturn]] void fail_at(uint32_t line, const std::string& fault);  // throws CompileError

}  // namespace glfathom::raster::shader
