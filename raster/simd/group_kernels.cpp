// The geometry kernels that work on a group of triangles after setup.
#include "raster/simd/geometry_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/simd/group_kernels.cpp"
#include <hwy/foreach_target.h>

#include "raster/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {
namespace {

// While they are being listed, splats carry their lane above their place.
constexpr int kLaneShift = 2 * kSplatRowShift;
constexpr uint64_t kAllLanes = (1U << kLanes) - 1;

HWY_INLINE Ints field(const TriangleGroup::Field<int32_t>& values, size_t first) {
  return hn::Load(kInts, &values[first]);
}
HWY_INLINE Floats field(const TriangleGroup::Field<float>& values, size_t first) {
  return hn::Load(kFloats, &values[first]);
}
HWY_INLINE int32_t largest(Ints value) { return hn::GetLane(hn::MaxOfLanes(kInts, value)); }

HWY_INLINE Floats driver_rows(Ints y, const PixelGrid& grid) {
  return hn::ConvertTo(kFloats, grid.is_flipped ? ints(grid.height - 1) - y : y);
}

class BoundsUnion {
 public:
  BoundsUnion() : x0_(ints(INT16_MAX)), y0_(x0_), x1_(ints(0)), y1_(x1_) {}

  HWY_INLINE void add(const TriangleGroup& group, size_t first, Mask is_used) {
    const Ints unused = ones_where(hn::Not(is_used));
    x0_ = hn::Min(x0_, hn::IfThenElse(is_used, field(group.x0, first), x0_));
    y0_ = hn::Min(y0_, hn::IfThenElse(is_used, field(group.y0, first), y0_));
    x1_ = hn::Max(x1_, field(group.x1, first) | unused);
    y1_ = hn::Max(y1_, field(group.y1, first) | unused);
  }
  HWY_INLINE Box box() const {
    return make_box(-largest(hn::Neg(x0_)), -largest(hn::Neg(y0_)), largest(x1_), largest(y1_));
  }

 private:
  Ints x0_, y0_, x1_, y1_;
};

// Walks the bounds of all lanes' triangles in step, and returns the number of splats.
HWY_INLINE size_t list_lanes(const TriangleGroup& group, size_t first, Mask is_used, const PixelGrid& grid,
                             uint32_t* HWY_RESTRICT places, float* HWY_RESTRICT depths) {
  const Ints x0 = hn::IfThenElseZero(is_used, field(group.x0, first)),
             y0 = hn::IfThenElseZero(is_used, field(group.y0, first));
  const int columns = largest(hn::IfThenElseZero(is_used, field(group.x1, first) - x0));
  const int rows = largest(hn::IfThenElseZero(is_used, field(group.y1, first) - y0));
  Ints edges[3], step_y[3];
  for (int i = 0; i < 3; ++i) {
    // An unused lane starts too far outside for any step of a small triangle to bring it in.
    edges[i] = hn::IfThenElse(is_used, hn::ShiftRight<kSubpixelBits>(field(group.value[i], first)),
                              ints(-(1 << 30)));
    step_y[i] = hn::IfThenElseZero(is_used, field(group.step_y[i], first));
  }
  const Floats first_y = driver_rows(y0, grid), next_y = floats(grid.is_flipped ? -1 : 1);
  const Floats dy = field(group.depth_dy, first), offset = field(group.depth_offset, first);
  const Ints corner = x0 | hn::ShiftLeft<kSplatRowShift>(y0) | hn::ShiftLeft<kLaneShift>(lane_numbers());
  size_t count = 0;
  for (int column = 0; column < columns; ++column) {
    const Floats x = hn::ConvertTo(kFloats, x0 + ints(column));
    const Floats along_x = fused(field(group.depth_dx, first), x, field(group.depth_origin, first));
    Ints a = edges[0], b = edges[1], c = edges[2], place = corner + ints(column);
    Floats y = first_y;
    for (int row = 0; row < rows; ++row) {
      const Ints depth = hn::BitCast(kInts, fused(dy, y, along_x) + offset);
      count += store_pair_unless_negative(a | b | c, place, places + count, depth,
                                          reinterpret_cast<uint32_t*>(depths + count));
      a = a + step_y[0];
      b = b + step_y[1];
      c = c + step_y[2];
      y = y + next_y;
      place = place + ints(1 << kSplatRowShift);
    }
    for (int i = 0; i < 3; ++i)
      edges[i] = edges[i] + hn::IfThenElseZero(is_used, field(group.step_x[i], first));
  }
  return count;
}

// A counting sort, which puts the splats in the order of their triangles.
void sort_by_lane(const uint32_t* places, const float* depths, size_t count, uint32_t* sorted_places,
                  float* sorted_depths) {
  uint32_t starts[kLanes + 1] = {};
  for (size_t i = 0; i < count; ++i) ++starts[(places[i] >> kLaneShift) + 1];
  for (int lane = 1; lane < kLanes; ++lane) starts[lane] += starts[lane - 1];
  for (size_t i = 0; i < count; ++i) {
    const uint32_t to = starts[places[i] >> kLaneShift]++;
    sorted_places[to] = places[i];
    sorted_depths[to] = depths[i];
  }
}

}  // namespace

