// Reads a line of a .shader_test file. Brackets and commas count as spaces.
#pragma once

#include <bit>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "raster/shader/matrix.h"
#include "raster/shader/program.h"

namespace glfathom::raster::piglit {

class Words {
 public:
  explicit Words(std::string_view line) : rest_(line.substr(0, line.find('#'))) { skip_spaces(); }

  bool empty() const { return rest_.empty(); }

  std::string word() {
    if (empty()) throw std::runtime_error("the line ends too soon");
    std::string result(rest_.substr(0, rest_.find_first_of(kSpaces)));
    rest_.remove_prefix(result.size());
    skip_spaces();
    return result;
  }

  // Consumes the phrase if it comes next.
  bool accept(std::string_view phrase) {
    Words ahead = *this;
    for (Words wanted(phrase); !wanted.empty();) {
      if (ahead.empty() || ahead.word() != wanted.word()) return false;
    }
    *this = ahead;
    return true;
  }

  // The position of the next word in the list.
  template <typename T>
  T one_of(std::initializer_list<std::string_view> names) {
    int index = 0;
    for (const std::string_view name : names) {
      if (accept(name)) return static_cast<T>(index);
      ++index;
    }
    throw std::runtime_error("the runner does not know the word " + word());
  }

  float real() { return std::stof(word()); }
  int integer() { return static_cast<int>(real()); }

  Vec4 vector(int count = 4) {
    Vec4 result{};
    for (int i = 0; i < count; ++i) result[i] = real();
    return result;
  }

  // Appends the words of one component. A hexadecimal number gives a float's bits, and a missing one is 0.
  void component(ScalarType type, std::vector<uint32_t>& words) {
    const std::string text = empty() ? "0" : word();
    const bool is_hexadecimal = text.starts_with("0x");
    uint64_t bits = std::strtoull(text.c_str(), nullptr, 0);
    if (type == ScalarType::Float && !is_hexadecimal)
      bits = std::bit_cast<uint32_t>(std::strtof(text.c_str(), nullptr));
    if (type == ScalarType::Double && !is_hexadecimal)
      bits = std::bit_cast<uint64_t>(std::strtod(text.c_str(), nullptr));
    words.push_back(bits);
    if (ValueType{type}.is_64_bit()) words.push_back(bits >> 32);
  }

 private:
  static constexpr std::string_view kSpaces = " \t\r(),;";

  void skip_spaces() { rest_.remove_prefix(std::min(rest_.find_first_not_of(kSpaces), rest_.size())); }

  std::string_view rest_;
};

}  // namespace glfathom::raster::piglit
