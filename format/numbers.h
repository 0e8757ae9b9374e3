// Positions in a trace, each a type of its own so that one cannot be taken for another.
#pragma once

#include <compare>
#include <cstdint>

namespace glfathom::format {

template <typename Tag>
struct Ordinal {
  uint64_t value = 0;

  constexpr Ordinal() = default;
  constexpr explicit Ordinal(uint64_t number) : value(number) {}
  constexpr Ordinal operator+(uint64_t count) const { return Ordinal(value + count); }
  constexpr Ordinal operator-(uint64_t count) const { return Ordinal(value - count); }
  constexpr uint64_t operator-(Ordinal other) const { return value - other.value; }
  constexpr Ordinal& operator++() {
    ++value;
    return *this;
  }
  constexpr bool operator==(const Ordinal&) const = default;
  constexpr std::strong_ordering operator<=>(const Ordinal& other) const { return value <=> other.value; }
};

using CallNumber = Ordinal<struct CallTag>;
using FrameNumber = Ordinal<struct FrameTag>;

struct CallRange {
  CallNumber begin, end;  // `end` is one past the last
  bool contains(CallNumber call) const { return begin <= call && call < end; }
};

}  // namespace glfathom::format
