// Reads the program's memory without trusting its pointers. The driver may reject a call before it
// touches them, and then the wrapper must not fault either.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

namespace glfathom::capture {

// How many of the `size` bytes at `address` can be read.
size_t readable_size(const void* address, size_t size);
inline bool is_readable(const void* address, size_t size) { return readable_size(address, size) == size; }

// Up to the terminator, `limit` bytes, or the end of readable memory.
std::string_view read_string(const void* address, size_t limit = SIZE_MAX);

inline const void* offset_by(const void* address, uint64_t bytes) {
  return reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(address) + bytes);
}

inline uint64_t offset_of(const void* pointer_into_buffer) {
  return reinterpret_cast<uintptr_t>(pointer_into_buffer);
}

template <typename T>
std::optional<T> read_element(const void* array, size_t index = 0) {
  const void* address = offset_by(array, index * sizeof(T));
  if (array == nullptr || !is_readable(address, sizeof(T))) return {};
  T value;
  std::memcpy(&value, address, sizeof(T));
  return value;
}

}  // namespace glfathom::capture
