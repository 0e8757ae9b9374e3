#include "raster/texture/sampler.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "raster/texture/ellipse.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/texture/sampler.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include "raster/texture/footprint-inl.h"
#include "raster/texture/texel_readers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {
namespace {

constexpr size_t kMostLevels = 32;

class Comparison {
 public:
  explicit Comparison(const Texture& texture)
      : clamps_(texture.kind() == TexelKind::Depth ? -1 : 0),
        func_(static_cast<int32_t>(texture.sampler().compare_func)) {}

  HWY_INLINE float operator()(float given, float stored) const {
    const auto bits = [](float value) { return __builtin_bit_cast(int32_t, value); };
    const auto reference =
        __builtin_bit_cast(float, (bits(limit(given, 0, 1)) & clamps_) | (bits(given) & ~clamps_));
    const int32_t relation =
        (reference < stored ? 1 : 0) | (reference == stored ? 2 : 0) | (reference > stored ? 4 : 0);
    // With a NaN only "not equal" holds, which accepts both less and greater.
    const int32_t needed = relation != 0 ? relation : 5;
    return (func_ & needed) == needed ? 1 : 0;
  }

 private:
  int32_t clamps_, func_;
};

template <typename Reader>
class Sampler {
  using Value = typename Reader::Value;
  using Values = Lanes<Value>;
  static constexpr bool kIsFixedPoint = std::is_same_v<Reader, FixedPointReader>;

 public:
  Sampler(const Texture& texture, Lookup lookup, const LookupBatch& batch, Reader reader)
      : at_(texture, lookup, batch, kIsFixedPoint),
        texture_(texture),
        reader_(reader),
        compares_(lookup.comparison != ShadowResult::None && at_.state.compare &&
                  texture.kind() >= TexelKind::Depth),
        gathers_(lookup.kind == LookupKind::Gather),
        undefined_(batch.undefined) {
    for (int level = 0; level <= at_.last_level; ++level)
      levels_[level] = texture.levels()[level]->words.data();
    for (int axis = 0; axis < at_.axes; ++axis) has_border_ |= reaches_border(at_.wraps[axis]);
  }

  void run(size_t total, const SampledRows& results) {
    channels_ = channels_of(results);
    for (size_t first = 0; first < total; first += kChunkSize) {
      first_ = first;
      const bool is_wanted = at_.start(first);
      if (is_wanted) sample();
      if constexpr (std::is_same_v<Value, Color>) {
        if (is_wanted && !gathers_ && at_.used % 4 == 0) {
          store_transposed(results);
          continue;
        }
      }
      for (size_t i = 0; i < results.size(); ++i) {
        if (results[i].out == nullptr) continue;
        // GL 4.6, section 11.1.3.5: a gather goes round from the upper left.
        constexpr int kGatherOrder[] = {2, 3, 1, 0};
        const Values& values = gathers_ ? texels_[kGatherOrder[i]] : result_;
        uint32_t* __restrict out = results[i].out + first;
        const int channel = results[i].channel;
        const size_t used = at_.used;
        for (size_t lane = 0; lane < used && is_wanted; ++lane)
          out[lane] = Reader::channel(values[lane], channel);
        if (!is_wanted) std::fill_n(out, used, 0);
      }
    }
  }

 private:
  void store_transposed(const SampledRows& results) const {
    Lanes<float> channels[4];
    for (size_t i = 0; i < at_.used; i += 4) {
      const Color &a = result_[i], &b = result_[i + 1], &c = result_[i + 2], &d = result_[i + 3];
      const Color low[] = {__builtin_shufflevector(a, b, 0, 4, 1, 5),
                           __builtin_shufflevector(c, d, 0, 4, 1, 5)};
      const Color high[] = {__builtin_shufflevector(a, b, 2, 6, 3, 7),
                            __builtin_shufflevector(c, d, 2, 6, 3, 7)};
      const Color rows[] = {__builtin_shufflevector(low[0], low[1], 0, 1, 4, 5),
                            __builtin_shufflevector(low[0], low[1], 2, 3, 6, 7),
                            __builtin_shufflevector(high[0], high[1], 0, 1, 4, 5),
                            __builtin_shufflevector(high[0], high[1], 2, 3, 6, 7)};
      for (int channel = 0; channel < 4; ++channel)
        __builtin_memcpy(&channels[channel][i], &rows[channel], sizeof(Color));
    }
    for (const SampledRow& row : results) {
      if (row.out != nullptr)
        __builtin_memcpy(row.out + first_, &channels[row.channel], at_.used * sizeof(float));
    }
  }

