#include "raster/shader/syntax/tokens.h"

#include <algorithm>

#include "raster/shader/ir/graph.h"

namespace glfathom::raster::shader {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word_character(char c) { return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

// Makes each line end with '\n'. Returns the places at which a continued line was joined on.
std::vector<size_t> join_lines(std::string& text) {
  std::vector<size_t> joins;
  size_t size = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    const char c = text[i] == '\r' ? '\n' : text[i];
    if (c == '\n' && size > 0 && text[size - 1] == '\\' && (joins.empty() || joins.back() != size)) {
      joins.push_back(--size);
    } else {
      text[size++] = c;
    }
  }
  text.resize(size);
  return joins;
}

size_t number_length(std::string_view rest) {
  const bool is_hexadecimal = rest.starts_with("0x") || rest.starts_with("0X");
  size_t length = 1;
  for (; length < rest.size(); ++length) {
    const char c = rest[length];
    const bool signs_exponent = (c == '+' || c == '-') && (rest[length - 1] | 0x20) == 'e' && !is_hexadecimal;
    if (!is_word_character(c) && c != '.' && !signs_exponent) break;
  }
  return length;
}

size_t symbol_length(std::string_view rest) {
  if (rest.size() < 2) return 1;
  if (rest.starts_with("<<=") || rest.starts_with(">>=")) return 3;
  const auto is_among = [&](std::string_view symbols) {
    return symbols.find(rest[0]) != std::string_view::npos;
  };
  return (rest[1] == '=' && is_among("+-*/%<>=!&|^")) || (rest[1] == rest[0] && is_among("+-<>&|^#")) ? 2 : 1;
}

}  // namespace

Tokens split_tokens(std::string& text) {
  const std::vector<size_t> joins = join_lines(text);
  auto next_join = joins.begin();
  Tokens tokens;
  Token token{.starts_line = true, .line = 1};
  for (size_t at = 0; at < text.size();) {
    const std::string_view rest = std::string_view(text).substr(at);
    const char c = rest[0];
    if (c == '/' && (rest.starts_with("//") || rest.starts_with("/*"))) {
      const size_t length = rest[1] == '/' ? std::min(rest.find('\n'), rest.size())
                                           : std::min(rest.find("*/", 2), rest.size() - 2) + 2;
      token.line += std::ranges::count(rest.substr(0, length), '\n');
      token.follows_space = true;
      at += length;
    } else if (c <= ' ' || c >= '\x7f') {
      token.starts_line |= c == '\n';
      token.line += c == '\n' ? 1 : 0;
      token.follows_space = true;
      ++at;
    } else {
      for (; next_join != joins.end() && *next_join <= at; ++next_join) ++token.line;
      token.kind = is_digit(c) || (c == '.' && rest.size() > 1 && is_digit(rest[1])) ? Token::Number
                   : is_word_character(c)                                            ? Token::Word
                                                                                     : Token::Symbol;
      token.text = rest.substr(0, token.kind == Token::Number ? number_length(rest)
                                  : token.kind == Token::Symbol
                                      ? symbol_length(rest)
                                      : std::ranges::find_if_not(rest, is_word_character) - rest.begin());
      at += token.text.size();
      tokens.push_back(token);
      token = {.line = token.line};
    }
  }
  return tokens;
}

void fail_at(uint32_t line, const std::string& fault) {
  throw CompileError("a shader that does not parse: line " + std::to_string(line) + ": " + fault);
}

}  // namespace glfathom::raster::shader
