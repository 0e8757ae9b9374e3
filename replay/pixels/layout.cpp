#include "replay/pixels/layout.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "format/registry/gl_constants.h"

namespace glfathom::replay {
namespace {

constexpr ClientFormat kFormats[] = {
    {GL_RGBA, 4, {0, 1, 2, 3}},
    {GL_RGB, 3, {0, 1, 2}},
    {GL_BGRA, 4, {2, 1, 0, 3}},
    {GL_BGR, 3, {2, 1, 0}},
    {GL_ABGR_EXT, 4, {3, 2, 1, 0}},
    {GL_RG, 2, {0, 1}},
    {GL_RED, 1, {0}},
    {GL_GREEN, 1, {1}},
    {GL_BLUE, 1, {2}},
    {GL_ALPHA, 1, {3}},
    {GL_LUMINANCE, 1, {0}, false, true},
    {GL_LUMINANCE_ALPHA, 2, {0, 3}, false, true},
    {GL_SRGB, 3, {0, 1, 2}},
    {GL_SRGB_ALPHA, 4, {0, 1, 2, 3}},
    {GL_RGBA_INTEGER, 4, {0, 1, 2, 3}, true},
    {GL_RGB_INTEGER, 3, {0, 1, 2}, true},
    {GL_BGRA_INTEGER, 4, {2, 1, 0, 3}, true},
    {GL_BGR_INTEGER, 3, {2, 1, 0}, true},
    {GL_RG_INTEGER, 2, {0, 1}, true},
    {GL_RED_INTEGER, 1, {0}, true},
    {GL_GREEN_INTEGER, 1, {1}, true},
    {GL_BLUE_INTEGER, 1, {2}, true},
    {GL_ALPHA_INTEGER, 1, {3}, true},
    {GL_LUMINANCE_INTEGER_EXT, 1, {0}, true, true},
    {GL_LUMINANCE_ALPHA_INTEGER_EXT, 2, {0, 3}, true, true},
    {GL_COLOR_INDEX, 1},
    {GL_STENCIL_INDEX, 1},
    {GL_DEPTH_COMPONENT, 1},
    {GL_DEPTH_STENCIL, 2},
};

constexpr ClientType kTypes[] = {
    {GL_UNSIGNED_BYTE, 1},
    {GL_UNSIGNED_SHORT, 2},
    {GL_UNSIGNED_INT, 4},
    {.name = GL_BYTE, .bytes = 1, .is_signed = true},
    {.name = GL_SHORT, .bytes = 2, .is_signed = true},
    {.name = GL_INT, .bytes = 4, .is_signed = true},
    {.name = GL_FLOAT, .bytes = 4, .is_float = true},
    {.name = GL_HALF_FLOAT, .bytes = 2, .is_float = true},
    {.name = GL_HALF_FLOAT_OES, .bytes = 2, .is_float = true},
    {GL_BITMAP, 0},
    {GL_UNSIGNED_BYTE_3_3_2, 1, 3, {3, 3, 2}},
    {GL_UNSIGNED_BYTE_2_3_3_REV, 1, 3, {3, 3, 2}, true},
    {GL_UNSIGNED_SHORT_5_6_5, 2, 3, {5, 6, 5}},
    {GL_UNSIGNED_SHORT_5_6_5_REV, 2, 3, {5, 6, 5}, true},
    {GL_UNSIGNED_SHORT_4_4_4_4, 2, 4, {4, 4, 4, 4}},
    {GL_UNSIGNED_SHORT_4_4_4_4_REV, 2, 4, {4, 4, 4, 4}, true},
    {GL_UNSIGNED_SHORT_5_5_5_1, 2, 4, {5, 5, 5, 1}},
    {GL_UNSIGNED_SHORT_1_5_5_5_REV, 2, 4, {5, 5, 5, 1}, true},
    {GL_UNSIGNED_INT_8_8_8_8, 4, 4, {8, 8, 8, 8}},
    {GL_UNSIGNED_INT_8_8_8_8_REV, 4, 4, {8, 8, 8, 8}, true},
    {GL_UNSIGNED_INT_10_10_10_2, 4, 4, {10, 10, 10, 2}},
    {GL_UNSIGNED_INT_2_10_10_10_REV, 4, 4, {10, 10, 10, 2}, true},
    {GL_UNSIGNED_INT_10F_11F_11F_REV, 4, 3, {11, 11, 10}, true, false, true},
    {GL_UNSIGNED_INT_5_9_9_9_REV, 4, 3, {9, 9, 9}, true, false, true},
    {GL_UNSIGNED_INT_24_8, 4, 2},
    {GL_FLOAT_32_UNSIGNED_INT_24_8_REV, 8, 2},
};

// Sizes past this are refused by any buffer, and keep the products below from overflowing.
constexpr uint64_t kHuge = uint64_t{1} << 60;

uint64_t saturating_product(uint64_t a, uint64_t b) { return b != 0 && a > kHuge / b ? kHuge : a * b; }

}  // namespace

bool ClientFormat::has_depth() const { return name == GL_DEPTH_COMPONENT || name == GL_DEPTH_STENCIL; }

bool ClientFormat::has_stencil() const { return name == GL_STENCIL_INDEX || name == GL_DEPTH_STENCIL; }

const ClientFormat* find_client_format(uint32_t name) {
  const ClientFormat* found = std::ranges::find(kFormats, name, &ClientFormat::name);
  return found == std::end(kFormats) ? nullptr : found;
}

const ClientType* find_client_type(uint32_t name) {
  const ClientType* found = std::ranges::find(kTypes, name, &ClientType::name);
  return found == std::end(kTypes) ? nullptr : found;
}

bool go_together(const ClientFormat& format, const ClientType& type) {
  if (type.name == GL_BITMAP) return format.name == GL_COLOR_INDEX || format.name == GL_STENCIL_INDEX;
  if (format.name == GL_DEPTH_STENCIL || type.packed_components == 2) {
    return format.name == GL_DEPTH_STENCIL && type.packed_components == 2;
  }
  if (format.integer && type.is_float) return false;
  if (type.packed_components == 3) return format.components == 3 && format.channels[0] == 0;
  return type.packed_components == 0 || format.components == 4;
}

double small_float(uint32_t bits, int mantissa_bits) {
  const uint32_t mantissa = bits & ((1U << mantissa_bits) - 1);
  const int exponent = static_cast<int>(bits >> mantissa_bits) & 31;
  if (exponent == 31) return mantissa == 0 ? INFINITY : NAN;
  if (exponent == 0) return std::ldexp(mantissa, -14 - mantissa_bits);
  return std::ldexp(mantissa + (1U << mantissa_bits), exponent - 15 - mantissa_bits);
}

double half_to_double(uint32_t bits) { return small_float(bits, 10) * ((bits & 0x8000) != 0 ? -1 : 1); }

PixelLayout::PixelLayout(const ClientFormat& format, const ClientType& type, const PixelStore& store,
                         ImageSize size)
    : format_(&format), type_(&type), store_(store), size_(size) {
  if (size.dimensions < 3) store_.skip_images = 0;
  pixel_bytes_ = type.packed_components != 0 ? type.bytes : type.bytes * format.components;
  const uint64_t row_pixels = std::max(store.row_length > 0 ? store.row_length : size.width, 0);
  const uint64_t tight = type.bytes == 0 ? (row_pixels + 7) / 8 : row_pixels * pixel_bytes_;
  row_bytes_ = (tight + store.alignment - 1) / store.alignment * store.alignment;
  image_bytes_ =
      saturating_product(row_bytes_, std::max(store.image_height > 0 ? store.image_height : size.height, 0));
}

uint64_t PixelLayout::offset(int x, int y, int z) const {
  const uint64_t column = uint64_t{1} * store_.skip_pixels + x;
  return saturating_product(image_bytes_, uint64_t{1} * store_.skip_images + z) +
         saturating_product(row_bytes_, uint64_t{1} * store_.skip_rows + y) +
         (pixel_bytes_ == 0 ? column / 8 : column * pixel_bytes_);
}

uint64_t PixelLayout::byte_count() const {
  if (size_.is_empty()) return 0;
  return offset(size_.width - 1, size_.height - 1, size_.depth - 1) + std::max<uint64_t>(pixel_bytes_, 1);
}

uint32_t PixelLayout::read_word(const format::Bytes& data, uint64_t at, int bytes) const {
  if (at + bytes > data.size()) return 0;
  uint32_t word = 0;
  for (int i = 0; i < bytes; ++i) {
    word |= std::to_integer<uint32_t>(data.span[at + i]) << 8 * (store_.swap_bytes ? bytes - 1 - i : i);
  }
  return word;
}

double PixelLayout::read_component(const format::Bytes& data, uint64_t at, bool normalize) const {
  const int bits = type_->bytes * 8;
  const uint32_t word = read_word(data, at, type_->bytes);
  if (type_->is_float) return bits == 32 ? std::bit_cast<float>(word) : half_to_double(word);
  if (!type_->is_signed) return normalize ? word / static_cast<double>(~0U >> (32 - bits)) : word;
  const int32_t value = static_cast<int32_t>(word << (32 - bits)) >> (32 - bits);
  return normalize ? std::max(value / static_cast<double>(~0U >> (33 - bits)), -1.0) : value;
}

std::array<double, 4> PixelLayout::read_rgba(const format::Bytes& data, int x, int y, int z) const {
  std::array<double, 4> rgba{0, 0, 0, 1};
  if (type_->bytes == 0) return rgba;
  const uint64_t at = offset(x, y, z);
  const uint32_t packed = type_->packed_components != 0 ? read_word(data, at, std::min(type_->bytes, 4)) : 0;
  for (int i = 0, used_bits = 0; i < format_->components; used_bits += type_->field_bits[i++]) {
    double& channel = rgba[format_->channels[i]];
    if (type_->packed_components == 0) {
      channel = read_component(data, at + i * type_->bytes, !format_->integer);
      continue;
    }
    const int bits = type_->field_bits[i];
    const uint32_t largest = (1U << bits) - 1;
    const uint32_t field =
        packed >> (type_->reversed ? used_bits : type_->bytes * 8 - used_bits - bits) & largest;
    if (type_->name == GL_UNSIGNED_INT_5_9_9_9_REV) {
      channel = std::ldexp(field, static_cast<int>(packed >> 27) - 24);
    } else {
      channel = type_->is_float    ? small_float(field, bits - 5)
                : format_->integer ? field
                                   : static_cast<double>(field) / largest;
    }
  }
  if (format_->luminance) rgba[1] = rgba[2] = rgba[0];
  return rgba;
}

bool PixelLayout::copy_color(const format::Bytes& data, const raster::ColorFormat& format,
                             raster::TextureImage& image) const {
  const bool are_bytes = format.has_plain_bytes() &&
                         (type_->name == GL_UNSIGNED_BYTE || type_->name == GL_UNSIGNED_INT_8_8_8_8_REV);
  const int bytes = are_bytes ? 1 : type_->bytes;
  const bool are_floats = format.encoding == raster::PackedFormat::Float && type_->is_float &&
                          type_->packed_components == 0 && std::ranges::max(format.bits) == 8 * bytes;
  if ((!are_bytes && !are_floats) || format_->integer || format_->name == GL_COLOR_INDEX ||
      store_.swap_bytes || data.size() < byte_count())
    return false;
  // For each channel of the image, the component that fills it.
  std::array<int, 4> sources{-1, -1, -1, -1};
  for (int i = 0; i < format_->components; ++i) sources[format_->channels[i]] = i;
  if (format_->luminance || format.spread != raster::ColorFormat::kNone) sources[1] = sources[2] = sources[0];
  if (format.spread == raster::ColorFormat::kIntensity) sources[3] = sources[0];
  const size_t texel_bytes = words_in_texel(image.storage) * sizeof(uint32_t);
  const bool is_whole =
      sources == std::array{0, 1, 2, 3} && format.changed_by(raster::kAllChannels) == raster::kAllChannels;
  if (!is_whole)
    image.fill(format.stored(
        {0, 0, 0, format.spread == raster::ColorFormat::kIntensity ? 0 : std::bit_cast<uint32_t>(1.0F)}));
  for (int z = 0; z < size_.depth; ++z) {
    for (int y = 0; y < size_.height; ++y) {
      const std::byte* from = data.span.data() + offset(0, y, z);
      auto* to = reinterpret_cast<std::byte*>(image.at(image.index(0, y, z)));
      if (is_whole) std::memcpy(to, from, texel_bytes * size_.width);
      for (int channel = 0; channel < 4 && !is_whole; ++channel) {
        if (sources[channel] < 0 || (format.changed_by(raster::kAllChannels) >> channel & 1) == 0) continue;
        for (int byte = 0; byte < bytes; ++byte) {
          const size_t first_to = channel * bytes + byte, first_from = sources[channel] * bytes + byte,
                       step = pixel_bytes_;
          for (size_t x = 0, width = size_.width; x < width; ++x)
            to[x * texel_bytes + first_to] = from[x * step + first_from];
        }
      }
    }
  }
  return true;
}

double PixelLayout::read_depth(const format::Bytes& data, int x, int y, int z) const {
  const uint64_t at = offset(x, y, z);
  if (type_->name == GL_UNSIGNED_INT_24_8) return (read_word(data, at, 4) >> 8) / double{0xffffff};
  if (type_->name == GL_FLOAT_32_UNSIGNED_INT_24_8_REV) return std::bit_cast<float>(read_word(data, at, 4));
  if (type_->is_float || !type_->is_signed) return read_component(data, at, true);
  // For depth, Mesa keeps the conversion of GL 4.1 and before (its equation 2.2), but with an exact zero.
  const double value = read_component(data, at, false);
  return value == 0 ? 0 : (2 * value + 1) / (~0U >> (32 - 8 * type_->bytes));
}

uint32_t PixelLayout::read_index(const format::Bytes& data, int x, int y, int z) const {
  const uint64_t at = offset(x, y, z);
  if (type_->name == GL_BITMAP) {
    const uint32_t bit = (static_cast<uint32_t>(store_.skip_pixels) + x) % 8;
    return read_word(data, at, 1) >> (store_.lsb_first ? bit : 7 - bit) & 1;
  }
  if (type_->packed_components != 0) return read_word(data, at + type_->bytes - 4, 4) & 0xff;
  const double index = read_component(data, at, false);
  return std::abs(index) < 4.3e9 ? static_cast<uint32_t>(static_cast<int64_t>(index)) : 0;
}

}  // namespace glfathom::replay
