// A vector whose resize() leaves plain values unset, for large arrays that are about to be written whole.
#pragma once

#include <memory>
#include <utility>
#include <vector>

namespace glfathom::format {

template <typename T>
struct UnfilledAllocator : std::allocator<T> {
  UnfilledAllocator() = default;
  template <typename Other>
  explicit UnfilledAllocator(const UnfilledAllocator<Other>& /*other*/) {}

  template <typename... Arguments>
  void construct(T* place, Arguments&&... arguments) {
    if constexpr (sizeof...(Arguments) == 0) {
      std::uninitialized_default_construct_n(place, 1);
    } else {
      std::construct_at(place, std::forward<Arguments>(arguments)...);
    }
  }
};

template <typename T>
using UnfilledVector = std::vector<T, UnfilledAllocator<T>>;

}  // namespace glfathom::format
