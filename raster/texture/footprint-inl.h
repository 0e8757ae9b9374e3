// From a lookup's coordinates to the texels under them. Each step is a plain loop over a chunk of lanes,
// which the compiler turns into SIMD code. Highway includes this once for each instruction set.
#if defined(GLFATHOM_RASTER_FOOTPRINT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GLFATHOM_RASTER_FOOTPRINT_INL
#undef GLFATHOM_RASTER_FOOTPRINT_INL
#else
#define GLFATHOM_RASTER_FOOTPRINT_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cmath>

#include "raster/texture/conversions.h"
#include "raster/texture/cube.h"
#include "raster/texture/lookup.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {

inline constexpr size_t kChunkSize = 64;

template <typename T>
struct alignas(64) Lanes {
  T values[kChunkSize];
  HWY_INLINE T& operator[](size_t lane) { return values[lane]; }
  HWY_INLINE const T& operator[](size_t lane) const { return values[lane]; }
};

// Indices that stand for the border colour, and for the texel that is missing at a cube's corner.
inline constexpr int32_t kBorder = -1, kCubeCorner = -2;

// The two texels that surround a coordinate along one axis, and the second one's weight.
struct Spans {
  Lanes<int32_t> first, second;
  Lanes<float> weight;
};

// Exact at powers of two and linear between them, which GL allows and llvmpipe does.
HWY_INLINE float rough_log2(float x) {
  return static_cast<float>(__builtin_bit_cast(int32_t, limit(x, 0, 0x1p100F)) - 0x3f800000) * 0x1p-23F;
}

class Footprints {
 public:
  Footprints(const Texture& texture, Lookup lookup, const LookupBatch& batch, bool is_fixed_point)
      : state(texture.sampler()),
        base(*texture.levels()[0]),
        axes(filtered_axes(lookup.target)),
        is_seamless(is_cube(lookup.target) && state.seamless_cube),
        is_anisotropic(state.max_anisotropy > 1 && axes == 2 && lookup.kind != LookupKind::Gather &&
                       lookup.target != TextureTarget::Rectangle && texture.kind() != TexelKind::Integer),
        last_level(state.mipmap_filter == MipmapFilter::None ? 0
                                                             : static_cast<int>(texture.levels().size()) - 1),
        wraps(state.wrap),
        batch_(batch),
        lookup_(lookup),
        is_fixed_point_(is_fixed_point) {
    // llvmpipe ignores the wrap modes of any cube map.
    if (is_cube(lookup.target)) wraps.fill(Wrap::ClampToEdge);
  }

  // Takes the lanes from `first` on. False when none of them is wanted.
  bool start(size_t first) {
    first_ = first;
    used = std::min(kChunkSize, batch_.count - first);
    count = (used + kLookupPadding - 1) & ~(kLookupPadding - 1);
    uint32_t wanted = 0, offsets = 0;
    for (size_t i = 0; i < used; ++i) {
      wanted |= words(kWanted)[i];
      offsets |= words(kOffset)[i] | words(kOffset + 1)[i] | words(kOffset + 2)[i];
    }
    if (wanted == 0) return false;
    has_offsets_ = offsets != 0;
    locate();
    choose_levels();
    return true;
  }

  HWY_INLINE const uint32_t* words(int argument) const { return batch_.rows[argument] + first_; }
  HWY_INLINE float real(int argument, size_t lane) const {
    return __builtin_bit_cast(float, words(argument)[lane]);
  }

  // Finds the texels in `level`, for the axes that are filtered.
  void surround() {
    const int32_t sizes[] = {base.width, base.height, base.depth};
    for (int axis = 0; axis < 3; ++axis) {
      const int32_t size = sizes[axis];
      if (axis >= axes) {
        for (size_t i = 0; i < count; ++i) extent[axis][i] = size;
        continue;
      }
      for (size_t i = 0; i < count; ++i) extent[axis][i] = size >> level[i] > 1 ? size >> level[i] : 1;
      surround(axis);
    }
    if (axes > 1) return;
    spans[1].first = spans[1].second = layer;
    for (size_t i = 0; i < count; ++i) spans[1].weight[i] = 0;
  }

  // Fills `corners` with indices into `level`: one for the nearest texel, or four, x running fastest.
  void index_corners(const Lanes<int32_t>& slice) {
    const int32_t slices = axes == 1 ? 0 : -1;
    Lanes<int32_t> row;
    for (int corner = 0; corner < (any_linear ? 4 : 1); ++corner) {
      const Lanes<int32_t>& x = corner % 2 == 0 ? spans[0].first : spans[0].second;
      const Lanes<int32_t>& y = corner < 2 ? spans[1].first : spans[1].second;
      if (corner % 2 == 0) {
        for (size_t i = 0; i < count; ++i)
          row[i] = ((slice[i] & slices) * extent[1][i] + y[i]) * extent[0][i];
      }
      for (size_t i = 0; i < count; ++i)
        corners[corner][i] = (row[i] + x[i]) | (x[i] | y[i] | slice[i]) >> 31;
    }
    if (is_seamless && any_linear) cross_cube_edges();
  }

