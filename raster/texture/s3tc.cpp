// S3TC, and RGTC and LATC, which reuse its alpha block.
#include <algorithm>

#include "raster/texture/blocks.h"

namespace glfathom::raster {
namespace {

std::array<int, 3> expand_565(uint32_t color) {
  const int red = color >> 11 & 31, green = color >> 5 & 63, blue = color & 31;
  return {red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2};
}

// The specifications leave the precision open. llvmpipe's weights are in 256ths, and fall a little short.
int between(int a, int b, int step, int steps) { return a + ((b - a) * (255 * step / steps) >> 8); }

}  // namespace

ColorBlock decode_s3tc_color(uint64_t bits, S3tcMode mode) {
  const uint32_t first = bits & 0xffff, second = bits >> 16 & 0xffff;
  const bool four_colors = first > second || mode == S3tcMode::AlwaysFourColors;
  const auto a = expand_565(first), b = expand_565(second);
  std::array<std::array<float, 4>, 4> palette{};
  for (int i = 0; i < 3; ++i) {
    const std::array<int, 4> levels{a[i], b[i],
                                    four_colors ? between(a[i], b[i], 1, 3) : (a[i] + b[i] + 1) / 2,
                                    four_colors ? between(a[i], b[i], 2, 3) : 0};
    for (int entry = 0; entry < 4; ++entry) palette[entry][i] = static_cast<float>(levels[entry]) / 255;
  }
  for (auto& entry : palette) entry[3] = 1;
  if (!four_colors && mode == S3tcMode::PunchThrough) palette[3][3] = 0;
  ColorBlock block;
  for (int i = 0; i < 16; ++i) block[i] = palette[bits >> (32 + 2 * i) & 3];
  return block;
}

ChannelBlock decode_explicit_alpha(uint64_t bits) {
  ChannelBlock block;
  for (int i = 0; i < 16; ++i) block[i] = static_cast<float>(bits >> (4 * i) & 15) / 15;
  return block;
}

ChannelBlock decode_interpolated_channel(uint64_t bits, bool is_signed) {
  const auto endpoint = [&](int shift) {
    const int byte = static_cast<int>(bits >> shift & 255);
    return is_signed && byte > 127 ? byte - 256 : byte;
  };
  const int a = endpoint(0), b = endpoint(8), greatest = is_signed ? 127 : 255;
  std::array<int, 8> levels{a, b, 0, 0, 0, 0, is_signed ? -greatest : 0, greatest};
  const int steps = a > b ? 7 : 5;
  for (int step = 1; step < steps; ++step) levels[step + 1] = between(a, b, step, steps);
  ChannelBlock block;
  for (int i = 0; i < 16; ++i) {
    block[i] = std::max(static_cast<float>(levels[bits >> (16 + 3 * i) & 7]) / greatest, -1.0F);
  }
  return block;
}

}  // namespace glfathom::raster
