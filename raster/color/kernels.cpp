#include "raster/color/kernels.h"

#include <algorithm>
#include <bit>

#include "raster/texture/conversions.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/color/kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {
namespace {

// These are plain loops, which the compiler turns into SIMD code for each instruction set.

using Row = const float* __restrict;

void pack_bytes(Row r, Row g, Row b, Row a, uint32_t kept, uint32_t added, size_t count,
                uint32_t* __restrict texels) {
  for (size_t i = 0; i < count; ++i)
    texels[i] =
        ((to_byte(r[i]) | to_byte(g[i]) << 8 | to_byte(b[i]) << 16 | to_byte(a[i]) << 24) & kept) | added;
}

void pack_srgb(Row r, Row g, Row b, Row a, uint32_t kept, uint32_t added, size_t count,
               uint32_t* __restrict texels) {
  const uint8_t* table = srgb_tables().encoded.data();
  const auto encode = [table](float value) -> uint32_t {
    return table[static_cast<int32_t>(rounded(limit(value, 0, 1) * SrgbTables::kSteps))];
  };
  for (size_t i = 0; i < count; ++i)
    texels[i] =
        ((encode(r[i]) | encode(g[i]) << 8 | encode(b[i]) << 16 | to_byte(a[i]) << 24) & kept) | added;
}

void pack_halves(Row r, Row g, Row b, Row a, const Texel& kept, const Texel& added, size_t count,
                 uint32_t* __restrict texels) {
  const uint32_t kept_low = kept[0], kept_high = kept[1], one = added[1];
  for (size_t i = 0; i < count; ++i) {
    texels[2 * i] = (to_truncated_half(r[i]) | to_truncated_half(g[i]) << 16) & kept_low;
    texels[2 * i + 1] = ((to_truncated_half(b[i]) | to_truncated_half(a[i]) << 16) & kept_high) | one;
  }
}

// The floats of 11 and 10 bits are halves with no sign and a shorter fraction.
void shorten_halves(size_t count, uint32_t* __restrict texels) {
  const auto shortened = [](uint32_t half, uint32_t kept) { return (half & 0x8000) != 0 ? 0 : half & kept; };
  for (size_t i = 0; i < count; ++i) {
    texels[2 * i] = shortened(texels[2 * i], 0x7ff0) | shortened(texels[2 * i] >> 16, 0x7ff0) << 16;
    texels[2 * i + 1] = shortened(texels[2 * i + 1], 0x7fe0) | (texels[2 * i + 1] & 0xffff0000);
  }
}

void pack_words(const ConstColorRows& colors, const Texel& kept, const Texel& added, size_t count,
                uint32_t* __restrict texels) {
  const Row rows[] = {colors[0], colors[1], colors[2], colors[3]};
  for (size_t i = 0; i < count; ++i) {
    for (size_t channel = 0; channel < 4; ++channel)
      texels[4 * i + channel] =
          (__builtin_bit_cast(uint32_t, rows[channel][i]) & kept[channel]) | added[channel];
  }
}

// llvmpipe draws to 5 to 7 bits by dropping the lowest of 8.
float cut_from_byte(float value, int width) {
  return width <= 4
             ? value
             : static_cast<float>(to_byte(value) >> (8 - width)) / static_cast<float>((1 << width) - 1);
}

void pack(const ColorFormat& format, bool encodes_srgb, const ConstColorRows& given, size_t count,
          uint32_t* texels) {
  const TexelStorage storage = format.storage();
  const Texel kept = channel_bits(storage, format.changed_by(kAllChannels));
  const Texel added = to_words(storage, format.stored({}));
  ConstColorRows colors = given;
  if (format.spread != ColorFormat::kNone) colors[1] = colors[2] = colors[0];
  if (format.spread == ColorFormat::kIntensity) colors[3] = colors[0];
  const auto [r, g, b, a] = colors;
  const int widest = std::ranges::max(format.bits);
  if (format.has_plain_bytes())
    return (encodes_srgb ? pack_srgb : pack_bytes)(r, g, b, a, kept[0], added[0], count, texels);
  if (storage == TexelStorage::Halves) {
    pack_halves(r, g, b, a, kept, added, count, texels);
    if (widest < 16) shorten_halves(count, texels);
  } else if (widest == 32 && storage == TexelStorage::Real) {
    __builtin_memcpy(texels, r, count * sizeof(float));
  } else if (widest == 32) {
    pack_words(colors, kept, added, count, texels);
  } else {
    const size_t each = words_in_texel(storage);
    for (size_t i = 0; i < count; ++i) {
      std::array color{r[i], g[i], b[i], a[i]};
      for (size_t channel = 0; channel < 4 && storage == TexelStorage::Bytes; ++channel)
        color[channel] = cut_from_byte(color[channel], format.bits[channel]);
      const Texel words = to_words(storage, format.stored(std::bit_cast<Texel>(color)));
      std::copy_n(words.begin(), each, texels + i * each);
    }
  }
}

void unpack(TexelStorage storage, bool decodes_srgb, const uint32_t* __restrict texels, size_t count,
            const ColorRows& colors) {
  const float* linear = srgb_tables().linear.data();
  for (size_t channel = 0; channel < 4; ++channel) {
    float* __restrict out = colors[channel];
    const auto each = [&](const auto& read) {
      for (size_t i = 0; i < count; ++i) out[i] = read(i);
    };
    const auto shift = static_cast<uint32_t>(channel * (storage == TexelStorage::Bytes ? 8 : 16) % 32);
    if (storage == TexelStorage::Bytes && decodes_srgb && channel < 3) {
      each([=](size_t i) { return linear[texels[i] >> shift & 0xff]; });
    } else if (storage == TexelStorage::Bytes) {
      each([=](size_t i) { return from_byte(texels[i] >> shift & 0xff); });
    } else if (storage == TexelStorage::Halves) {
      each([=](size_t i) { return from_half(texels[2 * i + channel / 2] >> shift & 0xffff); });
    } else if (storage == TexelStorage::Words) {
      each([=](size_t i) { return __builtin_bit_cast(float, texels[4 * i + channel]); });
    } else {
      each([=](size_t i) {
        return channel == 0 ? __builtin_bit_cast(float, texels[i]) : channel == 3 ? 1.0F : 0.0F;
      });
    }
  }
}

void clamp(Row values, float low, bool to_bytes, size_t count, float* __restrict out) {
  for (size_t i = 0; i < count; ++i)
    out[i] = to_bytes ? from_byte(to_byte(values[i])) : limit(values[i], low, 1);
}

template <bool kToBytes>
void add_terms(const BlendTerm source, float source_sign, const BlendTerm destination, float destination_sign,
               size_t count, float* __restrict out) {
  // A factor of zero leaves nothing, even of an infinity.
  const auto term = [](const BlendTerm& part, size_t i) {
    const float factor = part.offset + part.scale * part.factor[i], product = part.value[i] * factor;
    return kToBytes ? rounded(product * 255) : factor == 0 ? 0 : product;
  };
  for (size_t i = 0; i < count; ++i) {
    const float sum = source_sign * term(source, i) + destination_sign * term(destination, i);
    out[i] = kToBytes ? sum * from_byte(1) : sum;
  }
}

void blend(BlendEquation equation, const BlendTerm& source, const BlendTerm& destination, bool to_bytes,
           size_t count, float* __restrict out) {
  if (equation == BlendEquation::Min || equation == BlendEquation::Max) {
    const Row a = source.value, b = destination.value;
    for (size_t i = 0; i < count; ++i)
      out[i] = (a[i] < b[i]) == (equation == BlendEquation::Min) ? a[i] : b[i];
    return;
  }
  (to_bytes ? add_terms<true> : add_terms<false>)(source, equation == BlendEquation::ReverseSubtract ? -1 : 1,
                                                  destination, equation == BlendEquation::Subtract ? -1 : 1,
                                                  count, out);
}

constexpr ColorKernels kKernels{pack, unpack, clamp, blend};

}  // namespace

const ColorKernels* color_kernel_table() { return &kKernels; }

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace glfathom::raster {

HWY_EXPORT(color_kernel_table);

const ColorKernels& color_kernels() { return *HWY_DYNAMIC_DISPATCH(color_kernel_table)(); }

}  // namespace glfathom::raster
#endif
