#include "raster/texture/lookup.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "raster/texture/cube.h"
#include "raster/texture/filter.h"
#include "raster/texture/fixed_point.h"
#include "raster/texture/planar_lookup.h"

namespace glfathom::raster {
namespace {

uint32_t bits_of(float value) { return std::bit_cast<uint32_t>(value); }

// NaN becomes `low`, and the bounds may come in any order.
float limit(float x, float low, float high) { return std::min(x > low ? x : low, high); }

// Exact at powers of two and linear between them, which GL allows and llvmpipe does.
float rough_log2(float x) {
  const uint32_t bits = bits_of(x);
  return static_cast<float>(static_cast<int>(bits >> 23 & 255) - 127) +
         static_cast<float>(bits & 0x7fffff) * 0x1p-23F;
}

bool holds_depth(const Texture& texture) { return texture.kind() >= TexelKind::Depth; }

// Which stored channel, or constant, a result channel shows.
Swizzle source_of(const Texture& texture, const Lookup& lookup) {
  const int channel = lookup.kind == LookupKind::Gather ? lookup.channel / 4 : lookup.channel;
  const Swizzle swizzle = texture.sampler().swizzle[channel];
  if (!holds_depth(texture) || swizzle > Swizzle::Alpha) return swizzle;
  if (lookup.comparison == Comparison::Scalar) return Swizzle::Red;
  const bool is_alpha = swizzle == Swizzle::Alpha;
  switch (texture.sampler().depth_mode) {
    case DepthTextureMode::Luminance: return is_alpha ? Swizzle::One : Swizzle::Red;
    case DepthTextureMode::Intensity: return Swizzle::Red;
    case DepthTextureMode::Alpha: return is_alpha ? Swizzle::Red : Swizzle::Zero;
    default: return is_alpha ? Swizzle::One : swizzle == Swizzle::Red ? Swizzle::Red : Swizzle::Zero;
  }
}

class Sampler {
 public:
  Sampler(const Texture& texture, const Lookup& lookup, const LookupRows& rows, int channel)
      : texture_(texture),
        state_(texture.sampler()),
        base_(*texture.levels()[0]),
        lookup_(lookup),
        rows_(rows),
        channel_(channel),
        axes_(filtered_axes(lookup.target)),
        last_level_(static_cast<int>(texture.levels().size()) - 1),
        is_fixed_point_(lookup.kind <= LookupKind::Gradient && filters_in_fixed_point(texture)),
        filter_(texture, channel,
                lookup.comparison != Comparison::None && state_.compare && holds_depth(texture),
                is_fixed_point_) {}

  uint32_t result(size_t lane) {
    lane_ = lane;
    switch (lookup_.kind) {
      case LookupKind::Lod:
      case LookupKind::Gradient:
        return is_fixed_point_ ? bits_of(from_byte(std::bit_cast<float>(sample()))) : sample();
      case LookupKind::Fetch: return fetch();
      case LookupKind::Gather: return filter_.gather(base_, locate(), lookup_.channel % 4);
      case LookupKind::Size: return size();
      case LookupKind::LevelCount: return last_level_ + 1;
      case LookupKind::SampleCount: return texture_.samples();
      case LookupKind::QueryLod: return bits_of(query_lod());
    }
    return 0;
  }

 private:
  float real(int argument) const { return std::bit_cast<float>(rows_[argument][lane_]); }
  int integer(int argument) const { return static_cast<int32_t>(rows_[argument][lane_]); }
  CubeFace::Direction vector(int first) const { return {real(first), real(first + 1), real(first + 2)}; }

  int slices_per_layer() const { return is_cube(lookup_.target) ? 6 : texture_.samples(); }

  TexturePoint locate() const {
    TexturePoint point{vector(kCoordinate), {integer(kOffset), integer(kOffset + 1), integer(kOffset + 2)}};
    point.reference = texture_.kind() == TexelKind::Depth ? limit(real(kReference), 0, 1) : real(kReference);
    if (is_layered(lookup_.target)) {
      const int layers = axes_ == 1 ? base_.height : base_.depth / slices_per_layer();
      const float layer = std::floor(real(kCoordinate + direction_count(lookup_.target)) + 0.5F);
      point.layer = static_cast<int>(limit(layer, 0, static_cast<float>(layers - 1)));
    }
    if (is_cube(lookup_.target)) {
      const CubeFace face = CubeFace::facing(point.position);
      const auto local = face.to_local(point.position);
      point.position = {local[0] / local[2] * 0.5F + 0.5F, local[1] / local[2] * 0.5F + 0.5F, 0};
      point.layer = point.layer * 6 + face.index();
    }
    return point;
  }

  // The square of how many base-level texels one pixel steps over.
  float squared_step(int gradient) const {
    auto step = vector(gradient);
    if (is_cube(lookup_.target)) {
      const CubeFace face = CubeFace::facing(vector(kCoordinate));
      const auto at = face.to_local(vector(kCoordinate)), change = face.to_local(step);
      for (int i = 0; i < 2; ++i) step[i] = (change[i] - at[i] * change[2] / at[2]) / at[2] * 0.5F;
    }
    const std::array<int, 3> extent{base_.width, base_.height, base_.depth};
    float sum = 0;
    for (int i = 0; i < axes_; ++i) {
      const float texels = step[i] * (lookup_.target == TextureTarget::Rectangle ? 1 : extent[i]);
      sum += texels * texels;
    }
    return sum;
  }

