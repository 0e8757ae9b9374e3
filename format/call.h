// One recorded call, as a view of storage that a CallBlock, a CallBuilder or the recorder owns.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "format/data.h"
#include "format/events.h"
#include "format/numbers.h"
#include "format/registry/functions.h"

namespace glfathom::format {

enum class PointerKind : uint8_t {
  Null,
  Address,  // a buffer offset, a client array's address or a cookie: nothing to read at this call
  Data,     // an input as it was before the call, or an output as it was after
  Unsized,  // there was data, but its size was not known, so the trace lacks it
};

// Text is stored without a terminator. An array of strings is, for each, a 32-bit length and the text.
struct Pointer {
  PointerKind kind = PointerKind::Null;
  uint64_t address = 0;  // for Address and Unsized
  Data data;
};

enum CallFlags : uint8_t {
  kNeverReturned = 1,  // the process ended inside the call, so its result and outputs are absent
  kSynthetic = 2,      // made up by a tool, and not called by the program
};

struct Call {
  const FunctionInfo* function = nullptr;
  // One for each of function->values. Signed integers are sign-extended, a float is its bits in the
  // low half, a double is its bits, and a pointer is an index into `pointers`.
  const uint64_t* words = nullptr;
  const Pointer* pointers = nullptr;
  std::span<const Event> events;
  CallNumber number;
  uint32_t thread = 0;   // from 0, in order of first call
  uint32_t context = 0;  // current on the thread when the call began; 0 is none
  uint8_t flags = 0;

  Function id() const { return function->canonical; }
  size_t result_index() const { return function->values.size() - 1; }
  bool returned() const { return (flags & kNeverReturned) == 0; }

  int32_t as_int(size_t index) const { return static_cast<int32_t>(words[index]); }
  uint32_t as_uint(size_t index) const { return static_cast<uint32_t>(words[index]); }
  int64_t as_int64(size_t index) const { return static_cast<int64_t>(words[index]); }
  bool as_bool(size_t index) const { return words[index] != 0; }
  float as_float(size_t index) const { return std::bit_cast<float>(as_uint(index)); }
  double as_number(size_t index) const;  // of a scalar of any type

  const Pointer& pointer(size_t index) const { return pointers[words[index]]; }
  Bytes data(size_t index) const { return pointer(index).data.load(); }  // empty unless PointerKind::Data
  std::string text(size_t index) const { return std::string(data(index).text()); }
  std::vector<std::string> strings(size_t index) const;
};

// Consecutive calls that have no pointers, events or flags and do not end a frame, as most do.
struct PlainCalls {
  static constexpr size_t kMost = 64;

  size_t count = 0;
  std::array<Function, kMost> ids{};  // none is Unknown
  std::array<const uint64_t*, kMost> words{};
};

// The word for element `index` of an array of `type`, and the number that such a word stands for.
uint64_t element_word(const Bytes& bytes, ValueType type, size_t index);
double word_to_number(uint64_t word, ValueType type);
uint64_t number_to_word(double number, ValueType type);

}  // namespace glfathom::format
