// Vector types and helpers for the kernels. Highway includes this once for each instruction set.
#if defined(GLFATHOM_RASTER_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GLFATHOM_RASTER_LANES_INL
#undef GLFATHOM_RASTER_LANES_INL
#else
#define GLFATHOM_RASTER_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "raster/queue/draw_plan.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// At most one row of a block.
inline constexpr hn::CappedTag<int32_t, kBlockSize> kInts;
inline constexpr hn::CappedTag<float, kBlockSize> kFloats;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(kInts));
using Ints = hn::Vec<decltype(kInts)>;
using Floats = hn::Vec<decltype(kFloats)>;
using Mask = hn::Mask<decltype(kInts)>;

HWY_INLINE Ints ints(int32_t value) { return hn::Set(kInts, value); }
HWY_INLINE Floats floats(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Ints lane_numbers() { return hn::Iota(kInts, 0); }
HWY_INLINE Ints load(const uint32_t* from) {
  return hn::LoadU(kInts, reinterpret_cast<const int32_t*>(from));
}
HWY_INLINE void store(Ints value, uint32_t* to) { hn::StoreU(value, kInts, reinterpret_cast<int32_t*>(to)); }
HWY_INLINE Ints ones_where(Mask mask) { return hn::VecFromMask(kInts, mask); }
HWY_INLINE uint32_t sum_of(Ints value) { return hn::GetLane(hn::SumOfLanes(kInts, value)); }

template <typename Tag>
HWY_INLINE uint64_t bits_of(Tag tag, hn::Mask<Tag> mask) {
  uint8_t bytes[8] = {};
  hn::StoreMaskBits(tag, mask, bytes);
  return hn::MaxLanes(tag) > 8 ? bytes[0] | bytes[1] << 8 : bytes[0];
}
HWY_INLINE uint64_t bits_of(Mask mask) { return bits_of(kInts, mask); }

template <typename Tag>
HWY_INLINE hn::Mask<Tag> mask_of(Tag tag, uint64_t bits) {
  const uint8_t bytes[8] = {static_cast<uint8_t>(bits), static_cast<uint8_t>(bits >> 8)};
  return hn::LoadMaskBits(tag, bytes);
}

#if HWY_TARGET == HWY_AVX2
// For each set of lanes to drop, the others in order. Highway's own table must be unpacked on each use.
alignas(32) inline constexpr auto kKeptLanes = [] {
  std::array<std::array<int32_t, kLanes>, 1 << kLanes> table{};
  for (int dropped = 0; dropped < 1 << kLanes; ++dropped) {
    for (int lane = 0, count = 0; lane < kLanes; ++lane) {
      if ((dropped >> lane & 1) == 0) table[dropped][count++] = lane;
    }
  }
  return table;
}();
#endif

// Packs the lanes of two vectors where `signs` is not negative, and returns how many those are.
// Each store may write a whole vector.
HWY_INLINE size_t store_pair_unless_negative(Ints signs, Ints first, uint32_t* first_out, Ints second,
                                             uint32_t* second_out) {
#if HWY_TARGET == HWY_AVX2
  const auto dropped = static_cast<unsigned>(_mm256_movemask_ps(hn::BitCast(kFloats, signs).raw));
  const auto lanes = hn::SetTableIndices(kInts, kKeptLanes[dropped].data());
  store(hn::TableLookupLanes(first, lanes), first_out);
  store(hn::TableLookupLanes(second, lanes), second_out);
  return kLanes - std::popcount(dropped);
#else
  const Mask is_kept = hn::Gt(signs, ints(-1));
  store(hn::Compress(first, is_kept), first_out);
  store(hn::Compress(second, is_kept), second_out);
  return hn::CountTrue(kInts, is_kept);
#endif
}

#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3

HWY_INLINE Floats fused(Floats a, Floats b, Floats c) { return hn::MulAdd(a, b, c); }

// Highway's own conversion spends three more instructions on values that never occur here.
HWY_INLINE Ints nearest(Floats value) { return Ints{_mm256_cvtps_epi32(value.raw)}; }

// Of a value from 0 to 2^31. The last gives INT32_MIN.
HWY_INLINE Ints truncated(Floats value) { return Ints{_mm256_cvttps_epi32(value.raw)}; }

#else

HWY_INLINE Ints truncated(Floats value) {
  const auto fits = hn::Lt(value, floats(0x1p31F));
  return hn::IfThenElse(hn::RebindMask(kInts, fits), hn::ConvertTo(kInts, hn::IfThenElseZero(fits, value)),
                        ints(INT32_MIN));
}

// a * b + c with one rounding, as the instruction gives it.
HWY_INLINE Floats fused(Floats a, Floats b, Floats c) {
  float left[kLanes], right[kLanes], sum[kLanes];
  hn::StoreU(a, kFloats, left);
  hn::StoreU(b, kFloats, right);
  hn::StoreU(c, kFloats, sum);
  for (int i = 0; i < kLanes; ++i) {
    // The product is exact. Rounding the sum twice can only go wrong half way between two floats.
    const double wide = static_cast<double>(left[i]) * right[i] + sum[i];
    const bool is_safe =
        (std::bit_cast<uint64_t>(wide) & 0x1fffffff) != 0x10000000 && !(std::abs(wide) < 1e-37);
    sum[i] = is_safe || wide == 0 ? static_cast<float>(wide) : std::fma(left[i], right[i], sum[i]);
  }
  return hn::LoadU(kFloats, sum);
}

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
// Highway's portable conversion misrounds the float just below one half.
HWY_INLINE Ints nearest(Floats value) {
  float lanes[kLanes];
  int32_t rounded[kLanes];
  hn::StoreU(value, kFloats, lanes);
  for (int i = 0; i < kLanes; ++i) rounded[i] = static_cast<int32_t>(std::lrint(lanes[i]));
  return hn::LoadU(kInts, rounded);
}
#else
HWY_INLINE Ints nearest(Floats value) { return hn::NearestInt(value); }
#endif

#endif

// Turns depths that are numbers into stored values.
class DepthEncoder {
 public:
  explicit DepthEncoder(const DepthRule& rule)
      : low_(floats(rule.low)),
        high_(floats(rule.high)),
        scale_(floats(rule.format == DepthFormat::Unorm16   ? 0xffff
                      : rule.format == DepthFormat::Unorm24 ? 0xffffff
                                                            : 0x1p31F)),
        format_(rule.format) {}

  HWY_INLINE Ints operator()(Floats depth) const {
    const Floats clamped = hn::Min(hn::Max(depth, low_), high_);
    if (HWY_LIKELY(format_ < DepthFormat::Unorm32)) return nearest(clamped * scale_);
    if (format_ == DepthFormat::Float32) return hn::BitCast(kInts, clamped);
    // As llvmpipe does it: 31 bits, doubled, with 1.0 as the exception.
    const Ints half = truncated(clamped * scale_);
    return (half + half) | hn::ShiftRight<31>(half);
  }

 private:
  Floats low_, high_, scale_;
  DepthFormat format_;
};

// Stored values take all 32 bits. In this form they compare as signed numbers.
HWY_INLINE Ints ordered(Ints stored) { return stored ^ ints(INT32_MIN); }

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
