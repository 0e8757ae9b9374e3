// Texels as they lie in memory, in the formats that image units, buffer textures and views take.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace glfathom::raster {

// Channels follow each other from the lowest bit of the first byte.
struct PackedFormat {
  enum Encoding : uint8_t { Unorm, Snorm, Float, Int, Uint };

  Encoding encoding = Unorm;
  std::array<uint8_t, 4> bits{};  // 0 for a channel that is absent. A float has 32, 16, 11 or 10

  size_t size() const { return (bits[0] + bits[1] + bits[2] + bits[3]) / 8; }
  bool operator==(const PackedFormat&) const = default;
};

// Between a channel and a field of `width` bits. Bits above the field mean nothing.
uint32_t encode_channel(PackedFormat::Encoding encoding, uint32_t channel, int width);
uint32_t decode_channel(PackedFormat::Encoding encoding, uint32_t field, int width);

// A channel is a float's bits, or an integer. One that is absent reads as 0, or 1 for alpha.
uint32_t unpack_channel(const PackedFormat& format, const std::byte* texel, int channel);
void pack_texel(const PackedFormat& format, const std::array<uint32_t, 4>& channels, std::byte* texel);

}  // namespace glfathom::raster
