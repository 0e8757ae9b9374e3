// BPTC, also known as BC7 and BC6H (ARB_texture_compression_bptc). No Debian library decodes it.
#include <algorithm>
#include <string_view>

#include "raster/texture/blocks.h"
#include "raster/texture/conversions.h"

namespace glfathom::raster {
namespace {

// For each partition, one bit or two for each texel: its subset.
constexpr uint16_t kTwoSubsets[64] = {
    0xcccc, 0x8888, 0xeeee, 0xecc8, 0xc880, 0xfeec, 0xfec8, 0xec80, 0xc800, 0xffec, 0xfe80, 0xe800, 0xffe8,
    0xff00, 0xfff0, 0xf000, 0xf710, 0x008e, 0x7100, 0x08ce, 0x008c, 0x7310, 0x3100, 0x8cce, 0x088c, 0x3110,
    0x6666, 0x366c, 0x17e8, 0x0ff0, 0x718e, 0x399c, 0xaaaa, 0xf0f0, 0x5a5a, 0x33cc, 0x3c3c, 0x55aa, 0x9696,
    0xa55a, 0x73ce, 0x13c8, 0x324c, 0x3bdc, 0x6996, 0xc33c, 0x9966, 0x0660, 0x0272, 0x04e4, 0x4e40, 0x2720,
    0xc936, 0x936c, 0x39c6, 0x639c, 0x9336, 0x9cc6, 0x817e, 0xe718, 0xccf0, 0x0fcc, 0x7744, 0xee22};
constexpr uint32_t kThreeSubsets[64] = {
    0xaa685050, 0x6a5a5040, 0x5a5a4200, 0x5450a0a8, 0xa5a50000, 0xa0a05050, 0x5555a0a0, 0x5a5a5050,
    0xaa550000, 0xaa555500, 0xaaaa5500, 0x90909090, 0x94949494, 0xa4a4a4a4, 0xa9a59450, 0x2a0a4250,
    0xa5945040, 0x0a425054, 0xa5a5a500, 0x55a0a0a0, 0xa8a85454, 0x6a6a4040, 0xa4a45000, 0x1a1a0500,
    0x0050a4a4, 0xaaa59090, 0x14696914, 0x69691400, 0xa08585a0, 0xaa821414, 0x50a4a450, 0x6a5a0200,
    0xa9a58000, 0x5090a0a8, 0xa8a09050, 0x24242424, 0x00aa5500, 0x24924924, 0x24499224, 0x50a50a50,
    0x500aa550, 0xaaaa4444, 0x66660000, 0xa5a0a5a0, 0x50a050a0, 0x69286928, 0x44aaaa44, 0x66666600,
    0xaa444444, 0x54a854a8, 0x95809580, 0x96969600, 0xa85454a8, 0x80959580, 0xaa141414, 0x96960000,
    0xaaaa1414, 0xa05050a0, 0xa0a5a5a0, 0x96000000, 0x40804080, 0xa9a8a9a8, 0xaaaaaa44, 0x2a4a5254};

// For each partition, a hexadecimal digit: the texel of a later subset whose index is one bit short.
constexpr std::string_view kSecondOfTwo = "fffffffffffffffff282288f28228822ff6828ff28222ff66268ff22fffff22f";
constexpr std::string_view kSecondOfThree =
    "33ff83ff88666533338f336a588685ff8f356a8ff3f5ffff3f55585a5a8dfc33";
constexpr std::string_view kThirdOfThree = "f883ff38fffffff8f8f3f8f83f6affa8f3faa89a6f8f3668f3ffffffffff3ff8";

class BitReader {
 public:
  BitReader(uint64_t low, uint64_t high) : low_(low), high_(high) {}

  int take(int count) {
    if (count == 0) return 0;
    const auto bits = static_cast<int>(low_ & ((uint64_t{1} << count) - 1));
    low_ = low_ >> count | high_ << (64 - count);
    high_ >>= count;
    return bits;
  }

 private:
  uint64_t low_, high_;
};

struct Partition {
  int subsets = 1, number = 0;

  int subset_of(int texel) const {
    return subsets == 1   ? 0
           : subsets == 2 ? kTwoSubsets[number] >> texel & 1
                          : static_cast<int>(kThreeSubsets[number] >> 2 * texel & 3);
  }

