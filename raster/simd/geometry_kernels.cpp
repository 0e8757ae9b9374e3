#include "raster/simd/geometry_kernels.h"

#include "raster/geometry/polygons.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/simd/geometry_kernels.cpp"
#include <hwy/foreach_target.h>

#include "raster/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {
namespace {

// Within this many subpixels across, edge values fit 32 bits.
constexpr int kLargestExtent = 120 * kSubpixels;

HWY_INLINE Mask as_int_mask(hn::Mask<decltype(kFloats)> mask) { return hn::RebindMask(kInts, mask); }
HWY_INLINE Ints code_where(hn::Mask<decltype(kFloats)> mask, uint32_t code) {
  return hn::IfThenElseZero(as_int_mask(mask), ints(static_cast<int32_t>(code)));
}
HWY_INLINE Mask everywhere_if(bool condition) { return hn::MaskFromVec(ints(condition ? -1 : 0)); }
HWY_INLINE Ints min_of(Ints a, Ints b, Ints c) { return hn::Min(a, hn::Min(b, c)); }
HWY_INLINE Ints max_of(Ints a, Ints b, Ints c) { return hn::Max(a, hn::Max(b, c)); }
HWY_INLINE Ints as_ints(Floats value) { return hn::BitCast(kInts, value); }

// One corner of several triangles.
struct Corners {
  Floats x, y, z;
  Ints outcode, fixed_x, fixed_y;
};

HWY_INLINE Corners load_corners(const WindowVertex* vertices, const PixelGrid& grid) {
  Corners corners;
  Floats outcode;
  hn::LoadInterleaved4(kFloats, reinterpret_cast<const float*>(vertices), corners.x, corners.y, corners.z,
                       outcode);
  corners.outcode = as_ints(outcode);
  // Vertices that need clipping may lie anywhere, and their lanes are not used.
  const auto is_placed = hn::RebindMask(kFloats, hn::Eq(corners.outcode & ints(0xffff), ints(0)));
  corners.fixed_x = nearest(hn::IfThenElseZero(is_placed, (corners.x - floats(0.5F)) * floats(kSubpixels)));
  corners.fixed_y = nearest(hn::IfThenElseZero(is_placed, (corners.y - floats(0.5F)) * floats(kSubpixels)));
  if (grid.is_flipped) corners.fixed_y = ints((grid.height - 1) * kSubpixels) - corners.fixed_y;
  return corners;
}

HWY_INLINE void swap_where(Mask mask, Corners& a, Corners& b) {
  const auto where = hn::RebindMask(kFloats, mask);
  const Corners old = a;
  a.x = hn::IfThenElse(where, b.x, a.x);
  a.y = hn::IfThenElse(where, b.y, a.y);
  a.z = hn::IfThenElse(where, b.z, a.z);
  b.x = hn::IfThenElse(where, old.x, b.x);
  b.y = hn::IfThenElse(where, old.y, b.y);
  b.z = hn::IfThenElse(where, old.z, b.z);
}

struct Planes {
  Floats origin, dx, dy;
};

HWY_INLINE Planes fit_depth(const Corners& a, const Corners& b, const Corners& c, float centre) {
  const Floats dx_ab = a.x - b.x, dy_ab = a.y - b.y, dx_ca = c.x - a.x, dy_ca = c.y - a.y;
  const Floats inverse_area = floats(1) / (dx_ab * dy_ca - dy_ab * dx_ca);
  const Floats ab = a.z - b.z, ca = c.z - a.z;
  const Floats dx = ab * (dy_ca * inverse_area) - ca * (dy_ab * inverse_area);
  const Floats dy = ca * (dx_ab * inverse_area) - ab * (dx_ca * inverse_area);
  return {a.z - (dx * (a.x - floats(centre)) + dy * (a.y - floats(centre))), dx, dy};
}

struct Edges {
  Ints step_x, step_y, value;
};

// `reversed` has all ones in the lanes whose corners run clockwise.
HWY_INLINE Edges make_edge(const Corners& from, const Corners& to, Ints reversed, Ints x, Ints y,
                           bool top_owns) {
  const Ints step_x = ((from.fixed_y - to.fixed_y) ^ reversed) - reversed;
  const Ints step_y = ((to.fixed_x - from.fixed_x) ^ reversed) - reversed;
  const Ints upward = ones_where(top_owns ? hn::Lt(step_y, ints(0)) : hn::Gt(step_y, ints(0)));
  const Ints disowns = ones_where(hn::Lt(step_x - upward, ints(1)));
  return {step_x, step_y, step_x * (x - from.fixed_x) + step_y * (y - from.fixed_y) + disowns};
}

HWY_INLINE Ints pixel_from(Ints position, int shift) {
  return hn::ShiftRight<kSubpixelBits>(position + ints(shift + kSubpixels - 1));
}

HWY_INLINE void set_up_lanes(const SetupRules& rules, Corners a, Corners b, Corners c, size_t first,
                             TriangleGroup& out) {
  const Mask is_beside = hn::Ne(a.outcode & b.outcode & c.outcode & ints(kSideCodes), ints(0));
  const Ints low_x = min_of(a.fixed_x, b.fixed_x, c.fixed_x),
             high_x = max_of(a.fixed_x, b.fixed_x, c.fixed_x);
  const Ints low_y = min_of(a.fixed_y, b.fixed_y, c.fixed_y),
             high_y = max_of(a.fixed_y, b.fixed_y, c.fixed_y);
  const Mask is_small = hn::And(hn::Eq(a.outcode | b.outcode | c.outcode, ints(0)),
                                hn::Lt(hn::Max(high_x - low_x, high_y - low_y), ints(kLargestExtent)));
  const Ints area =
      (b.fixed_x - a.fixed_x) * (c.fixed_y - a.fixed_y) - (c.fixed_x - a.fixed_x) * (b.fixed_y - a.fixed_y);
  const Mask is_clockwise = hn::Lt(area, ints(0)), has_area = hn::And(is_small, hn::Ne(area, ints(0)));
  const Mask is_front = hn::Xor(is_clockwise, everywhere_if(rules.front_is_counter_clockwise));
  const Mask is_culled = hn::Or(hn::And(is_front, everywhere_if(rules.cull_front)),
                                hn::AndNot(is_front, everywhere_if(rules.cull_back)));
  const Ints fate = hn::IfThenElseZero(has_area, hn::IfThenElse(is_culled, ints(kCulled), ints(kDrawn)));
  hn::StoreU(hn::IfThenElse(is_beside, ints(kOutsideView), fate), kInts, &out.fates[first]);
  out.deferred |= bits_of(hn::Not(hn::Or(is_small, is_beside))) << first;

  const Box& limits = rules.limits;
  const bool top_owns = rules.grid.top_edge_owns;
  const int reach = rules.grid.is_multisampled ? kSubpixels / 2 : 0, shift_y = top_owns ? 1 : 0;
  const Ints left = pixel_from(low_x, -reach), right = pixel_from(high_x, reach);
  const Ints bottom = pixel_from(low_y, shift_y - reach), top = pixel_from(high_y, shift_y + reach);
  const Ints x0 = hn::Max(left, ints(limits.x0)), x1 = hn::Min(right, ints(limits.x1));
  const Ints y0 = hn::Max(bottom, ints(limits.y0)), y1 = hn::Min(top, ints(limits.y1));
  const Mask is_drawn = hn::And(hn::AndNot(is_culled, has_area), hn::And(hn::Lt(x0, x1), hn::Lt(y0, y1)));
  if (hn::AllFalse(kInts, is_drawn)) return;

  const Ints reversed = ones_where(is_clockwise);
  const Ints x = hn::ShiftLeft<kSubpixelBits>(x0), y = hn::ShiftLeft<kSubpixelBits>(y0);
  const Edges edges[] = {make_edge(a, b, reversed, x, y, top_owns), make_edge(b, c, reversed, x, y, top_owns),
                         make_edge(c, a, reversed, x, y, top_owns)};
  const auto keep = [first](Ints value, TriangleGroup::Field<int32_t>& field)
                        HWY_ATTR { hn::Store(value, kInts, &field[first]); };
  for (int i = 0; i < 3; ++i) {
    keep(edges[i].step_x, out.step_x[i]);
    keep(edges[i].step_y, out.step_y[i]);
    keep(edges[i].value, out.value[i]);
  }
  keep(x0, out.x0);
  keep(y0, out.y0);
  keep(x1, out.x1);
  keep(y1, out.y1);
  const Mask is_tiny = hn::And(hn::Eq((x1 ^ right) | (y1 ^ top), ints(0)),
                               hn::Lt(hn::Max(x1 - x0, y1 - y0), ints(TriangleGroup::kTinySize + 1)));
  out.tiny |= bits_of(is_tiny) << first;
  out.back_facing |= bits_of(hn::Not(is_front)) << first;

  const Mask is_swapped = hn::Xor(is_clockwise, everywhere_if(!rules.grid.is_flipped));
  if (rules.provoking_vertex_first) {
    swap_where(is_swapped, b, c);
  } else {
    swap_where(is_swapped, a, b);
  }
  const Planes depth = fit_depth(a, b, c, rules.grid.plane_centre());
  const Mask is_moderate = as_int_mask(
      hn::Lt(hn::Abs(depth.origin) + hn::Abs(depth.dx) + hn::Abs(depth.dy), floats(kLargestPlaneTerm)));
  out.ready |= bits_of(hn::And(is_drawn, is_moderate)) << first;
  out.deferred |= bits_of(hn::AndNot(is_moderate, is_drawn)) << first;

  hn::Store(depth.origin, kFloats, &out.depth_origin[first]);
  hn::Store(depth.dx, kFloats, &out.depth_dx[first]);
  hn::Store(depth.dy, kFloats, &out.depth_dy[first]);
  hn::Store(floats(0), kFloats, &out.depth_offset[first]);
}

}  // namespace

