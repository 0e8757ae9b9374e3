// Reads the text of an assembly program, a token at a time.
#pragma once

#include <cctype>
#include <charconv>
#include <string>
#include <string_view>

#include "raster/shader/syntax/tokens.h"

namespace glfathom::raster::shader {

class AssemblyText {
 public:
  explicit AssemblyText(std::string_view text) : rest_(text) { take(); }

  std::string_view peek() const { return token_; }  // empty at the end
  uint32_t line() const { return line_; }
  bool is_at_number() const {
    return !token_.empty() &&
           (is_digit(token_[0]) || (token_.size() > 1 && is_digit(token_[1]) && token_[0] == '.'));
  }
  [[noreturn]] void fail(const std::string& wanted) const {
    fail_at(line_, "expected " + wanted + " before '" + std::string(token_) + "'");
  }

  std::string_view take() {
    const std::string_view taken = token_;
    while (!rest_.empty() && (rest_[0] <= ' ' || rest_[0] == '#')) {
      line_ += rest_[0] == '\n' ? 1 : 0;
      rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.find('\n'), rest_.size()) : 1);
    }
    token_ = rest_.substr(0, token_length());
    rest_.remove_prefix(token_.size());
    return taken;
  }

  bool accept(std::string_view text) { return token_ == text && (take(), true); }
  void expect(std::string_view text) {
    if (!accept(text)) fail("'" + std::string(text) + "'");
  }

  // A dot and then this word.
  bool accept_part(std::string_view word) {
    AssemblyText ahead = *this;
    return ahead.accept(".") && ahead.accept(word) && (*this = ahead, true);
  }

  int integer() {
    constexpr int kGreatest = 4095;
    int value = -1;
    std::from_chars(token_.begin(), token_.end(), value);
    if (value < 0 || value > kGreatest) fail("a whole number");
    take();
    return value;
  }

  // "[N]", or 0 when there is none.
  int subscript() {
    if (!accept("[")) return 0;
    const int value = integer();
    expect("]");
    return value;
  }

 private:
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }

  // A texture target such as 2D counts as a number.
  size_t token_length() const {
    const auto at = [this](size_t i) { return i < rest_.size() ? rest_[i] : ' '; };
    const auto is_word_character = [](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$';
    };
    if (rest_.starts_with("..")) return 2;
    const bool is_number = is_digit(at(0)) || (at(0) == '.' && is_digit(at(1)));
    if (!is_number && !is_word_character(at(0))) return 1;
    size_t length = 1;
    for (bool has_point = at(0) == '.';; ++length) {
      const char c = at(length), next = at(length + 1);
      const bool is_point = c == '.' && !has_point && next != '.' &&
                            (!is_word_character(next) || is_digit(next) || (next | 0x20) == 'e');
      const bool signs_exponent = (c == '+' || c == '-') && (at(length - 1) | 0x20) == 'e';
      if (!is_word_character(c) && !(is_number && (is_point || signs_exponent))) return length;
      has_point |= is_point;
    }
  }

  std::string_view rest_, token_;
  uint32_t line_ = 1;
};

}  // namespace glfathom::raster::shader
