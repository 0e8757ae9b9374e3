// One level of a texture, or a colour buffer: the renderer writes it and samplers read it in the same place.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace glfathom::raster {

// The bits of four floats or four integers, already expanded to RGBA: luminance is (L, L, L, 1),
// intensity (I, I, I, I), alpha (0, 0, 0, A) and depth (D, 0, 0, 1). sRGB values stay encoded.
using Texel = std::array<uint32_t, 4>;

// Each format takes the smallest of these that holds all its values.
enum class TexelStorage : uint8_t {
  Words,   // a Texel
  Bytes,   // four unsigned normalized bytes, red lowest
  Halves,  // four half-precision floats
  Real,    // one float, for red
};

constexpr size_t words_in_texel(TexelStorage storage) {
  return storage == TexelStorage::Words ? 4 : storage == TexelStorage::Halves ? 2 : 1;
}

inline constexpr uint8_t kAllChannels = 0xf;

// `depth` counts slices, layers, cube faces (layer * 6 + face) or samples (layer * samples + sample).
// As in GL, the layers of a 1D array are its rows.
struct TextureImage {
  TextureImage() = default;
  explicit TextureImage(int columns, int rows = 1, int slices = 1, TexelStorage kind = TexelStorage::Words);

  size_t index(int x, int y, int z) const {
    return (static_cast<size_t>(z) * height + y) * static_cast<size_t>(width) + x;
  }
  size_t size() const { return index(0, 0, depth); }
  uint32_t* at(size_t index) { return &words[index * words_in_texel(storage)]; }
  const uint32_t* at(size_t index) const { return &words[index * words_in_texel(storage)]; }

  Texel get(size_t index) const;
  void set(size_t index, const Texel& texel);
  void fill(const Texel& texel);
  bool has_undefined() const;

  int width = 0, height = 1, depth = 1;
  TexelStorage storage = TexelStorage::Words;
  std::vector<uint32_t> words;  // x runs fastest
  // For each texel, a bit for each channel whose value GL leaves undefined. Empty when there are none.
  std::vector<uint8_t> undefined;
};

// The words that hold a texel, of which only the first words_in_texel() count.
Texel to_words(TexelStorage storage, const Texel& texel);

}  // namespace glfathom::raster
