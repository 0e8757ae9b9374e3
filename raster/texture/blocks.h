// Decoders for the 64-bit halves that compressed blocks are made of. Texel i is at (i % 4, i / 4).
#pragma once

#include <array>
#include <cstdint>

namespace glfathom::raster {

using ColorBlock = std::array<std::array<float, 4>, 16>;
using ChannelBlock = std::array<float, 16>;

// These take the eight bytes as a little-endian number.
enum class S3tcMode : uint8_t { Opaque, PunchThrough, AlwaysFourColors };
ColorBlock decode_s3tc_color(uint64_t bits, S3tcMode mode);
ChannelBlock decode_explicit_alpha(uint64_t bits);
ChannelBlock decode_interpolated_channel(uint64_t bits, bool is_signed);

ColorBlock decode_bptc(uint64_t low, uint64_t high);
ColorBlock decode_bptc_float(uint64_t low, uint64_t high, bool is_signed);

// These take them as a big-endian one.
enum class EacMode : uint8_t { Alpha, Unsigned, Signed };
ColorBlock decode_etc2_color(uint64_t bits, bool punch_through);
ChannelBlock decode_eac_channel(uint64_t bits, EacMode mode);

}  // namespace glfathom::raster
