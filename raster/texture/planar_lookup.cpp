#include "raster/texture/planar_lookup.h"

#include <algorithm>
#include <bit>

#include "raster/texture/fixed_point.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/texture/planar_lookup.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, kLookupPadding> kFloat;
constexpr hn::RebindToSigned<decltype(kFloat)> kInt;
constexpr hn::RebindToUnsigned<decltype(kFloat)> kWord;
using Floats = hn::Vec<decltype(kFloat)>;
using Ints = hn::Vec<decltype(kInt)>;
using Lanes = hn::Mask<decltype(kFloat)>;

HWY_INLINE Floats all(float value) { return hn::Set(kFloat, value); }

// NaN becomes `low`.
HWY_INLINE Floats limit(Floats x, Floats low, Floats high) {
  x = hn::IfThenElse(low < x, x, low);
  return hn::IfThenElse(high < x, high, x);
}

// For values that fit an integer.
HWY_INLINE Floats round_down(Floats x) {
  const Floats whole = hn::ConvertTo(kFloat, hn::ConvertTo(kInt, x));
  return whole - hn::IfThenElseZero(x < whole, all(1));
}

// For sizes below 2^22.
HWY_INLINE Floats round_to_even(Floats x) { return (x + all(0x1.8p23F)) - all(0x1.8p23F); }

template <bool kIsFixedPoint>
HWY_INLINE Floats blend(Floats a, Floats b, Floats weight) {
  // The product is a whole number of 256ths, so half of one breaks each tie upwards.
  if (kIsFixedPoint) return a + round_to_even((b - a) * weight + all(0.5F / kWeightSteps));
  return hn::IfThenElse(weight == all(0), a, a + (b - a) * weight);
}

// Two neighbouring texels along an axis, negative for the border, and the second one's weight.
struct Span {
  Ints first, second;
  Floats weight;
};

template <bool kIsFixedPoint>
HWY_INLINE Span surround(Floats position, Ints size, Wrap wrap, Lanes linear) {
  const Floats extent = hn::ConvertTo(kFloat, size);
  if (wrap == Wrap::Repeat) {
    position = limit(position, all(-0x1p30F), all(0x1p30F));
    position -= round_down(position);
  } else {
    const float margin = wrap == Wrap::ClampToBorder ? 1 : 0;
    position = limit(position, all(-margin), all(1 + margin));
  }
  Floats x = position * extent;
  // Floats from 2^15 up have eight bits of fraction.
  if (kIsFixedPoint) x = hn::IfThenElse(linear, (x + all(0x1p15F)) - all(0x1p15F), x);
  x -= hn::IfThenElseZero(linear, all(0.5F));
  Floats first = round_down(x);
  const Floats weight = hn::IfThenElseZero(linear, x - first), last = extent - all(1);
  if (wrap != Wrap::ClampToBorder) first = hn::Min(first, last);
  const auto place = [&](Floats i) {
    if (wrap == Wrap::ClampToEdge) return limit(i, all(0), last);
    if (wrap == Wrap::Repeat) return hn::IfThenElse(i < all(0), last, hn::IfThenZeroElse(last < i, i));
    return hn::IfThenElse(last < i, all(-1), i);
  };
  return {hn::ConvertTo(kInt, place(first)), hn::ConvertTo(kInt, place(first + all(1))), weight};
}

template <bool kIsFixedPoint>
class PlanarSampler {
 public:
  PlanarSampler(const Texture& texture, bool has_gradients, int channel, const LookupRows& rows)
      : state_(texture.sampler()),
        levels_(texture.levels()),
        rows_(rows),
        has_gradients_(has_gradients),
        channel_(channel) {}

  HWY_INLINE Floats sample(size_t lane) {
    lane_ = lane;
    const bool has_levels = state_.mipmap_filter != MipmapFilter::None;
    const Floats lod = has_levels || state_.min_filter != state_.mag_filter ? level_of_detail() : all(0);
    const Floats filter = hn::IfThenElse(all(0) < lod, all(state_.min_filter == Filter::Linear ? 1 : 0),
                                         all(state_.mag_filter == Filter::Linear ? 1 : 0));
    const Floats last = all(has_levels ? static_cast<float>(levels_.size() - 1) : 0);
    Floats level = limit(lod, all(0), last);
    if (state_.mipmap_filter == MipmapFilter::Nearest) level = round_down(level + all(0.5F));
    const Floats lower = round_down(level);
    Floats result = filtered(hn::ConvertTo(kInt, lower), filter == all(1));
    if (!hn::AllTrue(kFloat, level == lower)) {
      Floats weight = level - lower;
      if (kIsFixedPoint) weight = round_down(weight * all(kWeightSteps)) * all(1 / kWeightSteps);
      const Floats next = filtered(hn::ConvertTo(kInt, hn::Min(lower + all(1), last)), filter == all(1));
      result = blend<kIsFixedPoint>(result, next, weight);
    }
    return kIsFixedPoint ? result * all(from_byte(1)) : result;
  }

 private:
  HWY_INLINE Floats argument(int index) const {
    return hn::BitCast(kFloat, hn::LoadU(kWord, rows_[index] + lane_));
  }

  HWY_INLINE Floats squared_step(int gradient) const {
    const Floats s = argument(gradient) * all(static_cast<float>(levels_[0]->width));
    const Floats t = argument(gradient + 1) * all(static_cast<float>(levels_[0]->height));
    return s * s + t * t;
  }

