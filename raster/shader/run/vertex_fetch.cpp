#include "raster/shader/run/vertex_fetch.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#include "raster/shader/run/kernels.h"
#include "raster/shader/run/scalar_functions.h"

namespace glfathom::raster::shader {
namespace {

using Element = std::array<uint32_t, 4>;
using RowSet = std::array<uint32_t*, 4>;

uint32_t bits_of(float value) { return std::bit_cast<uint32_t>(value); }

template <typename T>
T read(const std::byte* bytes, size_t index = 0) {
  T value;
  std::memcpy(&value, bytes + index * sizeof(T), sizeof(T));
  return value;
}

void fill_row(uint32_t* row, size_t count, uint32_t bits) {
  for (size_t lane = 0; lane < count; lane += kLaneGroup) std::fill_n(row + lane, kLaneGroup, bits);
}

bool is_packed(ComponentType type) { return type >= ComponentType::Int2101010; }

size_t element_size(const AttributeFormat& format, size_t components) {
  constexpr std::array<uint8_t, 10> kSizes{1, 1, 2, 2, 4, 4, 2, 4, 8, 4};
  return is_packed(format.type) ? 4 : kSizes[static_cast<size_t>(format.type)] * components;
}

// Finds elements, and gives zeros for one that is not wholly inside the data.
class Elements {
 public:
  Elements(const VertexAttribute& attribute, const VertexChunk& chunk, size_t size)
      : chunk_(chunk),
        data_(attribute.data.bytes.data()),
        size_(attribute.data.bytes.size()),
        starts_(size_ >= size ? size_ - size + 1 : 0),
        origin_(attribute.origin),
        stride_(attribute.stride) {
    if (attribute.divisor == 0) return;
    origin_ += (uint64_t{chunk.batch.instance} / attribute.divisor + chunk.batch.base_instance) * stride_;
    stride_ = 0;
  }

  const std::byte* operator[](size_t lane) const {
    static constexpr std::array<std::byte, 32> kZeros{};
    const uint64_t start = offset(chunk_.id(lane));
    return start < starts_ ? data_ + start : kZeros.data();
  }

  // Copies leading elements by SIMD, if four words of each lie inside the data. Returns how many.
  size_t copy_leading(const RowSet& rows) const {
    if (chunk_.count < kLaneGroup) return 0;
    const uint32_t* ids = chunk_.batch.ids != nullptr ? chunk_.batch.ids + chunk_.first : nullptr;
    const auto [least, greatest] = ids != nullptr ? least_and_greatest(ids, chunk_.count)
                                                  : std::pair(chunk_.id(0), chunk_.id(chunk_.count - 1));
    if (least > greatest || offset(least) > offset(greatest) || size_ < 16 || offset(greatest) > size_ - 16)
      return 0;
    return deinterleave({data_, ids != nullptr ? origin_ : offset(least), stride_, ids}, chunk_.count, rows);
  }

 private:
  uint64_t offset(uint32_t id) const { return origin_ + id * stride_; }  // a negative one wraps far outside

