// A call as an apitrace file holds it: a named signature and a tree of self-describing values.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace glfathom::format::apitrace {

// Of a function or a structure.
struct Signature {
  std::string name;
  std::vector<std::string> members;
};

struct Value {
  enum class Kind : uint8_t { Null, Integer, Float, Double, Opaque, Text, Blob, TooLarge, Array, Structure };

  Kind kind = Kind::Null;
  uint64_t bits = 0;  // two's complement for an integer, an enum or a bitmask
  std::string bytes;
  std::vector<Value> items;
  const Signature* structure = nullptr;

  bool has_bytes() const { return kind == Kind::Text || kind == Kind::Blob; }
  int64_t integer() const { return static_cast<int64_t>(bits); }
  double number() const {
    if (kind == Kind::Float) return std::bit_cast<float>(static_cast<uint32_t>(bits));
    return kind == Kind::Double ? std::bit_cast<double>(bits) : static_cast<double>(integer());
  }

  // Each gives a null value for what is not there. A pointer to one thing is an array of one.
  const Value& operator[](size_t index) const;
  const Value& member(std::string_view name) const;  // of a structure, or of one that this points at
};

inline const Value kNullValue;

inline const Value& Value::operator[](size_t index) const {
  return index < items.size() ? items[index] : kNullValue;
}

inline const Value& Value::member(std::string_view name) const {
  const Value& whole = kind == Kind::Array ? (*this)[0] : *this;
  for (size_t i = 0; whole.structure != nullptr && i < whole.structure->members.size(); ++i) {
    if (whole.structure->members[i] == name) return whole[i];
  }
  return kNullValue;
}

struct RecordedCall {
  const Signature* signature = nullptr;
  uint64_t thread = 0;
  std::vector<Value> arguments;
  Value result;
  bool has_result = false;
  bool returned = false;
  bool fake = false;  // made up by apitrace

  const Value& operator[](size_t index) const {
    return index < arguments.size() ? arguments[index] : kNullValue;
  }
};

}  // namespace glfathom::format::apitrace