void rebase(uint32_t* indices, size_t count, uint32_t* range) {
  const hn::RebindToUnsigned<decltype(kInts)> tag;
  const size_t whole = count / kLanes * kLanes;
  auto lows = hn::Set(tag, indices[0]), highs = lows;
  for (size_t i = 0; i < whole; i += kLanes) {
    lows = hn::Min(lows, hn::LoadU(tag, indices + i));
    highs = hn::Max(highs, hn::LoadU(tag, indices + i));
  }
  uint32_t low = hn::GetLane(hn::MinOfLanes(tag, lows)), high = hn::GetLane(hn::MaxOfLanes(tag, highs));
  for (size_t i = whole; i < count; ++i) {
    low = std::min(low, indices[i]);
    high = std::max(high, indices[i]);
  }
  for (size_t i = 0; i < whole; i += kLanes)
    hn::StoreU(hn::LoadU(tag, indices + i) - hn::Set(tag, low), tag, indices + i);
  for (size_t i = whole; i < count; ++i) indices[i] -= low;
  range[0] = low;
  range[1] = high;
}

void project(const Projection& projection, Rows<const float> clip, size_t count, WindowVertex* out) {
  const Projection view = projection;
  for (size_t i = 0; i < count; i += kLanes) {
    const Floats x = hn::LoadU(kFloats, clip[0] + i), y = hn::LoadU(kFloats, clip[1] + i);
    const Floats z = hn::LoadU(kFloats, clip[2] + i), w = hn::LoadU(kFloats, clip[3] + i);
    const Floats minus_w = hn::Neg(w), inverse_w = floats(1) / w;
    Ints code = code_where(hn::Gt(x, w), 1) | code_where(hn::Lt(x, minus_w), 2) |
                code_where(hn::Gt(y, w), 4) | code_where(hn::Lt(y, minus_w), 8);
    if (view.clips_depth) {
      code = code | code_where(hn::Lt(z, view.depth_zero_to_one ? floats(0) : minus_w), kNearCode) |
             code_where(hn::Gt(z, w), kFarCode);
    }
    const Floats window_x = fused(x * inverse_w, floats(view.scale[0]), floats(view.translate[0]));
    const Floats window_y = fused(y * inverse_w, floats(view.scale[1]), floats(view.translate[1]));
    const Floats window_z = fused(z * inverse_w, floats(view.scale[2]), floats(view.translate[2]));
    const Mask is_finite = as_int_mask(hn::IsFinite(window_x + window_y + window_z));
    const Mask is_kept = hn::Eq(code, ints(0));
    const Mask has_nan =
        as_int_mask(hn::Or(hn::Or(hn::IsNaN(x), hn::IsNaN(y)), hn::Or(hn::IsNaN(z), hn::IsNaN(w))));
    code = code | hn::IfThenElseZero(hn::Or(has_nan, hn::AndNot(is_finite, is_kept)), ints(kUnplaceableCode));
    hn::StoreInterleaved4(window_x, window_y, window_z, hn::BitCast(kFloats, code), kFloats,
                          reinterpret_cast<float*>(out + i));
  }
}

