#include "raster/texture/compressed.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "raster/texture/blocks.h"
#include "raster/texture/conversions.h"

namespace glfathom::raster {
namespace {

using enum CompressedFormat;

uint64_t read_half(std::span<const std::byte> data, size_t offset, bool big_endian) {
  uint64_t bits = 0;
  if (offset + 8 > data.size()) return 0;
  for (size_t i = 0; i < 8; ++i)
    bits = bits << 8 | std::to_integer<uint8_t>(data[offset + (big_endian ? i : 7 - i)]);
  return bits;
}

ColorBlock with_alpha(ColorBlock block, const ChannelBlock& alpha) {
  for (int i = 0; i < 16; ++i) block[i][3] = alpha[i];
  return block;
}

// The formats of one or two separately coded channels.
ColorBlock decode_channels(CompressedFormat format, uint64_t first_half, uint64_t second_half) {
  const bool is_signed = format == Rgtc1Signed || format == Rgtc2Signed || format == Latc1Signed ||
                         format == Latc2Signed || format == EacR11Signed || format == EacRg11Signed;
  const auto decode = [&](uint64_t bits) {
    return format >= EacR11 ? decode_eac_channel(bits, is_signed ? EacMode::Signed : EacMode::Unsigned)
                            : decode_interpolated_channel(bits, is_signed);
  };
  const bool has_two = block_size(format) == 16, is_luminance = format >= Latc1 && format <= Latc2Signed;
  const ChannelBlock first = decode(first_half), second = has_two ? decode(second_half) : ChannelBlock{};
  ColorBlock block;
  for (int i = 0; i < 16; ++i) {
    block[i] = is_luminance ? std::array{first[i], first[i], first[i], has_two ? second[i] : 1}
                            : std::array{first[i], second[i], 0.0F, 1.0F};
  }
  return block;
}

ColorBlock decode_block(CompressedFormat format, std::span<const std::byte> data, size_t offset) {
  const bool is_big_endian = format >= Etc2Rgb && format < Bptc;
  const uint64_t first = read_half(data, offset, is_big_endian),
                 second = read_half(data, offset + 8, is_big_endian);
  switch (format) {
    case Bptc: return decode_bptc(first, second);
    case BptcFloat:
    case BptcFloatSigned: return decode_bptc_float(first, second, format == BptcFloatSigned);
    case Dxt1Rgb: return decode_s3tc_color(first, S3tcMode::Opaque);
    case Dxt1Rgba: return decode_s3tc_color(first, S3tcMode::PunchThrough);
    case Dxt3:
    case Dxt5:
      return with_alpha(
          decode_s3tc_color(second, S3tcMode::AlwaysFourColors),
          format == Dxt3 ? decode_explicit_alpha(first) : decode_interpolated_channel(first, false));
    case Etc2Rgb:
    case Etc2PunchThrough: return decode_etc2_color(first, format == Etc2PunchThrough);
    case Etc2Rgba:
      return with_alpha(decode_etc2_color(second, false), decode_eac_channel(first, EacMode::Alpha));
    default: return decode_channels(format, first, second);
  }
}

}  // namespace

size_t block_size(CompressedFormat format) {
  switch (format) {
    case Dxt3:
    case Dxt5:
    case Rgtc2:
    case Rgtc2Signed:
    case Latc2:
    case Latc2Signed:
    case Etc2Rgba:
    case EacRg11:
    case EacRg11Signed:
    case Bptc:
    case BptcFloat:
    case BptcFloatSigned: return 16;
    default: return 8;
  }
}

void decode_compressed(CompressedFormat format, std::span<const std::byte> data, TextureImage& image) {
  size_t offset = 0;
  for (int z = 0; z < image.depth; ++z) {
    for (int top = 0; top < image.height; top += 4) {
      for (int left = 0; left < image.width; left += 4, offset += block_size(format)) {
        const ColorBlock block = decode_block(format, data, offset);
        std::array<uint8_t, 64> bytes;
        for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = to_byte(block[i / 4][i % 4]);
        const int columns = std::min(4, image.width - left);
        for (int row = 0; row < std::min(4, image.height - top); ++row) {
          const size_t first = image.index(left, top + row, z);
          if (image.storage == TexelStorage::Bytes && columns == 4) {
            std::memcpy(image.at(first), &bytes[size_t{16} * row], 16);
          } else {
            for (int i = 0; i < columns; ++i) image.set(first + i, std::bit_cast<Texel>(block[4 * row + i]));
          }
        }
      }
    }
  }
}

}  // namespace glfathom::raster
