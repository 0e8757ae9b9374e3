// The three forms in which texels are filtered. Each reads a stored texel as a Value, blends two of them, and
// gives a channel's bits. Highway includes this once for each instruction set.
#if defined(GLFATHOM_RASTER_TEXEL_READERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GLFATHOM_RASTER_TEXEL_READERS_INL
#undef GLFATHOM_RASTER_TEXEL_READERS_INL
#else
#define GLFATHOM_RASTER_TEXEL_READERS_INL
#endif

#include <hwy/highway.h>

#include "raster/texture/conversions.h"
#include "raster/texture/texture.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {

// llvmpipe filters textures of up to 8 bits a channel in fixed point: weights in 256ths, and each blend
// rounded to a whole step of 255. An alpha test sees the difference along every edge.
struct FixedPointReader {
  using Value = uint32_t;

  HWY_INLINE static Value read(const uint32_t* words, int32_t index) { return words[index]; }
  HWY_INLINE static uint32_t channel(Value value, int which) {
    return __builtin_bit_cast(uint32_t, from_byte(value >> 8 * which & 0xff));
  }

  // Two channels at once, each in 16 bits: a * (256 - w) + b * w + 128 cannot carry into the other.
  HWY_INLINE static Value blend(Value a, Value b, float weight) {
    constexpr uint32_t kEven = 0x00ff00ff, kHalves = 0x00800080;
    const auto steps = static_cast<uint32_t>(static_cast<int32_t>(weight * 256));
    const auto pair = [steps](uint32_t from, uint32_t to) {
      return (from << 8) + (to - from) * steps + kHalves;
    };
    return (pair(a & kEven, b & kEven) >> 8 & kEven) | (pair(a >> 8 & kEven, b >> 8 & kEven) & ~kEven);
  }
};

// For depth, and for a texture of one float.
struct RedReader {
  using Value = float;

  HWY_INLINE Value read(const uint32_t* words, int32_t index) const {
    return __builtin_bit_cast(float, words[index * stride]);
  }
  HWY_INLINE static Value from_texel(const Texel& texel) { return __builtin_bit_cast(float, texel[0]); }
  HWY_INLINE static uint32_t channel(Value value, int which) {
    return __builtin_bit_cast(uint32_t, which == 0 ? value : which == 3 ? 1.0F : 0.0F);
  }
  HWY_INLINE static Value blend(Value a, Value b, float weight) {
    const float mixed = a + (b - a) * weight;
    return weight == 0 ? a : mixed;
  }

  ptrdiff_t stride = 1;
};

using Color = float __attribute__((vector_size(16)));

template <TexelStorage kStorage, bool kIsSrgb = false>
struct ColorReader {
  using Value = Color;

  HWY_INLINE Value read(const uint32_t* words, int32_t index) const {
    const uint32_t* texel = words + static_cast<size_t>(index) * words_in_texel(kStorage);
    if constexpr (kIsSrgb) {
      return Color{linear[*texel & 0xff], linear[*texel >> 8 & 0xff], linear[*texel >> 16 & 0xff],
                   from_byte(*texel >> 24)};
    } else if constexpr (kStorage == TexelStorage::Bytes) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
      return _mm_cvtepi32_ps(_mm_cvtepu8_epi32(_mm_cvtsi32_si128(static_cast<int>(*texel)))) * from_byte(1);
#else
      return Color{from_byte(*texel & 0xff), from_byte(*texel >> 8 & 0xff), from_byte(*texel >> 16 & 0xff),
                   from_byte(*texel >> 24)};
#endif
    } else if constexpr (kStorage == TexelStorage::Halves) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
      return _mm_cvtph_ps(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(texel)));
#else
      return Color{from_half(texel[0] & 0xffff), from_half(texel[0] >> 16), from_half(texel[1] & 0xffff),
                   from_half(texel[1] >> 16)};
#endif
    } else {
      Color color;
      __builtin_memcpy(&color, texel, sizeof color);
      return color;
    }
  }

  HWY_INLINE static Value from_texel(const Texel& texel) { return __builtin_bit_cast(Color, texel); }
  HWY_INLINE static uint32_t channel(const Value& value, int which) {
    uint32_t bits = 0;
    __builtin_memcpy(&bits, reinterpret_cast<const char*>(&value) + which * sizeof bits, sizeof bits);
    return bits;
  }
  HWY_INLINE static Value blend(Value a, Value b, float weight) {
    const Color weights{weight, weight, weight, weight};
    return weights == 0 ? a : a + (b - a) * weights;
  }

  const float* linear = kIsSrgb ? srgb_tables().linear.data() : nullptr;
};

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
