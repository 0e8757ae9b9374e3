// Writing pixels to a program's memory (GL 4.6, section 18.2).
#include <algorithm>
#include <bit>
#include <cmath>

#include "format/registry/gl_constants.h"
#include "raster/texture/packed_texel.h"
#include "replay/pixels/layout.h"

namespace glfathom::replay {
namespace {

uint32_t small_float_bits(double value, int bits) {
  std::array<std::byte, 4> bytes{};
  using Bits = std::array<uint8_t, 4>;
  const Bits channels = bits == 32   ? Bits{32}
                        : bits == 16 ? Bits{16}
                        : bits == 11 ? Bits{11, 11, 10}
                                     : Bits{10, 11, 11};
  raster::pack_texel({raster::PackedFormat::Float, channels},
                     {std::bit_cast<uint32_t>(static_cast<float>(value))}, bytes.data());
  return std::bit_cast<uint32_t>(bytes);
}

uint32_t rounded_within(double value, double least, double most) {
  return static_cast<uint32_t>(std::llrint(std::fmin(std::fmax(value, least), most)));
}

// GL 4.6, section 8.5.2.
uint32_t shared_exponent_bits(std::array<double, 4> rgba) {
  constexpr double kLargest = 65408;
  for (double& channel : rgba) channel = std::fmin(std::fmax(channel, 0), kLargest);
  const double most = std::max({rgba[0], rgba[1], rgba[2]});
  int exponent = (most == 0 ? -16 : std::max(-16, std::ilogb(most))) + 16;
  if (std::floor(std::ldexp(most, 24 - exponent) + 0.5) == 512) ++exponent;
  uint32_t word = static_cast<uint32_t>(exponent) << 27;
  for (int i = 0; i < 3; ++i)
    word |= static_cast<uint32_t>(std::lround(std::ldexp(rgba[i], 24 - exponent))) << 9 * i;
  return word;
}

}  // namespace

void PixelLayout::write_word(std::span<std::byte> data, uint64_t at, int bytes, uint32_t word) const {
  for (int i = 0; at + bytes <= data.size() && i < bytes; ++i)
    data[at + i] = static_cast<std::byte>(word >> 8 * (store_.swap_bytes ? bytes - 1 - i : i));
}

void PixelLayout::write_component(std::span<std::byte> data, uint64_t at, double value,
                                  bool normalize) const {
  const int bits = type_->bytes * 8;
  const double most = ~0U >> (32 - bits + (type_->is_signed ? 1 : 0));
  const double least = !type_->is_signed ? 0 : normalize ? -most : -most - 1;
  write_word(data, at, type_->bytes,
             type_->is_float ? small_float_bits(value, bits)
                             : rounded_within(normalize ? value * most : value, least, most));
}

void PixelLayout::write_rgba(std::span<std::byte> data, int x, int y, int z,
                             const std::array<double, 4>& rgba) const {
  if (type_->bytes == 0) return;
  const uint64_t at = offset(x, y, z);
  if (type_->name == GL_UNSIGNED_INT_5_9_9_9_REV) return write_word(data, at, 4, shared_exponent_bits(rgba));
  uint32_t packed = 0;
  for (int i = 0, used_bits = 0; i < format_->components; used_bits += type_->field_bits[i++]) {
    const double channel = rgba[format_->channels[i]];
    if (type_->packed_components == 0) {
      write_component(data, at + i * type_->bytes, channel, !format_->integer);
      continue;
    }
    const int bits = type_->field_bits[i];
    const double most = (1U << bits) - 1;
    const uint32_t field = type_->is_float
                               ? small_float_bits(channel, bits)
                               : rounded_within(format_->integer ? channel : channel * most, 0, most);
    packed |= field << (type_->reversed ? used_bits : type_->bytes * 8 - used_bits - bits);
  }
  if (type_->packed_components != 0) write_word(data, at, type_->bytes, packed);
}

void PixelLayout::write_depth(std::span<std::byte> data, int x, int y, int z, double depth) const {
  const uint64_t at = offset(x, y, z);
  if (type_->name == GL_UNSIGNED_INT_24_8)
    return write_word(data, at, 4,
                      rounded_within(depth * 0xffffff, 0, 0xffffff) << 8 | (read_word({data}, at, 4) & 0xff));
  if (type_->name == GL_FLOAT_32_UNSIGNED_INT_24_8_REV)
    return write_word(data, at, 4, small_float_bits(depth, 32));
  write_component(data, at, depth, true);
}

void PixelLayout::write_index(std::span<std::byte> data, int x, int y, int z, uint32_t index) const {
  const uint64_t at = offset(x, y, z);
  if (type_->name == GL_BITMAP) {
    const uint32_t column = (static_cast<uint32_t>(store_.skip_pixels) + x) % 8;
    const uint32_t bit = store_.lsb_first ? column : 7 - column;
    return write_word(data, at, 1, (read_word({data}, at, 1) & ~(1U << bit)) | (index & 1) << bit);
  }
  if (type_->name == GL_UNSIGNED_INT_24_8)
    return write_word(data, at, 4, (read_word({data}, at, 4) & ~0xffU) | index);
  if (type_->packed_components != 0) return write_word(data, at + 4, 4, index);
  write_component(data, at, type_->name == GL_BYTE ? index & 0x7f : index, false);
}

}  // namespace glfathom::replay
