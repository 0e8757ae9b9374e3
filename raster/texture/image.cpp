#include "raster/texture/image.h"

#include <algorithm>
#include <bit>

#include "raster/texture/conversions.h"
#include "raster/texture/packed_texel.h"

namespace glfathom::raster {

TextureImage::TextureImage(int columns, int rows, int slices, TexelStorage kind)
    : width(columns), height(rows), depth(slices), storage(kind), words(size() * words_in_texel(kind)) {}

Texel to_words(TexelStorage storage, const Texel& texel) {
  Texel words{};
  for (int i = 0; i < 4; ++i) {
    if (storage == TexelStorage::Bytes) {
      words[0] |= to_byte(std::bit_cast<float>(texel[i])) << 8 * i;
    } else if (storage == TexelStorage::Halves) {
      words[i / 2] |= encode_channel(PackedFormat::Float, texel[i], 16) << 16 * (i % 2);
    } else {
      words[i] = texel[i];
    }
  }
  return words;
}

Texel TextureImage::get(size_t index) const {
  const uint32_t* stored = at(index);
  if (storage == TexelStorage::Words) return {stored[0], stored[1], stored[2], stored[3]};
  if (storage == TexelStorage::Real) return {stored[0], 0, 0, std::bit_cast<uint32_t>(1.0F)};
  std::array<float, 4> color;
  for (int i = 0; i < 4; ++i) {
    color[i] = storage == TexelStorage::Bytes ? from_byte(stored[0] >> 8 * i & 0xff)
                                              : from_half(stored[i / 2] >> 16 * (i % 2) & 0xffff);
  }
  return std::bit_cast<Texel>(color);
}

void TextureImage::set(size_t index, const Texel& texel) {
  std::copy_n(to_words(storage, texel).begin(), words_in_texel(storage), at(index));
}

void TextureImage::fill(const Texel& texel) {
  const Texel stored = to_words(storage, texel);
  const size_t each = words_in_texel(storage);
  if (each == 1) return static_cast<void>(std::ranges::fill(words, stored[0]));
  for (size_t i = 0; i < words.size(); i += 2) {
    words[i] = stored[i & (each - 1)];
    words[i + 1] = stored[(i + 1) & (each - 1)];
  }
}

bool TextureImage::has_undefined() const {
  uint8_t channels = 0;
  for (const uint8_t each : undefined) channels |= each;
  return channels != 0;
}

}  // namespace glfathom::raster