  // Each index becomes a weight, in 64ths.
  std::array<int, 16> read_weights(BitReader& bits, int width) const {
    const auto is_anchor = [this](std::string_view digits, int texel) {
      return digits[number] == "0123456789abcdef"[texel];
    };
    const int largest = (1 << width) - 1;
    std::array<int, 16> weights;
    for (int i = 0; i < 16; ++i) {
      const bool is_short = i == 0 || (subsets == 2 && is_anchor(kSecondOfTwo, i)) ||
                            (subsets == 3 && (is_anchor(kSecondOfThree, i) || is_anchor(kThirdOfThree, i)));
      weights[i] = (bits.take(width - (is_short ? 1 : 0)) * 64 + largest / 2) / largest;
    }
    return weights;
  }
};

using Endpoints = std::array<std::array<int, 4>, 6>;  // two for each subset

int between(const Endpoints& ends, size_t subset, int channel, int weight) {
  return (ends[2 * subset][channel] * (64 - weight) + ends[2 * subset + 1][channel] * weight + 32) >> 6;
}

// The number of bits in each field.
struct Mode {
  int subsets, partition, rotation, selection, color, alpha, endpoint_parity, subset_parity, index,
      second_index;
};
constexpr Mode kModes[] = {{3, 4, 0, 0, 4, 0, 1, 0, 3, 0}, {2, 6, 0, 0, 6, 0, 0, 1, 3, 0},
                           {3, 6, 0, 0, 5, 0, 0, 0, 2, 0}, {2, 6, 0, 0, 7, 0, 1, 0, 2, 0},
                           {1, 0, 2, 1, 5, 6, 0, 0, 2, 3}, {1, 0, 2, 0, 7, 8, 0, 0, 2, 2},
                           {1, 0, 0, 0, 7, 7, 1, 0, 4, 0}, {2, 6, 0, 0, 5, 5, 1, 0, 2, 0}};

Endpoints read_endpoints(BitReader& bits, const Mode& mode) {
  Endpoints ends{};
  for (int channel = 0; channel < 4; ++channel) {
    for (int i = 0; i < 2 * mode.subsets; ++i)
      ends[i][channel] = bits.take(channel < 3 ? mode.color : mode.alpha);
  }
  const int extra = mode.endpoint_parity + mode.subset_parity;
  for (int i = 0, parity = 0; i < 2 * mode.subsets; ++i) {
    if (mode.endpoint_parity != 0 || i % 2 == 0) parity = bits.take(extra);
    for (int channel = 0; channel < 4; ++channel) {
      const int width = (channel < 3 ? mode.color : mode.alpha) + extra,
                high = (ends[i][channel] << extra | parity) << (8 - width);
      ends[i][channel] = channel == 3 && mode.alpha == 0 ? 255 : high | high >> width;
    }
  }
  return ends;
}

// After the mode's own bits come runs of its endpoints' bits. Each is written as the channel, the endpoint,
// the bit that is read first and, if there are more, the one that is read last, in hexadecimal.
struct FloatMode {
  int code, precision;
  std::array<int, 3> difference_bits;  // zeros where the later endpoints stand alone
  std::string_view runs;
};
constexpr FloatMode kFloatModes[] = {
    {0x00,
     10,
     {5, 5, 5},
     "g24 b24 b34 r009 g009 b009 r104 g34 g203 g104 b30 g303 b104 b31 b203 r204 b32 r304 b33"},
    {0x01,
     7,
     {6, 6, 6},
     "g25 g345 r006 b301 b24 g006 b25 b32 g24 b006 b33 b35 b34 r105 g203 g105 g303 b105 b203 r205 r305"},
    {0x02,
     11,
     {5, 4, 4},
     "r009 g009 b009 r104 r0a g203 g103 g0a b30 g303 b103 b0a b31 b203 r204 b32 r304 b33"},
    {0x06,
     11,
     {4, 5, 4},
     "r009 g009 b009 r103 r0a g34 g203 g104 g0a g303 b103 b0a b31 b203 r203 b30 b32 r303 g24 b33"},
    {0x0a,
     11,
     {4, 4, 5},
     "r009 g009 b009 r103 r0a b24 g203 g103 g0a b30 g303 b104 b0a b203 r203 b312 r303 b34 b33"},
    {0x0e,
     9,
     {5, 5, 5},
     "r008 b24 g008 g24 b008 b34 r104 g34 g203 g104 b30 g303 b104 b31 b203 r204 b32 r304 b33"},
    {0x12,
     8,
     {6, 5, 5},
     "r007 g34 b24 g007 b32 g24 b007 b334 r105 g203 g104 b30 g303 b104 b31 b203 r205 r305"},
    {0x16,
     8,
     {5, 6, 5},
     "r007 b30 b24 g007 g25 g24 b007 g35 b34 r104 g34 g203 g105 g303 b104 b31 b203 r204 b32 r304 b33"},
    {0x1a,
     8,
     {5, 5, 6},
     "r007 b31 b24 g007 b25 g24 b007 b35 b34 r104 g34 g203 g104 b30 g303 b105 b203 r204 b32 r304 b33"},
    {0x1e,
     6,
     {},
     "r005 g34 b301 b24 g005 g25 b25 b32 g24 b005 g35 b33 b35 b34 r105 g203 g105 g303 b105 b203 r205 r305"},
    {0x03, 10, {}, "r009 g009 b009 r109 g109 b109"},
    {0x07, 11, {9, 9, 9}, "r009 g009 b009 r108 r0a g108 g0a b108 b0a"},
    {0x0b, 12, {8, 8, 8}, "r009 g009 b009 r107 r0ba g107 g0ba b107 b0ba"},
    {0x0f, 16, {4, 4, 4}, "r009 g009 b009 r103 r0fa g103 g0fa b103 b0fa"}};

Endpoints read_runs(BitReader& bits, std::string_view runs) {
  const auto digit = [](char letter) { return letter <= '9' ? letter - '0' : letter - 'a' + 10; };
  Endpoints ends{};
  for (size_t start = 0, end = 0; start < runs.size(); start = end + 1) {
    end = std::min(runs.find(' ', start), runs.size());
    int& value = ends[digit(runs[start + 1])][std::string_view("rgb").find(runs[start])];
    const int first = digit(runs[start + 2]), last = digit(runs[end - 1]), step = last >= first ? 1 : -1;
    for (int bit = first; bit != last + step; bit += step) value |= bits.take(1) << bit;
  }
  return ends;
}

int sign_extended(int value, int width) { return (value ^ 1 << (width - 1)) - (1 << (width - 1)); }

// To 16 bits, or to 15 and a sign.
int widened(int value, int precision, bool is_signed) {
  const int width = precision - (is_signed ? 1 : 0), full = is_signed ? 15 : 16, size = std::abs(value);
  if (width >= 15 || size == 0) return value;
  const int wide = size >= (1 << width) - 1 ? (1 << full) - 1 : ((size << full) + (1 << (full - 1))) >> width;
  return value < 0 ? -wide : wide;
}

}  // namespace

ColorBlock decode_bptc(uint64_t low, uint64_t high) {
  const int number = std::countr_zero(low);
  if (number >= std::ssize(kModes)) return {};
  const Mode& mode = kModes[number];
  BitReader bits(low, high);
  bits.take(number + 1);
  const Partition partition{mode.subsets, bits.take(mode.partition)};
  const int rotation = bits.take(mode.rotation), selection = bits.take(mode.selection);
  const Endpoints ends = read_endpoints(bits, mode);
  std::array<int, 16> color = partition.read_weights(bits, mode.index);
  std::array<int, 16> alpha =
      mode.second_index != 0 ? partition.read_weights(bits, mode.second_index) : color;
  if (selection != 0) std::swap(color, alpha);
  ColorBlock block;
  for (int i = 0; i < 16; ++i) {
    for (int channel = 0; channel < 4; ++channel)
      block[i][channel] =
          from_byte(between(ends, partition.subset_of(i), channel, channel < 3 ? color[i] : alpha[i]));
    if (rotation != 0) std::swap(block[i][rotation - 1], block[i][3]);
  }
  return block;
}

ColorBlock decode_bptc_float(uint64_t low, uint64_t high, bool is_signed) {
  BitReader bits(low, high);
  const int code = bits.take((low & 2) != 0 ? 5 : 2);
  const FloatMode* mode = std::ranges::find(kFloatModes, code, &FloatMode::code);
  ColorBlock block;
  block.fill({0, 0, 0, 1});
  if (mode == std::end(kFloatModes)) return block;
  Endpoints ends = read_runs(bits, mode->runs);
  const Partition partition = (code & 3) == 3 ? Partition() : Partition{2, bits.take(5)};
  for (int channel = 0; channel < 3; ++channel) {
    const int first = ends[0][channel], width = mode->difference_bits[channel];
    for (int i = 0; i < 2 * partition.subsets; ++i) {
      int& value = ends[i][channel];
      if (i > 0 && width != 0) value = (first + sign_extended(value, width)) & ((1 << mode->precision) - 1);
      value = widened(is_signed ? sign_extended(value, mode->precision) : value, mode->precision, is_signed);
    }
  }
  const std::array<int, 16> weights = partition.read_weights(bits, partition.subsets == 1 ? 4 : 3);
  for (int i = 0; i < 16; ++i) {
    for (int channel = 0; channel < 3; ++channel) {
      const int value = between(ends, partition.subset_of(i), channel, weights[i]);
      block[i][channel] = from_half(std::abs(value) * 31 >> (is_signed ? 5 : 6) | (value < 0 ? 0x8000 : 0));
    }
  }
  return block;
}

}  // namespace glfathom::raster