void set_up(const SetupRules& given, const WindowVertex* vertices, const uint32_t* corners, size_t count,
            TriangleGroup& out) {
  const SetupRules rules = given;
  // Copying whole vertices and transposing them is quicker than gathering each field.
  std::array<std::array<WindowVertex, TriangleGroup::kSize>, 3> staged;
  for (size_t i = 0; i < count; ++i) {
    staged[0][i] = vertices[corners[3 * i]];
    staged[1][i] = vertices[corners[3 * i + 1]];
    staged[2][i] = vertices[corners[3 * i + 2]];
  }
  for (size_t i = count; i % kLanes != 0; ++i) staged[0][i] = staged[1][i] = staged[2][i] = {};
  out.ready = out.tiny = out.deferred = out.back_facing = 0;
  for (size_t i = 0; i < count; i += kLanes) {
    set_up_lanes(rules, load_corners(&staged[0][i], rules.grid), load_corners(&staged[1][i], rules.grid),
                 load_corners(&staged[2][i], rules.grid), i, out);
  }
  out.tiny &= out.ready;
}

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace glfathom::raster {

HWY_EXPORT(rebase);
HWY_EXPORT(project);
HWY_EXPORT(set_up);

std::array<uint32_t, 2> rebase_indices(std::span<uint32_t> indices) {
  std::array<uint32_t, 2> range{};
  HWY_DYNAMIC_DISPATCH(rebase)(indices.data(), indices.size(), range.data());
  return range;
}

void project_vertices(const Projection& projection, Rows<const float> clip, size_t count, WindowVertex* out) {
  HWY_DYNAMIC_DISPATCH(project)(projection, clip, count, out);
}

void set_up_triangles(const SetupRules& rules, const WindowVertex* vertices, const uint32_t* corners,
                      size_t count, TriangleGroup& out) {
  HWY_DYNAMIC_DISPATCH(set_up)(rules, vertices, corners, count, out);
}

}  // namespace glfathom::raster
#endif