  const SamplerState& state;
  const TextureImage& base;
  const int axes;
  const bool is_seamless, is_anisotropic;
  const int last_level;
  std::array<Wrap, 3> wraps;

  size_t used = 0, count = 0;  // the lanes that matter, and those that are computed
  Lanes<float> position[3];
  Lanes<int32_t> layer;     // of a cube, layer * 6 + face
  Lanes<float> step[2][3];  // in texels of the base level, for one pixel along x and along y
  Lanes<float> unclamped_lod, level_weight;
  Lanes<int32_t> level, is_linear;
  bool any_linear = false, blends_levels = false;
  Lanes<int32_t> extent[3];
  Spans spans[3];
  Lanes<int32_t> corners[4];

 private:
  bool needs_lod() const {
    return lookup_.kind == LookupKind::QueryLod ||
           (lookup_.kind != LookupKind::Gather && (last_level > 0 || state.min_filter != state.mag_filter));
  }

  void locate() {
    const int directions = direction_count(lookup_.target);
    for (int axis = 0; axis < directions; ++axis)
      __builtin_memcpy(&position[axis], words(kCoordinate + axis), count * 4);
    const bool has_steps = lookup_.kind != LookupKind::Lod ? needs_lod() || is_anisotropic : is_anisotropic;
    for (int along = 0; along < 2 && has_steps; ++along) {
      for (int axis = 0; axis < directions; ++axis) find_step(along, axis);
    }
    if (is_layered(lookup_.target)) {
      const int layers = axes == 1 ? base.height : base.depth / (is_cube(lookup_.target) ? 6 : 1);
      const auto last = static_cast<float>(layers - 1);
      for (size_t i = 0; i < count; ++i)
        layer[i] = static_cast<int32_t>(limit(real(kCoordinate + directions, i) + 0.5F, 0, last));
    } else {
      for (size_t i = 0; i < count; ++i) layer[i] = 0;
    }
    if (is_cube(lookup_.target)) project_onto_cube(has_steps);
    const int sizes[] = {base.width, base.height, base.depth};
    for (int axis = 0; axis < axes && has_steps && lookup_.target != TextureTarget::Rectangle; ++axis) {
      const auto size = static_cast<float>(sizes[axis]);
      for (size_t i = 0; i < count; ++i) {
        step[0][axis][i] *= size;
        step[1][axis][i] *= size;
      }
    }
  }

  // llvmpipe's anisotropic filter spans the pixel even when the shader names the level.
  void find_step(int along, int axis) {
    Lanes<float>& out = step[along][axis];
    if (lookup_.kind != LookupKind::Lod)
      return static_cast<void>(
          __builtin_memcpy(&out, words((along == 0 ? kGradientX : kGradientY) + axis), count * 4));
    for (size_t i = 0; i < count; ++i)
      out[i] = batch_.is_in_quads ? position[axis][(i & ~3U) + 1 + along] - position[axis][i & ~3U] : 0;
  }

  // GL 4.6, table 8.19. Ties go to z, then y.
  void project_onto_cube(bool has_steps) {
    Lanes<int32_t> major;
    Lanes<float> sign;
    for (size_t i = 0; i < count; ++i) {
      const float x = __builtin_fabsf(position[0][i]), y = __builtin_fabsf(position[1][i]),
                  z = __builtin_fabsf(position[2][i]);
      const bool is_z = (z >= x) & (z >= y), is_y = y >= x;
      const float along_x = position[0][i], along_y = position[1][i], along_z = position[2][i];
      const float along = is_z ? along_z : is_y ? along_y : along_x;
      major[i] = is_z ? 2 : is_y ? 1 : 0;
      sign[i] = along < 0 ? -1 : 1;
      layer[i] = layer[i] * 6 + major[i] * 2 + (along < 0 ? 1 : 0);
    }
    turn_to_face(position, major, sign);
    for (int along = 0; along < 2 && has_steps; ++along) {
      Lanes<float>* change = step[along];
      turn_to_face(change, major, sign);
      for (int axis = 0; axis < 2; ++axis) {
        for (size_t i = 0; i < count; ++i)
          change[axis][i] =
              (change[axis][i] - position[axis][i] * change[2][i] / position[2][i]) / position[2][i] * 0.5F;
      }
    }
    for (int axis = 0; axis < 2; ++axis) {
      for (size_t i = 0; i < count; ++i) position[axis][i] = position[axis][i] / position[2][i] * 0.5F + 0.5F;
    }
  }

