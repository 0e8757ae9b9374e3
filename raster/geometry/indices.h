// Reads index buffers, which need not be aligned.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace glfathom::raster {

template <typename Index>
struct IndexReader {
  const std::byte* bytes;

  uint32_t operator[](size_t position) const {
    Index index;
    std::memcpy(&index, bytes + position * sizeof(Index), sizeof(Index));
    return index;
  }
};

// Calls `use` with the reader for indices of `size` bytes.
template <typename Use>
void with_indices(int size, const std::byte* bytes, Use use) {
  if (size == 1) return use(IndexReader<uint8_t>{bytes});
  if (size == 2) return use(IndexReader<uint16_t>{bytes});
  use(IndexReader<uint32_t>{bytes});
}

}  // namespace glfathom::raster