  HWY_INLINE Floats level_of_detail() const {
    const auto bias = [](Floats value) { return limit(value, all(-kMaxLodBias), all(kMaxLodBias)); };
    Floats lod = argument(kLod) + bias(all(state_.lod_bias));
    if (has_gradients_) {
      const Floats step = limit(squared_step(kGradientX), squared_step(kGradientY), all(0x1p100F));
      // A float's bits are its logarithm, taken as linear between powers of two.
      const Ints bits = hn::BitCast(kInt, limit(step, all(0), all(0x1p100F))) - hn::BitCast(kInt, all(1));
      lod = hn::ConvertTo(kFloat, bits) * all(0x1p-24F) + bias(argument(kLod) + all(state_.lod_bias));
    }
    return limit(lod, all(state_.min_lod), all(state_.max_lod));
  }

  HWY_NOINLINE Floats filtered(Ints level, Lanes linear) const {
    const Ints one = hn::Set(kInt, 1);
    const Ints width = hn::Max(hn::Set(kInt, levels_[0]->width) >> level, one);
    const Ints height = hn::Max(hn::Set(kInt, levels_[0]->height) >> level, one);
    const Span x = surround<kIsFixedPoint>(argument(kCoordinate), width, state_.wrap[0], linear);
    const Span y = surround<kIsFixedPoint>(argument(kCoordinate + 1), height, state_.wrap[1], linear);

    HWY_ALIGN int32_t levels[kLookupPadding], indices[4][kLookupPadding];
    HWY_ALIGN uint32_t texels[4][kLookupPadding];
    hn::Store(level, kInt, levels);
    Ints outside[4];
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; ++corner) {
      const Ints column = corner % 2 == 0 ? x.first : x.second, row = corner < 2 ? y.first : y.second;
      outside[corner] = hn::BroadcastSignBit(column | row);
      hn::Store(hn::AndNot(outside[corner], row * width + column), kInt, indices[corner]);
    }
    for (size_t i = 0; i < hn::Lanes(kFloat); ++i) {
      const Texel* image = levels_[levels[i]]->texels.data();
#pragma GCC unroll 4
      for (int corner = 0; corner < 4; ++corner) texels[corner][i] = image[indices[corner][i]][channel_];
    }
    const auto texel = [&](int corner) {
      const Floats inside = hn::BitCast(kFloat, hn::Load(kWord, texels[corner]));
      if (kIsFixedPoint) return round_to_even(inside * all(kByteSteps));  // its wrap modes have no border
      return hn::IfThenElse(hn::RebindMask(kFloat, hn::MaskFromVec(outside[corner])),
                            all(std::bit_cast<float>(state_.border[channel_])), inside);
    };
    return blend<kIsFixedPoint>(blend<kIsFixedPoint>(texel(0), texel(1), x.weight),
                                blend<kIsFixedPoint>(texel(2), texel(3), x.weight), y.weight);
  }

  const SamplerState& state_;
  const Texture::Levels& levels_;
  const LookupRows& rows_;
  bool has_gradients_;
  int channel_;
  size_t lane_ = 0;
};

template <bool kIsFixedPoint>
void sample_lanes(PlanarSampler<kIsFixedPoint> sampler, std::span<uint32_t> results) {
  for (size_t lane = 0; lane < results.size(); lane += hn::Lanes(kFloat)) {
    HWY_ALIGN uint32_t values[kLookupPadding];
    const auto sampled = hn::BitCast(kWord, sampler.sample(lane));
    const bool is_whole = lane + hn::Lanes(kFloat) <= results.size();
    hn::StoreU(sampled, kWord, is_whole ? &results[lane] : values);
    if (!is_whole) std::copy_n(values, results.size() - lane, &results[lane]);
  }
}

void sample_planar(const Texture& texture, bool has_gradients, int channel, const LookupRows& rows,
                   std::span<uint32_t> results) {
  if (filters_in_fixed_point(texture))
    return sample_lanes<true>({texture, has_gradients, channel, rows}, results);
  sample_lanes<false>({texture, has_gradients, channel, rows}, results);
}

}  // namespace
}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace glfathom::raster {

HWY_EXPORT(sample_planar);

bool look_up_planar(const Texture& texture, Lookup lookup, int channel, const LookupRows& rows,
                    std::span<uint32_t> results) {
  const auto is_plain = [](Wrap wrap) { return wrap != Wrap::MirroredRepeat && wrap <= Wrap::Clamp; };
  const auto& wrap = texture.sampler().wrap;
  const TextureImage& base = *texture.levels()[0];
  constexpr int kLargestSide = 1 << 15;  // so that an index fits 32 bits
  // An offset is a constant, so the first lane speaks for all.
  if (lookup.target != TextureTarget::Texture2D || lookup.kind > LookupKind::Gradient ||
      lookup.comparison != Comparison::None || texture.kind() == TexelKind::Integer || !is_plain(wrap[0]) ||
      !is_plain(wrap[1]) || std::max(base.width, base.height) > kLargestSide || results.empty() ||
      (rows[kOffset][0] | rows[kOffset + 1][0]) != 0) {
    return false;
  }
  HWY_DYNAMIC_DISPATCH(sample_planar)(texture, lookup.kind == LookupKind::Gradient, channel, rows, results);
  return true;
}

}  // namespace glfathom::raster
#endif
