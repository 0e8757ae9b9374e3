// A call's arguments as the driver needs them: its own names and locations, and addresses of memory that
// is as large as the call will touch. No address from the trace is followed.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "replay/driver/child/plan.h"
#include "replay/driver/child/scratch.h"

namespace glfathom::replay::driver {

// How the trace falls short of what a call needs, from least to worst.
struct Shortfall {
  enum class Kind : uint8_t {
    None,
    Absent,     // the trace says that it lacks the data; zeros stand in
    TooLittle,  // padded with zeros, in case the driver refuses the call anyway
    Unsafe,     // the call must not run
  };

  Kind kind = Kind::None;
  std::string what;
  uint64_t needed = 0, held = 0;

  void note(Shortfall other) {
    if (other.kind > kind) *this = std::move(other);
  }
};

class Arguments {
 public:
  static constexpr size_t kMost = 32;

  // The words last until the next call is converted.
  void convert(const format::Call& call, const Plan& plan, Context& context);

  std::array<uint64_t, kMost> words{};
  Shortfall shortfall;

  template <typename T>
  T* memory(size_t index) const {
    return reinterpret_cast<T*>(words[index]);
  }
  // Whether the word is the address of memory of ours, and not null or an offset.
  bool has_memory(size_t index) const { return (with_memory_ >> index & 1) != 0; }
  // Copies an input that is still the trace's own, so that it can be changed.
  std::span<std::byte> writable(size_t index);

 private:
  void convert_pointer(const format::Call& call, const Conversion& conversion, Context& context);
  void convert_input(const format::Call& call, size_t index, uint64_t size);
  void convert_text(const format::Call& call, size_t index, uint64_t size);
  void convert_strings(const format::Call& call, size_t index, uint64_t count);
  void convert_location(const format::Call& call, const Conversion& conversion, Context& context);
  void place(size_t index, const void* memory, uint64_t size);

  std::array<Scratch, kMost> scratch_;
  std::array<format::Bytes, kMost> loaded_;
  std::array<uint64_t, kMost> sizes_{};
  uint32_t with_memory_ = 0;
  std::vector<std::string> strings_;
};

}  // namespace glfathom::replay::driver
