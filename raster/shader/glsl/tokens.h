// Splits shader text for rewriting. Joining the tokens gives the text back.
#pragma once

#include <algorithm>
#include <cctype>
#include <string_view>
#include <vector>

namespace glfathom::raster::shader {

using Tokens = std::vector<std::string_view>;

inline bool is_word_character(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }
inline bool is_space(std::string_view token) {
  return std::isspace(static_cast<unsigned char>(token[0])) != 0;
}

// Words, and each other character by itself.
inline Tokens split_tokens(std::string_view text) {
  Tokens tokens;
  while (!text.empty()) {
    const size_t word = std::find_if_not(text.begin(), text.end(), is_word_character) - text.begin();
    tokens.push_back(text.substr(0, std::max<size_t>(word, 1)));
    text.remove_prefix(tokens.back().size());
  }
  return tokens;
}

}  // namespace glfathom::raster::shader