  void sample() {
    if constexpr (!kIsFixedPoint) {
      if (at_.is_anisotropic && texture_.has_undefined()) {
        filter_level(result_);
        note_undefined(false);
      }
      if (at_.is_anisotropic && at_.state.habits != Habits::Mesa22) return filter_along_axis();
      if (at_.is_anisotropic) {
        for (size_t first = 0; first < at_.used; first += kEllipseLanes) filter_ellipses(first);
        return;
      }
    }
    filter_level(result_);
    if (texture_.has_undefined()) note_undefined(false);
    if (!at_.blends_levels) return;
    const int last = at_.last_level;
    for (size_t i = 0; i < at_.count; ++i) at_.level[i] += at_.level[i] < last ? 1 : 0;
    Values smaller;
    filter_level(smaller);
    if (texture_.has_undefined()) note_undefined(true);
    blend(result_, smaller, at_.level_weight);
  }

  // Only the nearest texel counts, since filtering at the edge of a glyph or a tile always takes in a little
  // more.
  void note_undefined(bool is_smaller_level) const {
    for (size_t i = 0; i < at_.used; ++i) {
      if (at_.words(kWanted)[i] == 0 || (is_smaller_level && at_.level_weight[i] == 0)) continue;
      const int32_t index = at_.corners[at_.any_linear ? (at_.spans[0].weight[i] > 0.5F ? 1 : 0) +
                                                             (at_.spans[1].weight[i] > 0.5F ? 2 : 0)
                                                       : 0][i];
      if (index >= 0)
        texture_.note_read(*texture_.levels()[at_.level[i]], index, channels_,
                           undefined_ != nullptr ? undefined_ + first_ + i : nullptr);
    }
  }

  HWY_INLINE void blend(Values& __restrict a, const Values& __restrict b,
                        const Lanes<float>& __restrict weight) const {
    const size_t count = at_.count;
    for (size_t i = 0; i < count; ++i) a[i] = Reader::blend(a[i], b[i], weight[i]);
  }

  void filter_level(Values& out) {
    at_.surround();
    filter_slice(at_.axes == 3 ? at_.spans[2].first : at_.layer, out);
    if (at_.axes < 3 || !at_.any_linear) return;
    Values behind;
    filter_slice(at_.spans[2].second, behind);
    blend(out, behind, at_.spans[2].weight);
  }

  void filter_slice(const Lanes<int32_t>& slice, Values& __restrict out) {
    at_.index_corners(slice);
    if (!at_.any_linear) return read_corner(0, out);
    if constexpr (std::is_same_v<Value, Color>) {
      if (!has_border_ && !gathers_) return filter_each_lane(out);
    }
    for (int corner = 0; corner < 4; ++corner) read_corner(corner, texels_[corner]);
    if constexpr (!kIsFixedPoint) {
      if (at_.is_seamless) fill_cube_corners();
    }
    const Lanes<float>&across = at_.spans[0].weight, &up = at_.spans[1].weight;
    const size_t count = at_.count;
    for (size_t i = 0; i < count; ++i) {
      out[i] = Reader::blend(Reader::blend(texels_[0][i], texels_[1][i], across[i]),
                             Reader::blend(texels_[2][i], texels_[3][i], across[i]), up[i]);
    }
  }

  // A colour fills a vector by itself, so its texels need not pass through memory.
  void filter_each_lane(Values& __restrict out) const {
    const Reader reader = reader_;
    const size_t used = at_.used;
    for (size_t i = 0; i < used; ++i) {
      const uint32_t* words = levels_[at_.level[i]];
      const int32_t a = at_.corners[0][i], b = at_.corners[1][i], c = at_.corners[2][i],
                    d = at_.corners[3][i];
      Value texels[4];
      if (HWY_LIKELY((a | b | c | d) >= 0)) {
        texels[0] = reader.read(words, a), texels[1] = reader.read(words, b);
        texels[2] = reader.read(words, c), texels[3] = reader.read(words, d);
      } else {
        for (int corner = 0; corner < 4; ++corner)
          texels[corner] = read(at_.level[i], at_.corners[corner][i]);
        for (int corner = 0; corner < 4; ++corner) {
          if (at_.corners[corner][i] == kCubeCorner)
            texels[corner] = (texels[corner ^ 3] + texels[corner ^ 2] + texels[corner ^ 1]) / 3.0F;
        }
      }
      const float across = at_.spans[0].weight[i];
      out[i] = Reader::blend(Reader::blend(texels[0], texels[1], across),
                             Reader::blend(texels[2], texels[3], across), at_.spans[1].weight[i]);
    }
    std::fill(&out[0] + used, &out[0] + at_.count, Value{});
  }

