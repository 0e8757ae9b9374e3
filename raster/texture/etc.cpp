// ETC2 and EAC. ETC1 is the part of ETC2 in which no colour difference overflows.
#include <algorithm>

#include "raster/texture/blocks.h"

namespace glfathom::raster {
namespace {

using Color = std::array<int, 3>;

constexpr int kModifiers[8][2] = {{2, 8},   {5, 17},  {9, 29},   {13, 42},
                                  {18, 60}, {24, 80}, {33, 106}, {47, 183}};
constexpr int kDistances[8] = {3, 6, 11, 16, 23, 32, 41, 64};
// Each is used as -m for indices 0 to 3, and as m - 1 for 4 to 7.
constexpr int kEacModifiers[16][4] = {
    {3, 6, 9, 15}, {3, 7, 10, 13}, {2, 5, 8, 13}, {2, 4, 6, 13}, {3, 6, 8, 12}, {3, 7, 9, 11},
    {4, 7, 8, 11}, {3, 5, 8, 11},  {2, 6, 8, 10}, {2, 5, 8, 10}, {2, 4, 8, 10}, {2, 5, 7, 10},
    {3, 4, 7, 10}, {1, 2, 3, 10},  {4, 6, 8, 9},  {3, 5, 7, 9},
};

int widen(int value, int width) { return value << (8 - width) | value >> (2 * width - 8); }
Color widen(const Color& color, int width) {
  return {widen(color[0], width), widen(color[1], width), widen(color[2], width)};
}

std::array<float, 4> opaque(const Color& color, int change = 0) {
  const auto channel = [&](int i) { return static_cast<float>(std::clamp(color[i] + change, 0, 255)) / 255; };
  return {channel(0), channel(1), channel(2), 1};
}

// Blocks number their texels down the columns.
int column_order(int i) { return i % 4 * 4 + i / 4; }

class Etc2Block {
 public:
  Etc2Block(uint64_t bits, bool punch_through)
      : bits_(bits),
        differential_(punch_through || field(33, 1) != 0),
        transparent_(punch_through && field(33, 1) == 0) {}

  ColorBlock decode() const {
    if (!differential_) {
      return halves(widen({field(60, 4), field(52, 4), field(44, 4)}, 4),
                    widen({field(56, 4), field(48, 4), field(40, 4)}, 4));
    }
    Color first{}, second{};
    for (int i = 0; i < 3; ++i) {
      first[i] = field(59 - 8 * i, 5);
      second[i] = first[i] + (field(56 - 8 * i, 3) ^ 4) - 4;
      // A channel that overflows selects one of the modes that ETC2 added.
      if (second[i] < 0 || second[i] > 31) return i == 0 ? t_mode() : i == 1 ? h_mode() : planar();
    }
    return halves(widen(first, 5), widen(second, 5));
  }

 private:
  int field(int lowest, int width) const { return static_cast<int>(bits_ >> lowest) & ((1 << width) - 1); }
  int selector(int i) const { return field(16 + column_order(i), 1) << 1 | field(column_order(i), 1); }
  bool is_hole(int i) const { return transparent_ && selector(i) == 2; }

  ColorBlock halves(const Color& first, const Color& second) const {
    ColorBlock block{};
    for (int i = 0; i < 16; ++i) {
      if (is_hole(i)) continue;
      const bool in_second = (field(32, 1) != 0 ? i / 4 : i % 4) >= 2;
      const int choice = selector(i);
      const int size =
          transparent_ && choice == 0 ? 0 : kModifiers[field(in_second ? 34 : 37, 3)][choice & 1];
      block[i] = opaque(in_second ? second : first, choice >= 2 ? -size : size);
    }
    return block;
  }

  ColorBlock paint(const std::array<std::array<float, 4>, 4>& palette) const {
    ColorBlock block{};
    for (int i = 0; i < 16; ++i) {
      if (!is_hole(i)) block[i] = palette[selector(i)];
    }
    return block;
  }

  ColorBlock t_mode() const {
    const Color first = widen({field(59, 2) << 2 | field(56, 2), field(52, 4), field(48, 4)}, 4);
    const Color second = widen({field(44, 4), field(40, 4), field(36, 4)}, 4);
    const int distance = kDistances[field(34, 2) << 1 | field(32, 1)];
    return paint({opaque(first), opaque(second, distance), opaque(second), opaque(second, -distance)});
  }

  ColorBlock h_mode() const {
    const Color first =
        widen({field(59, 4), field(56, 3) << 1 | field(52, 1), field(51, 1) << 3 | field(47, 3)}, 4);
    const Color second = widen({field(43, 4), field(39, 4), field(35, 4)}, 4);
    const int distance = kDistances[field(34, 1) << 2 | field(32, 1) << 1 | (first >= second ? 1 : 0)];
    return paint({opaque(first, distance), opaque(first, -distance), opaque(second, distance),
                  opaque(second, -distance)});
  }

  ColorBlock planar() const {
    const auto color = [](int red, int green, int blue) {
      return Color{widen(red, 6), widen(green, 7), widen(blue, 6)};
    };
    const Color origin = color(field(57, 6), field(56, 1) << 6 | field(49, 6),
                               field(48, 1) << 5 | field(43, 2) << 3 | field(39, 3));
    const Color across = color(field(34, 5) << 1 | field(32, 1), field(25, 7), field(19, 6));
    const Color up = color(field(13, 6), field(6, 7), field(0, 6));
    ColorBlock block;
    for (int i = 0; i < 16; ++i) {
      Color mixed;
      for (int c = 0; c < 3; ++c) {
        mixed[c] = (i % 4 * (across[c] - origin[c]) + i / 4 * (up[c] - origin[c]) + 4 * origin[c] + 2) >> 2;
      }
      block[i] = opaque(mixed);
    }
    return block;
  }

  uint64_t bits_;
  bool differential_, transparent_;
};

}  // namespace

ColorBlock decode_etc2_color(uint64_t bits, bool punch_through) {
  return Etc2Block(bits, punch_through).decode();
}

ChannelBlock decode_eac_channel(uint64_t bits, EacMode mode) {
  const int byte = static_cast<int>(bits >> 56), multiplier = static_cast<int>(bits >> 52 & 15);
  int base = byte, scale = multiplier, least = 0, greatest = 255;
  if (mode != EacMode::Alpha) {
    const bool is_signed = mode == EacMode::Signed;
    base = is_signed ? std::max(byte > 127 ? byte - 256 : byte, -127) * 8 : byte * 8 + 4;
    scale = std::max(multiplier * 8, 1);
    least = is_signed ? -1023 : 0;
    greatest = is_signed ? 1023 : 2047;
  }
  ChannelBlock block;
  for (int i = 0; i < 16; ++i) {
    const int choice = static_cast<int>(bits >> (45 - 3 * column_order(i)) & 7);
    const int size = kEacModifiers[bits >> 48 & 15][choice & 3];
    const int level = base + (choice < 4 ? -size : size - 1) * scale;
    block[i] = static_cast<float>(std::clamp(level, least, greatest)) / greatest;
  }
  return block;
}

}  // namespace glfathom::raster
