#include "raster/color/format.h"

#include <algorithm>
#include <bit>

namespace glfathom::raster {

bool ColorFormat::has_plain_bytes() const {
  return encoding == Unorm && std::ranges::all_of(bits, [](int width) { return width == 8 || width == 0; });
}

TexelStorage ColorFormat::storage() const {
  const int widest = std::ranges::max(bits);
  if (encoding == Unorm && widest <= 8) return TexelStorage::Bytes;
  if (encoding == Float && widest <= 16) return TexelStorage::Halves;
  const bool is_red = spread == kNone && bits[1] + bits[2] + bits[3] == 0;
  return is_red && !is_integer() ? TexelStorage::Real : TexelStorage::Words;
}

Texel ColorFormat::stored(const Texel& color) const {
  const uint32_t one = is_integer() ? 1 : std::bit_cast<uint32_t>(1.0F);
  Texel texel{0, 0, 0, one};
  for (int i = 0; i < 4; ++i) {
    if (bits[i] != 0)
      texel[i] = decode_channel(encoding, encode_channel(encoding, color[i], bits[i]), bits[i]);
  }
  if (spread != kNone) texel[1] = texel[2] = texel[0];
  if (spread == kIntensity) texel[3] = texel[0];
  return texel;
}

uint8_t ColorFormat::changed_by(uint8_t channels) const {
  for (int i = 0; i < 4; ++i) channels &= bits[i] != 0 ? kAllChannels : ~(1 << i);
  const uint8_t with_red = spread == kIntensity ? kAllChannels : spread == kLuminance ? 7 : 1;
  return (channels & 1) != 0 ? channels | with_red : channels;
}

Texel channel_bits(TexelStorage storage, uint8_t channels) {
  const int width = storage == TexelStorage::Bytes ? 8 : storage == TexelStorage::Halves ? 16 : 32;
  Texel words{};
  for (int i = 0; i < 4; ++i) {
    if ((channels >> i & 1) != 0) words[i * width / 32] |= ~0U >> (32 - width) << i * width % 32;
  }
  return words;
}

TextureImage undefined_image(const ColorFormat& format, int width, int height, int depth) {
  TextureImage image(width, height, depth, format.storage());
  if (format.bits[3] == 0) image.fill(format.stored({}));
  image.undefined.assign(image.size(), format.changed_by(kAllChannels));
  return image;
}

}  // namespace glfathom::raster