  void read_corner(int corner, Values& __restrict out) const {
    const Lanes<int32_t>& indices = at_.corners[corner];
    const size_t count = at_.count;
    const Reader reader = reader_;
    if (has_border_ || at_.is_seamless) {
      for (size_t i = 0; i < count; ++i) out[i] = read(at_.level[i], indices[i]);
    } else if (at_.last_level == 0) {
      const uint32_t* words = levels_[0];
#pragma GCC unroll 8
      for (size_t i = 0; i < count; ++i) out[i] = reader.read(words, indices[i]);
    } else {
#pragma GCC unroll 8
      for (size_t i = 0; i < count; ++i) out[i] = reader.read(levels_[at_.level[i]], indices[i]);
    }
    if constexpr (std::is_same_v<Value, float>) {
      if (compares_) compare_all(out);
    }
  }

  HWY_INLINE Value read(int level, int32_t index) const {
    if (index >= 0) return reader_.read(levels_[level], index);
    if constexpr (kIsFixedPoint) {
      return 0;
    } else {
      return Reader::from_texel(at_.state.border);
    }
  }

  HWY_INLINE void compare_all(Lanes<float>& __restrict stored) const {
    const Comparison comparison(texture_);
    const uint32_t* __restrict references = at_.words(kReference);
    const size_t count = at_.count;
    for (size_t i = 0; i < count; ++i)
      stored[i] = comparison(__builtin_bit_cast(float, references[i]), stored[i]);
  }

  // Off a cube's corner lies the mean of the three texels that meet there.
  void fill_cube_corners() {
    for (int corner = 0; corner < 4; ++corner) {
      for (size_t i = 0; i < at_.count; ++i) {
        if (at_.corners[corner][i] == kCubeCorner)
          texels_[corner][i] =
              (texels_[corner ^ 3][i] + texels_[corner ^ 2][i] + texels_[corner ^ 1][i]) / 3.0F;
      }
    }
  }

  // Mesa 25's anisotropic filter: the mean of linear samples of one level, along the longer side of the
  // pixel.
  void filter_along_axis() {
    const std::array<int32_t, 2> base{at_.base.width, at_.base.height};
    Lanes<float> taps, centre[2], stride[2];
    float most = 1;
    for (size_t i = 0; i < at_.count; ++i) {
      float steps[2][2], reach[2];
      for (int along = 0; along < 2; ++along) {
        for (int axis = 0; axis < 2; ++axis)
          steps[along][axis] = at_.step[along][axis][i] / static_cast<float>(base[axis]);
        reach[along] = std::max(std::abs(steps[along][0]), std::abs(steps[along][1])) *
                       static_cast<float>(std::max(base[along] >> at_.level[i], 1));
      }
      const bool is_wanted = i < at_.used && at_.words(kWanted)[i] != 0;
      taps[i] = is_wanted ? limit(std::ceil(std::max(reach[0], reach[1])), 1,
                                  std::min(at_.state.max_anisotropy, 16.0F))
                          : 1;
      most = std::max(most, taps[i]);
      for (int axis = 0; axis < 2; ++axis) {
        centre[axis][i] = at_.position[axis][i];
        stride[axis][i] = steps[reach[0] > reach[1] ? 0 : 1][axis] / taps[i];
      }
      at_.is_linear[i] = 1;
      result_[i] = Value{};
    }
    at_.any_linear = true;
    Values one;
    for (int tap = 0; tap < static_cast<int>(most); ++tap) {
      const auto number = static_cast<float>(tap);
      for (int axis = 0; axis < 2; ++axis) {
        for (size_t i = 0; i < at_.count; ++i)
          at_.position[axis][i] = centre[axis][i] + (number + 0.5F - taps[i] / 2) * stride[axis][i];
      }
      filter_level(one);
      for (size_t i = 0; i < at_.used; ++i) result_[i] += number < taps[i] ? one[i] / taps[i] : Value{};
    }
  }