  // Afterwards the vector is (along s, along t, out of the face).
  HWY_INLINE void turn_to_face(Lanes<float>* vector, const Lanes<int32_t>& major,
                               const Lanes<float>& sign) const {
    for (size_t i = 0; i < count; ++i) {
      const float x = vector[0][i], y = vector[1][i], z = vector[2][i], signed_x = sign[i] * x,
                  signed_y = sign[i] * y, signed_z = sign[i] * z;
      vector[0][i] = major[i] == 2 ? signed_x : major[i] == 1 ? x : -signed_z;
      vector[1][i] = major[i] == 1 ? signed_z : -y;
      vector[2][i] = major[i] == 2 ? signed_z : major[i] == 1 ? signed_y : signed_x;
    }
  }

  void find_lod() {
    const float bias = state.lod_bias;
    if (lookup_.kind == LookupKind::Lod) {
      for (size_t i = 0; i < count; ++i)
        unclamped_lod[i] = real(kLod, i) + limit(bias, -kMaxLodBias, kMaxLodBias);
      return;
    }
    Lanes<float> squared[2];
    for (int along = 0; along < 2; ++along) {
      for (size_t i = 0; i < count; ++i) squared[along][i] = step[along][0][i] * step[along][0][i];
      for (int axis = 1; axis < axes; ++axis) {
        for (size_t i = 0; i < count; ++i) squared[along][i] += step[along][axis][i] * step[along][axis][i];
      }
    }
    // The anisotropic filter takes its level from the shorter axis, however long the other is.
    // Mesa 25 bounds their ratio, though by the root of the anisotropy.
    const bool takes_longer = !is_anisotropic;
    const float most_ratio =
        state.habits == Habits::Mesa22 ? INFINITY : state.max_anisotropy * state.max_anisotropy;
    const float shrinking = 1 / state.max_anisotropy;
    for (size_t i = 0; i < count; ++i) {
      const float x = squared[0][i], y = squared[1][i], longer = x > y ? x : y, shorter = x > y ? y : x;
      squared[0][i] = takes_longer ? longer : longer > shorter * most_ratio ? longer * shrinking : shorter;
      unclamped_lod[i] =
          0.5F * rough_log2(squared[0][i]) + limit(real(kLod, i) + bias, -kMaxLodBias, kMaxLodBias);
    }
    for (size_t i = 0; i < used && lookup_.kind == LookupKind::QueryLod && state.habits != Habits::Mesa22;
         ++i) {
      if (std::isnormal(squared[0][i]))
        unclamped_lod[i] +=
            0.5F * (static_cast<float>(std::log2(double{squared[0][i]})) - rough_log2(squared[0][i]));
    }
  }

  void choose_levels() {
    const int32_t minifies_linearly = state.min_filter == Filter::Linear ? 1 : 0;
    const int32_t magnifies_linearly =
        state.mag_filter == Filter::Linear || lookup_.kind == LookupKind::Gather ? 1 : 0;
    if (!needs_lod()) {
      for (size_t i = 0; i < count; ++i) {
        level[i] = 0;
        is_linear[i] = magnifies_linearly;
      }
      any_linear = magnifies_linearly != 0;
      blends_levels = false;
      return;
    }
    find_lod();
    const float low = state.min_lod, high = state.max_lod, last = static_cast<float>(last_level);
    const bool blends = state.mipmap_filter == MipmapFilter::Linear &&
                        (!is_anisotropic || lookup_.kind == LookupKind::QueryLod);
    const float rounding = blends || is_anisotropic ? 0 : 0.5F, share = blends ? 1 : 0;
    for (size_t i = 0; i < count; ++i) {
      const float lod = limit(unclamped_lod[i], low, high), within = limit(lod, 0, last);
      is_linear[i] = lod > 0 ? minifies_linearly : magnifies_linearly;
      level[i] = static_cast<int32_t>(within + rounding);
      level_weight[i] = (within - static_cast<float>(level[i])) * share;
    }
    int32_t linear = 0, weights = 0;
    for (size_t i = 0; i < used; ++i) {
      linear |= is_linear[i];
      weights |= level_weight[i] > 0 ? 1 : 0;
    }
    any_linear = linear != 0;
    blends_levels = weights != 0;
  }

