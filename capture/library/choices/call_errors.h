// Records whether the driver accepted a call, where replay could not know. Asking after every call would be
// slow, so it is asked of calls that give an image storage, and of each use of enums that the driver has yet
// to accept from the context.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "capture/library/core/entry_points.h"

namespace glfathom::capture {

// Stands for a function with the values of its enum arguments. Never zero.
using EnumUse = uint32_t;

inline EnumUse enum_use(Function id, const uint64_t* words, size_t count) {
  constexpr uint64_t kMixer = 0x9E3779B97F4A7C15;  // 2^64 over the golden ratio
  const uint32_t enums = kEntryPoints[static_cast<size_t>(id)].enum_parameters;
  uint64_t hash = (static_cast<uint64_t>(id) + 1) * kMixer;
  for (size_t i = 0; i < count; ++i) {
    if ((enums >> i & 1) != 0) hash = (hash ^ words[i]) * kMixer;
  }
  return static_cast<EnumUse>(hash >> 32) | 1;
}

// A hash table that is never emptied. Once it is full, every use counts as accepted.
class AcceptedUses {
 public:
  bool has_in_first_place(EnumUse use) const { return slots_[first_place(use)] == use; }
  bool has(EnumUse use) const { return count_ == kMostUses || slots_[place(use)] == use; }
  void add(EnumUse use);

 private:
  static constexpr size_t kSlots = 8192, kMostUses = kSlots / 2;

  static size_t first_place(EnumUse use) { return (use >> 1) % kSlots; }
  size_t place(EnumUse use) const;

  std::array<EnumUse, kSlots> slots_{};
  size_t count_ = 0;
};

// Those of the thread's current context, where the wrappers reach them in one step.
inline constinit thread_local AcceptedUses* accepted_uses = nullptr;

// Puts the program's earlier error aside. False where the driver cannot be asked.
bool watch_error();
// After a watched call. The program still gets the error from its own glGetError.
uint32_t record_error();

}  // namespace glfathom::capture