  // A lane that is not wanted gets the least ellipse, so that it makes no work for the others.
  HWY_INLINE Ellipses ellipses_from(size_t first, std::array<EllipseLanes<int32_t>, 2>& sizes) const {
    Ellipses::Pair centre, steps[2];
    const auto used = static_cast<int32_t>(at_.used - first);
    for (int axis = 0; axis < 2; ++axis) {
      const int32_t size = axis == 0 ? at_.base.width : at_.base.height;
      const uint32_t *offsets = at_.words(kOffset + axis) + first, *wanted = at_.words(kWanted) + first;
      for (int32_t i = 0; i < static_cast<int32_t>(kEllipseLanes); ++i) {
        const int32_t level = at_.level[first + i],
                      kept = -static_cast<int32_t>((wanted[i] != 0) & (i < used));
        const auto scale = __builtin_bit_cast(float, (127 - level) << 23);
        sizes[axis][i] = std::max(size >> level, 1);
        centre[axis][i] = at_.position[axis][first + i] * (static_cast<float>(size) * scale) +
                          static_cast<float>(static_cast<int32_t>(offsets[i]));
        for (int along = 0; along < 2; ++along)
          steps[along][axis][i] = __builtin_bit_cast(
              float, __builtin_bit_cast(int32_t, at_.step[along][axis][first + i] * scale) & kept);
      }
    }
    return {centre, steps[0], steps[1]};
  }

  void filter_ellipses(size_t first) {
    std::array<EllipseLanes<int32_t>, 2> sizes;
    const Ellipses ellipses = ellipses_from(first, sizes);
    const float* weights = Ellipses::gaussian().data();
    const Reader reader = reader_;
    EllipseLanes<const uint32_t*> images;
    for (size_t i = 0; i < kEllipseLanes; ++i) images[i] = levels_[at_.level[first + i]];
    EllipseLanes<Value> sums{};
    EllipseLanes<float> totals{};
    EllipseLanes<int32_t> places, x, y, indices;
    // Only in a large box do the texels that lie outside come in runs, which makes a branch pay.
    const bool is_large = ellipses.size[0] * ellipses.size[1] > 36;
    for (int32_t row = 0; row < ellipses.size[1]; ++row) {
      wrap_texels(at_.wraps[1], ellipses.first[1], row, sizes[1], y);
      for (int32_t column = 0; column < ellipses.size[0]; ++column) {
        if (!ellipses.weigh(column, row, places)) continue;
        wrap_texels(at_.wraps[0], ellipses.first[0], column, sizes[0], x);
        for (size_t i = 0; i < kEllipseLanes; ++i)
          indices[i] =
              ((at_.layer[first + i] * sizes[1][i] + y[i]) * sizes[0][i] + x[i]) | (x[i] | y[i]) >> 31;
        for (size_t i = 0; i < kEllipseLanes; ++i) {
          if (is_large && places[i] == Ellipses::kWeights) continue;
          Value texel = HWY_LIKELY(indices[i] >= 0) ? reader.read(images[i], indices[i])
                                                    : Reader::from_texel(at_.state.border);
          if constexpr (std::is_same_v<Value, float>)
            texel = compares_ ? Comparison(texture_)(at_.real(kReference, first + i), texel) : texel;
          const Value share = Value{} + weights[places[i]];
          totals[i] += weights[places[i]];
          sums[i] += share > 0 ? texel * share : Value{};
        }
      }
    }
    for (size_t i = 0; i < kEllipseLanes; ++i)
      result_[first + i] = totals[i] > 0 ? sums[i] / totals[i] : Value{};
  }