void envelope_of(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid, Envelope& out) {
  BoundsUnion bounds;
  Floats least = floats(INFINITY), greatest = floats(-INFINITY);
  const Floats sample_reach = floats(grid.is_multisampled ? 1 : 0);
  for (size_t first = 0; first < static_cast<size_t>(std::bit_width(triangles)); first += kLanes) {
    const Mask is_used = mask_of(kInts, triangles >> first);
    bounds.add(group, first, is_used);
    // Rounding keeps depth monotonic in x and y, so its extremes are at corners of the bounds.
    const Floats dx = field(group.depth_dx, first), dy = field(group.depth_dy, first),
                 origin = field(group.depth_origin, first);
    const Floats left = fused(dx, hn::ConvertTo(kFloats, field(group.x0, first)), origin);
    const Floats right =
        fused(dx, hn::ConvertTo(kFloats, field(group.x1, first) - ints(1)) + sample_reach, origin);
    const Floats one_end = driver_rows(field(group.y0, first), grid),
                 other_end = driver_rows(field(group.y1, first) - ints(1), grid);
    const Floats low_y = hn::Min(one_end, other_end), high_y = hn::Max(one_end, other_end) + sample_reach;
    const auto rises = hn::Gt(dy, floats(0));
    const Floats offset = field(group.depth_offset, first);
    const Floats low = fused(dy, hn::IfThenElse(rises, low_y, high_y), hn::Min(left, right)) + offset;
    const Floats high = fused(dy, hn::IfThenElse(rises, high_y, low_y), hn::Max(left, right)) + offset;
    least = hn::Min(least, hn::IfThenElse(hn::RebindMask(kFloats, is_used), low, least));
    greatest = hn::Max(greatest, hn::IfThenElse(hn::RebindMask(kFloats, is_used), high, greatest));
  }
  out = {bounds.box(), hn::GetLane(hn::MinOfLanes(kFloats, least)),
         hn::GetLane(hn::MaxOfLanes(kFloats, greatest))};
}

uint32_t splats_of(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid, bool keeps_order,
                   uint32_t* places, float* depths, Box& out) {
  constexpr size_t kRoom = kLanes * (TriangleGroup::kTinySize * TriangleGroup::kTinySize + 1);
  uint32_t unsorted_places[kRoom];
  float unsorted_depths[kRoom];
  BoundsUnion bounds;
  size_t count = 0;
  for (size_t first = 0; first < TriangleGroup::kSize; first += kLanes) {
    if ((triangles >> first & kAllLanes) == 0) continue;
    const Mask is_used = mask_of(kInts, triangles >> first);
    bounds.add(group, first, is_used);
    const size_t added =
        list_lanes(group, first, is_used, grid, keeps_order ? unsorted_places : places + count,
                   keeps_order ? unsorted_depths : depths + count);
    if (keeps_order) sort_by_lane(unsorted_places, unsorted_depths, added, places + count, depths + count);
    count += added;
  }
  out = bounds.box();
  return static_cast<uint32_t>(count);
}

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace glfathom::raster {

HWY_EXPORT(envelope_of);
HWY_EXPORT(splats_of);

Envelope find_envelope(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid) {
  Envelope envelope;
  HWY_DYNAMIC_DISPATCH(envelope_of)(group, triangles, grid, envelope);
  return envelope;
}

uint32_t list_splats(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid, bool keeps_order,
                     uint32_t* places, float* depths, Box& bounds) {
  return HWY_DYNAMIC_DISPATCH(splats_of)(group, triangles, grid, keeps_order, places, depths, bounds);
}

}  // namespace glfathom::raster
#endif