  float unclamped_lod() const {
    if (lookup_.kind == LookupKind::Lod)
      return real(kLod) + limit(state_.lod_bias, -kMaxLodBias, kMaxLodBias);
    return 0.5F * rough_log2(std::max(squared_step(kGradientX), squared_step(kGradientY))) +
           limit(real(kLod) + state_.lod_bias, -kMaxLodBias, kMaxLodBias);
  }

  float level_for(float lod) const {
    if (state_.mipmap_filter == MipmapFilter::None) return 0;
    const float level = limit(lod, 0, static_cast<float>(last_level_));
    return state_.mipmap_filter == MipmapFilter::Nearest ? std::floor(level + 0.5F) : level;
  }

  float query_lod() const {
    const float lod = unclamped_lod();
    return lookup_.channel == 0 ? level_for(limit(lod, state_.min_lod, state_.max_lod)) : lod;
  }

  uint32_t filtered(Filter filter, int level, const TexturePoint& point) const {
    const TextureImage& image = *texture_.levels()[level];
    return filter == Filter::Nearest ? filter_.nearest(image, point) : bits_of(filter_.linear(image, point));
  }

  uint32_t sample() const {
    const TexturePoint point = locate();
    const bool lod_matters =
        state_.mipmap_filter != MipmapFilter::None || state_.min_filter != state_.mag_filter;
    const float lod = lod_matters ? limit(unclamped_lod(), state_.min_lod, state_.max_lod) : 0;
    if (!(lod > 0)) return filtered(state_.mag_filter, 0, point);
    const float level = level_for(lod);
    const int lower = static_cast<int>(level);
    float weight = level - static_cast<float>(lower);
    if (is_fixed_point_) weight = std::floor(weight * kWeightSteps) / kWeightSteps;
    const uint32_t first = filtered(state_.min_filter, lower, point);
    if (weight == 0) return first;
    const uint32_t second = filtered(state_.min_filter, lower + 1, point);
    return bits_of(filter_.blend(std::bit_cast<float>(first), std::bit_cast<float>(second), weight));
  }

  const TextureImage* named_level() const {
    const int level = has_mipmaps(lookup_.target) ? integer(kLod) : 0;
    return level >= 0 && level <= last_level_ ? texture_.levels()[level].get() : nullptr;
  }

  // Anything out of range reads as zero.
  uint32_t fetch() const {
    const TextureImage* image = named_level();
    if (image == nullptr) return 0;
    std::array<int64_t, 3> at{};
    for (int i = 0; i < 3; ++i) at[i] = int64_t{integer(kCoordinate + i)} + integer(kOffset + i);
    if (is_multisample(lookup_.target)) {
      if (integer(kLod) < 0 || integer(kLod) >= texture_.samples()) return 0;
      at[2] = at[2] * texture_.samples() + integer(kLod);
    }
    if (std::min({at[0], at[1], at[2]}) < 0 || at[0] >= image->width || at[1] >= image->height ||
        at[2] >= image->depth) {
      return 0;
    }
    return image->texels[image->index(at[0], at[1], at[2])][channel_];
  }

  uint32_t size() const {
    const TextureImage* image = named_level();
    if (image == nullptr) return 0;
    return std::array{image->width, image->height, image->depth / slices_per_layer()}[lookup_.channel % 3];
  }

  const Texture& texture_;
  const SamplerState& state_;
  const TextureImage& base_;
  Lookup lookup_;
  const LookupRows& rows_;
  int channel_, axes_, last_level_;
  bool is_fixed_point_;
  ChannelFilter filter_;
  size_t lane_ = 0;
};

}  // namespace

void look_up(const Texture* texture, Lookup lookup, const LookupRows& rows, std::span<uint32_t> results) {
  const bool is_query = lookup.kind >= LookupKind::Size;
  if (texture == nullptr || !texture->complete() || texture->target() != lookup.target) {
    const bool is_alpha = (lookup.kind == LookupKind::Gather ? lookup.channel / 4 : lookup.channel) == 3;
    std::fill(results.begin(), results.end(), is_alpha && !is_query ? bits_of(1) : 0);
    return;
  }
  const Swizzle source = is_query ? Swizzle::Red : source_of(*texture, lookup);
  if (source > Swizzle::Alpha) {
    const uint32_t one = texture->kind() == TexelKind::Integer ? 1 : bits_of(1);
    std::fill(results.begin(), results.end(), source == Swizzle::One ? one : 0);
    return;
  }
  if (look_up_planar(*texture, lookup, static_cast<int>(source), rows, results)) return;
  Sampler sampler(*texture, lookup, rows, static_cast<int>(source));
  for (size_t lane = 0; lane < results.size(); ++lane) {
    results[lane] = rows[kWanted][lane] != 0 ? sampler.result(lane) : 0;
  }
}

}  // namespace glfathom::raster