  // `scale` takes a position to texels, within a texel of the image or of its mirrored twin, and `place`
  // wraps a texel's number.
  template <typename Scale, typename Place>
  HWY_INLINE void surround(int axis, const Lanes<float>& given, const Scale& scale, const Place& place) {
    Spans& span = spans[axis];
    // Floats from 2^15 up have eight bits of fraction, which is all that fixed-point filtering has.
    const float coarseness = is_fixed_point_ ? 0x1.8p15F : 0;
    for (size_t i = 0; i < count; ++i) {
      const int32_t size = extent[axis][i];
      const float at = scale(given[i], static_cast<float>(size));
      const float between = (at + coarseness) - coarseness - 0.5F;
      const bool linear = is_linear[i] != 0;
      const float x = linear ? between : at, whole = __builtin_floorf(x);
      const auto first = static_cast<int32_t>(whole);
      span.weight[i] = linear ? x - whole : 0;
      span.first[i] = place(first, size, linear);
      span.second[i] = place(first + is_linear[i], size, linear);
    }
  }

  void surround(int axis) {
    const bool is_normalized = lookup_.target != TextureTarget::Rectangle;
    const Wrap wrap = wraps[axis];
    Lanes<float> moved;
    const Lanes<float>& given = has_offsets_ || wrap >= Wrap::MirrorClampToBorder ? moved : position[axis];
    for (size_t i = 0; &given == &moved && i < count; ++i) {
      const auto offset = static_cast<float>(static_cast<int32_t>(words(kOffset + axis)[i]));
      const float at = position[axis][i] + offset / (is_normalized ? static_cast<float>(extent[axis][i]) : 1);
      moved[i] = wrap >= Wrap::MirrorClampToBorder ? __builtin_fabsf(at) : at;
    }
    const auto fraction = [](float at) { return limit(at - __builtin_floorf(at), 0, 1); };
    const float margin = wrap == Wrap::Clamp || wrap == Wrap::MirrorClamp ? 0 : 1;
    const auto bounded = [=](float at, float size) {
      return limit(at * (is_normalized ? size : 1), -margin, size + margin);
    };
    const auto to_edge = [](int32_t i, int32_t size, bool = false) {
      return i < 0 ? 0 : i < size ? i : size - 1;
    };
    if (is_seamless && any_linear) {
      return surround(
          axis, given, [](float at, float size) { return limit(at, 0, 1) * size; },
          [=](int32_t i, int32_t size, bool linear) { return linear ? i : to_edge(i, size); });
    }
    switch (wrap) {
      case Wrap::Repeat:
        return surround(
            axis, given, [=](float at, float size) { return fraction(at) * size; },
            [](int32_t i, int32_t size, bool linear) {
              // In masks, since the compiler makes branches of these choices and then cannot vectorize them.
              const int32_t beyond = (size - 1 - i) >> 31;
              return i + (i >> 31 & size) - (beyond & (1 + ((size - 1) & -static_cast<int32_t>(linear))));
            });
      case Wrap::MirroredRepeat:
        return surround(
            axis, given, [=](float at, float size) { return fraction(at * 0.5F) * 2 * size; },
            [=](int32_t i, int32_t size, bool) { return to_edge(i < size ? i : 2 * size - 1 - i, size); });
      case Wrap::ClampToEdge: return surround(axis, given, bounded, to_edge);
      case Wrap::MirrorClampToEdge:
        return surround(
            axis, given, [](float at, float size) { return limit(at, -2, 2) * size; },
            [=](int32_t i, int32_t size, bool) { return to_edge(i < 0 ? ~i : i, size); });
      default:
        // The old clamp modes reach the border only by blending.
        return surround(axis, given, bounded, [=, stops = margin == 0](int32_t i, int32_t size, bool linear) {
          return stops & !linear ? to_edge(i, size) : (i < 0) | (i >= size) ? kBorder : i;
        });
    }
  }

  // A texel one step off a face lies on the next face.
  void cross_cube_edges() {
    for (size_t i = 0; i < count; ++i) {
      const int32_t size = extent[0][i];
      const int32_t xs[] = {spans[0].first[i], spans[0].second[i]},
                    ys[] = {spans[1].first[i], spans[1].second[i]};
      if (HWY_LIKELY((xs[0] | ys[0] | (size - 1 - xs[1]) | (size - 1 - ys[1])) >= 0)) continue;
      for (int corner = 0; corner < 4; ++corner) {
        const int x = xs[corner % 2], y = ys[corner / 2];
        const bool is_beside = x < 0 || x >= size, is_above = y < 0 || y >= size;
        if (!is_beside && !is_above) continue;
        const CubeTexel next = CubeFace(layer[i] % 6).beyond_edge(x, y, size);
        corners[corner][i] = is_beside && is_above
                                 ? kCubeCorner
                                 : ((layer[i] / 6 * 6 + next.face) * size + next.y) * size + next.x;
      }
    }
  }

  const LookupBatch& batch_;
  Lookup lookup_;
  bool is_fixed_point_, has_offsets_ = false;
  size_t first_ = 0;
};

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
