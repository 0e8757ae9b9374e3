// What a colour image can hold, and so what becomes of a colour that is stored in it.
#pragma once

#include "raster/texture/image.h"
#include "raster/texture/packed_texel.h"

namespace glfathom::raster {

struct ColorFormat : PackedFormat {
  // The other channels that show red.
  enum Spread : uint8_t { kNone, kLuminance, kIntensity };

  Spread spread = kNone;
  bool is_srgb = false;

  bool is_integer() const { return encoding >= Int; }
  bool has_plain_bytes() const;  // each channel that it has is an unsigned normalized byte
  TexelStorage storage() const;

  // Rounds and clamps, and fills in the channels that the format lacks. It does not encode as sRGB.
  Texel stored(const Texel& color) const;
  // The channels of a stored texel that change when these of a colour are written.
  uint8_t changed_by(uint8_t channels) const;

  bool operator==(const ColorFormat&) const = default;
};

// The bits of a texel's words that hold these channels.
Texel channel_bits(TexelStorage storage, uint8_t channels);

// It reads as zeros, and GL leaves it undefined.
TextureImage undefined_image(const ColorFormat& format, int width, int height, int depth);

}  // namespace glfathom::raster
