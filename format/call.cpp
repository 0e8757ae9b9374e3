#include "format/call.h"

#include <xxhash.h>

#include <algorithm>

namespace glfathom::format {

Bytes Bytes::retained() const {
  if (owner || span.empty()) return *this;
  auto copy = std::make_shared<const std::vector<std::byte>>(span.begin(), span.end());
  return {*copy, copy};
}

uint64_t color_hash(std::span<const uint8_t> rgba) {
  std::vector<uint8_t> opaque(rgba.begin(), rgba.end());
  for (size_t i = 3; i < opaque.size(); i += 4) opaque[i] = 0xff;
  return XXH3_64bits(opaque.data(), opaque.size());
}

double Call::as_number(size_t index) const {
  return word_to_number(words[index], function->values[index].type);
}

std::vector<std::string> Call::strings(size_t index) const {
  const Bytes bytes = data(index);
  std::vector<std::string> strings;
  for (std::string_view rest = bytes.text(); rest.size() >= sizeof(uint32_t);) {
    uint32_t length = 0;
    std::memcpy(&length, rest.data(), sizeof length);
    rest.remove_prefix(sizeof length);
    rest.remove_prefix(strings.emplace_back(rest.substr(0, length)).size());
  }
  return strings;
}

uint64_t element_word(const Bytes& bytes, ValueType type, size_t index) {
  switch (type) {
    case ValueType::Int8: return static_cast<uint64_t>(int64_t{bytes.element<int8_t>(index)});
    case ValueType::Int16: return static_cast<uint64_t>(int64_t{bytes.element<int16_t>(index)});
    case ValueType::Int32: return static_cast<uint64_t>(int64_t{bytes.element<int32_t>(index)});
    default: break;
  }
  switch (size_of(type)) {
    case 1: return bytes.element<uint8_t>(index);
    case 2: return bytes.element<uint16_t>(index);
    case 4: return bytes.element<uint32_t>(index);
    default: return bytes.element<uint64_t>(index);
  }
}

double word_to_number(uint64_t word, ValueType type) {
  switch (type) {
    case ValueType::Float: return std::bit_cast<float>(static_cast<uint32_t>(word));
    case ValueType::Double: return std::bit_cast<double>(word);
    case ValueType::Uint64:
    case ValueType::Handle: return static_cast<double>(word);
    default: return static_cast<double>(static_cast<int64_t>(word));
  }
}

uint64_t number_to_word(double number, ValueType type) {
  if (type == ValueType::Float) return std::bit_cast<uint32_t>(static_cast<float>(number));
  if (type == ValueType::Double) return std::bit_cast<uint64_t>(number);
  constexpr double kLargest = 9.2e18;
  return number == number
             ? static_cast<uint64_t>(static_cast<int64_t>(std::clamp(number, -kLargest, kLargest)))
             : 0;
}

}  // namespace glfathom::format
