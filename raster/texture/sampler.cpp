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
        undefined_(texture.has_undefined() ? batch.undefined : nullptr) {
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
  void sample() {
    if constexpr (!kIsFixedPoint) {
      if (at_.is_anisotropic && undefined_ != nullptr) {
        filter_level(result_);
        note_undefined(false);
      }
      if (at_.is_anisotropic) return filter_ellipses();
    }
    filter_level(result_);
    if (undefined_ != nullptr) note_undefined(false);
    if (!at_.blends_levels) return;
    const int last = at_.last_level;
    for (size_t i = 0; i < at_.count; ++i) at_.level[i] += at_.level[i] < last ? 1 : 0;
    Values smaller;
    filter_level(smaller);
    if (undefined_ != nullptr) note_undefined(true);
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
      if (index >= 0 && texture_.shows_undefined(*texture_.levels()[at_.level[i]], index, channels_))
        undefined_[first_ + i] = 1;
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
      for (size_t i = 0; i < count && compares_; ++i) out[i] = compare(out[i], i);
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

  HWY_INLINE float compare(float stored, size_t lane) const {
    const float given = at_.real(kReference, lane), clamped = limit(given, 0, 1);
    const float reference = texture_.kind() == TexelKind::Depth ? clamped : given;
    const auto func = static_cast<int>(at_.state.compare_func);
    // With a NaN only "not equal" holds, which accepts both less and greater.
    const int unordered = (func & 5) == 5 ? 1 : 0;
    const int passed = reference < stored    ? func & 1
                       : reference == stored ? func & 2
                       : reference > stored  ? func & 4
                                             : unordered;
    return passed != 0 ? 1 : 0;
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

  void filter_ellipses() {
    for (size_t i = 0; i < at_.used; ++i) {
      result_[i] = Value{};
      if (at_.words(kWanted)[i] == 0) continue;
      const int level = at_.level[i];
      const TextureImage& image = *texture_.levels()[level];
      const float scale = 1 / static_cast<float>(1U << level);
      const auto offset = [&](int axis) {
        return static_cast<float>(static_cast<int32_t>(at_.words(kOffset + axis)[i]));
      };
      const Ellipse ellipse({at_.position[0][i] * (static_cast<float>(at_.base.width) * scale) + offset(0),
                             at_.position[1][i] * (static_cast<float>(at_.base.height) * scale) + offset(1)},
                            {at_.step[0][0][i] * scale, at_.step[0][1][i] * scale},
                            {at_.step[1][0][i] * scale, at_.step[1][1][i] * scale});
      Value sum{};
      float total = 0;
      ellipse.for_each_texel([&](int u, int v, float weight) {
        const int x = wrap_texel(at_.wraps[0], u, image.width), y = wrap_texel(at_.wraps[1], v, image.height);
        Value texel =
            read(level, (x | y) < 0 ? kBorder : static_cast<int32_t>(image.index(x, y, at_.layer[i])));
        if constexpr (std::is_same_v<Value, float>) texel = compares_ ? compare(texel, i) : texel;
        sum += texel * weight;
        total += weight;
      });
      if (total > 0) result_[i] = sum / total;
    }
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

void sample_texture(const Texture& texture, Lookup lookup, const LookupBatch& batch,
                    const SampledRows& results) {
  HWY_DYNAMIC_DISPATCH(sample_lanes)(texture, lookup, batch, results);
}

}  // namespace glfathom::raster
#endif