  VertexChunk chunk_;
  const std::byte* data_;
  uint64_t size_, starts_, origin_, stride_;
};

template <size_t kComponents>
void copy_words(const Elements& elements, size_t count, const RowSet rows) {
  for (size_t lane = elements.copy_leading(rows); lane < count; ++lane) {
    const std::byte* element = elements[lane];
#pragma GCC unroll 4
    for (size_t i = 0; i < kComponents; ++i) rows[i][lane] = read<uint32_t>(element, i);
  }
}

uint32_t convert_integer(int64_t value, int64_t greatest, const AttributeFormat& format) {
  if (format.integer) return value;
  const auto real = static_cast<float>(value);
  return bits_of(format.normalized ? std::max(real * (1 / static_cast<float>(greatest)), -1.0F) : real);
}

template <typename T>
uint32_t decode_integer(const std::byte* element, size_t i, const AttributeFormat& format) {
  return convert_integer(read<T>(element, i), std::numeric_limits<T>::max(), format);
}

uint32_t decode_2101010(const std::byte* element, size_t i, const AttributeFormat& format) {
  const int width = i == 3 ? 2 : 10;
  const uint32_t top = read<uint32_t>(element) << (32 - width - 10 * i);
  if (format.type == ComponentType::Uint2101010) {
    return convert_integer(top >> (32 - width), (1 << width) - 1, format);
  }
  return convert_integer(static_cast<int32_t>(top) >> (32 - width), (1 << (width - 1)) - 1, format);
}

uint32_t decode_111110(const std::byte* element, size_t i, const AttributeFormat&) {
  return bits_of(i == 3 ? 1 : decode_small_float(read<uint32_t>(element) >> (11 * i), i == 2 ? 5 : 6));
}

uint32_t decode_half_float(const std::byte* element, size_t i, const AttributeFormat&) {
  return bits_of(decode_half(read<uint16_t>(element, i)));
}

uint32_t decode_double(const std::byte* element, size_t i, const AttributeFormat&) {
  return bits_of(static_cast<float>(read<double>(element, i)));
}

uint32_t decode_fixed(const std::byte* element, size_t i, const AttributeFormat&) {
  return bits_of(static_cast<float>(read<int32_t>(element, i)) * 0x1p-16F);
}

template <auto kDecode>
void convert_elements(const Elements& elements, AttributeFormat format, size_t count, const RowSet& rows) {
  for (size_t lane = 0; lane < count; ++lane) {
    const std::byte* element = elements[lane];
    for (size_t i = 0; i < format.components; ++i) rows[i][lane] = kDecode(element, i, format);
  }
}

void fetch_floats(const Elements& elements, AttributeFormat format, size_t count, const RowSet& rows) {
  constexpr std::array kCopiers{copy_words<1>, copy_words<2>, copy_words<3>, copy_words<4>};
  kCopiers[format.components - 1](elements, count, rows);
}

// By ComponentType.
constexpr std::array kConverters{
    convert_elements<decode_integer<int8_t>>,  convert_elements<decode_integer<uint8_t>>,
    convert_elements<decode_integer<int16_t>>, convert_elements<decode_integer<uint16_t>>,
    convert_elements<decode_integer<int32_t>>, convert_elements<decode_integer<uint32_t>>,
    convert_elements<decode_half_float>,       fetch_floats,
    convert_elements<decode_double>,           convert_elements<decode_fixed>,
    convert_elements<decode_2101010>,          convert_elements<decode_2101010>,
    convert_elements<decode_111110>,
};

}  // namespace

void fetch_attribute(const VertexAttribute& attribute, const VertexChunk& chunk, const RowSet& rows) {
  if (attribute.is_constant) {
    for (size_t i = 0; i < 4; ++i) fill_row(rows[i], chunk.count, attribute.constant[i]);
    return;
  }
  AttributeFormat format = attribute.format;
  format.components = format.bgra ? 4 : std::clamp<uint8_t>(format.components, 1, 4);
  const Elements elements(attribute, chunk, element_size(format, format.components));
  kConverters[static_cast<size_t>(format.type)](
      elements, format, chunk.count, format.bgra ? RowSet{rows[2], rows[1], rows[0], rows[3]} : rows);
  const Element defaults{0, 0, 0, format.integer ? 1 : bits_of(1)};
  for (size_t i = format.components; i < 4; ++i) fill_row(rows[i], chunk.count, defaults[i]);
}

void fetch_raw_word(const VertexAttribute& attribute, const VertexChunk& chunk, uint32_t word,
                    uint32_t* row) {
  const size_t words = 2 * std::min<size_t>(attribute.format.components, 4);
  if (attribute.is_constant || word >= words) {
    fill_row(row, chunk.count, attribute.is_constant && word < 4 ? attribute.constant[word] : 0);
    return;
  }
  const Elements elements(attribute, chunk, words * 4);
  for (size_t lane = 0; lane < chunk.count; ++lane) row[lane] = read<uint32_t>(elements[lane], word);
}

}  // namespace glfathom::raster::shader