  Footprints at_;
  const Texture& texture_;
  Reader reader_;
  bool compares_, gathers_, has_border_ = false;
  uint8_t* undefined_;
  uint8_t channels_ = 0;
  size_t first_ = 0;
  const uint32_t* levels_[kMostLevels];
  Values texels_[4], result_;
};

bool filters_in_fixed_point(const Texture& texture, LookupKind kind) {
  const SamplerState& sampler = texture.sampler();
  if (kind == LookupKind::Gather || (kind == LookupKind::Lod && sampler.min_filter != sampler.mag_filter))
    return false;
  const bool is_linear = sampler.min_filter == Filter::Linear || sampler.mag_filter == Filter::Linear;
  if (sampler.max_anisotropy > 1 || (is_cube(texture.target()) && sampler.seamless_cube && is_linear))
    return false;
  for (int axis = 0; axis < filtered_axes(texture.target()); ++axis) {
    if (sampler.wrap[axis] != Wrap::Repeat && sampler.wrap[axis] != Wrap::ClampToEdge) return false;
  }
  return true;
}

void query_lod(const Texture& texture, Lookup lookup, const LookupBatch& batch, const SampledRows& results) {
  Footprints at(texture, lookup, batch, false);
  for (size_t first = 0; first < batch.count && at.start(first); first += kChunkSize) {
    for (size_t i = 0; i < at.used; ++i) {
      const float values[] = {static_cast<float>(at.level[i]) + at.level_weight[i], at.unclamped_lod[i]};
      for (int channel = 0; channel < 2; ++channel) {
        if (results[channel].out != nullptr)
          results[channel].out[first + i] = std::bit_cast<uint32_t>(values[channel]);
      }
    }
  }
}

void list_texels(const Texture& texture, Lookup lookup, const LookupBatch& batch,
                 std::vector<WeightedTexel>& texels) {
  Footprints at(texture, lookup, batch,
                texture.kind() == TexelKind::Float && texture.levels()[0]->storage == TexelStorage::Bytes &&
                    filters_in_fixed_point(texture, lookup.kind));
  at.start(0);
  const auto side = [](float weight, bool is_second) { return is_second ? weight : 1 - weight; };
  const auto add_slice = [&](const Lanes<int32_t>& slice, float share) {
    at.index_corners(slice);
    for (int corner = 0; corner < (at.any_linear ? 4 : 1); ++corner) {
      const float weight = lookup.kind == LookupKind::Gather
                               ? 0.25F
                               : share * side(at.spans[0].weight[0], corner % 2 != 0) *
                                     side(at.spans[1].weight[0], corner >= 2);
      const int32_t index = at.corners[corner][0];
      if (weight <= 0) continue;
      texels.push_back(index < 0 ? WeightedTexel{.level = at.level[0], .weight = weight, .is_border = true}
                                 : texel_at(*texture.levels()[at.level[0]], at.level[0], index, weight));
    }
  };
  for (int step = 0; step < (at.blends_levels ? 2 : 1); ++step) {
    const float share = at.blends_levels ? side(at.level_weight[0], step == 1) : 1;
    for (size_t i = 0; i < at.count; ++i) at.level[i] = std::min(at.level[i] + step, at.last_level);
    at.surround();
    add_slice(at.axes == 3 ? at.spans[2].first : at.layer,
              at.axes == 3 ? share * (1 - at.spans[2].weight[0]) : share);
    if (at.axes == 3) add_slice(at.spans[2].second, share * at.spans[2].weight[0]);
  }
}

void sample_lanes(const Texture& texture, Lookup lookup, const LookupBatch& batch,
                  const SampledRows& results) {
  using enum TexelStorage;
  const auto run = [&](auto reader) { Sampler(texture, lookup, batch, reader).run(batch.count, results); };
  const TexelStorage storage = texture.levels()[0]->storage;
  if (lookup.kind == LookupKind::QueryLod) return query_lod(texture, lookup, batch, results);
  if (texture.kind() >= TexelKind::Depth || storage == Real)
    return run(RedReader{static_cast<ptrdiff_t>(words_in_texel(storage))});
  if (storage == Words) return run(ColorReader<Words>());
  if (storage == Halves) return run(ColorReader<Halves>());
  if (texture.kind() == TexelKind::Srgb) return run(ColorReader<Bytes, true>());
  if (!filters_in_fixed_point(texture, lookup.kind)) return run(ColorReader<Bytes>());
  run(FixedPointReader());
}

}  // namespace
}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace glfathom::raster {

HWY_EXPORT(sample_lanes);
HWY_EXPORT(list_texels);

std::vector<WeightedTexel> filtered_texels(const Texture& texture, Lookup lookup, const LookupBatch& batch) {
  std::vector<WeightedTexel> texels;
  HWY_DYNAMIC_DISPATCH(list_texels)(texture, lookup, batch, texels);
  return texels;
}

void sample_texture(const Texture& texture, Lookup lookup, const LookupBatch& batch,
                    const SampledRows& results) {
  HWY_DYNAMIC_DISPATCH(sample_lanes)(texture, lookup, batch, results);
}

}  // namespace glfathom::raster
#endif
