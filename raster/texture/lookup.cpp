#include "raster/texture/lookup.h"

#include <algorithm>
#include <bit>

#include "raster/texture/conversions.h"
#include "raster/texture/sampler.h"

namespace glfathom::raster {
namespace {

constexpr auto kOne = std::bit_cast<uint32_t>(1.0F);

// Which stored channel, or constant, a result channel shows.
Swizzle source_of(const Texture& texture, const Lookup& lookup, int channel) {
  const Swizzle swizzle = texture.sampler().swizzle[channel];
  if (texture.kind() < TexelKind::Depth || swizzle > Swizzle::Alpha) return swizzle;
  if (lookup.comparison == ShadowResult::Scalar) return Swizzle::Red;
  const bool is_alpha = swizzle == Swizzle::Alpha;
  switch (texture.sampler().depth_mode) {
    case DepthTextureMode::Luminance: return is_alpha ? Swizzle::One : Swizzle::Red;
    case DepthTextureMode::Intensity: return Swizzle::Red;
    case DepthTextureMode::Alpha: return is_alpha ? Swizzle::Red : Swizzle::Zero;
    default: return is_alpha ? Swizzle::One : swizzle == Swizzle::Red ? Swizzle::Red : Swizzle::Zero;
  }
}

int integer(const LookupRows& rows, int argument, size_t lane) {
  return static_cast<int32_t>(rows[argument][lane]);
}

const TextureImage* named_level(const Texture& texture, const LookupRows& rows, size_t lane) {
  const auto level = static_cast<size_t>(has_mipmaps(texture.target()) ? integer(rows, kLod, lane) : 0);
  return level < texture.levels().size() ? texture.levels()[level].get() : nullptr;
}

// Anything out of range reads as zero.
Texel fetch(const Texture& texture, const LookupBatch& batch, size_t lane, uint8_t channels) {
  const LookupRows& rows = batch.rows;
  const TextureImage* image = named_level(texture, rows, lane);
  if (image == nullptr) return {};
  std::array<int64_t, 3> at{};
  for (int i = 0; i < 3; ++i)
    at[i] = int64_t{integer(rows, kCoordinate + i, lane)} + integer(rows, kOffset + i, lane);
  if (is_multisample(texture.target())) {
    const int sample = integer(rows, kLod, lane);
    if (sample < 0 || sample >= texture.samples()) return {};
    at[2] = at[2] * texture.samples() + sample;
  }
  if ((at[0] | at[1] | at[2]) < 0 || at[0] >= image->width || at[1] >= image->height || at[2] >= image->depth)
    return {};
  const size_t index = image->index(at[0], at[1], at[2]);
  if (batch.undefined != nullptr && rows[kWanted][lane] != 0 &&
      texture.shows_undefined(*image, index, channels))
    batch.undefined[lane] = 1;
  Texel texel = image->get(index);
  for (int i = 0; i < 3 && texture.kind() == TexelKind::Srgb; ++i)
    texel[i] = std::bit_cast<uint32_t>(srgb_tables().linear[*image->at(index) >> 8 * i & 0xff]);
  return texel;
}

Texel query(const Texture& texture, LookupKind kind, const LookupRows& rows, size_t lane) {
  if (kind == LookupKind::LevelCount) return {static_cast<uint32_t>(texture.levels().size())};
  if (kind == LookupKind::SampleCount) return {static_cast<uint32_t>(texture.samples())};
  const TextureImage* image = named_level(texture, rows, lane);
  if (image == nullptr) return {};
  const int layers = image->depth / (is_cube(texture.target()) ? 6 : texture.samples());
  return std::bit_cast<Texel>(std::array{image->width, image->height, layers, 0});
}

}  // namespace

void look_up(const Texture* texture, Lookup lookup, const LookupBatch& batch, const LookupResults& results) {
  const bool is_query = lookup.kind >= LookupKind::Size;
  const bool is_usable = texture != nullptr && texture->complete() && texture->target() == lookup.target;
  SampledRows sampled;
  std::array<Swizzle, 4> sources{};
  for (int i = 0; i < 4; ++i) {
    const int channel = lookup.kind == LookupKind::Gather ? lookup.channel / 4 : i;
    sources[i] = !is_usable ? (channel == 3 && !is_query ? Swizzle::One : Swizzle::Zero)
                 : is_query ? static_cast<Swizzle>(i)
                            : source_of(*texture, lookup, channel);
    if (sources[i] <= Swizzle::Alpha) sampled[i] = {results[i], static_cast<int>(sources[i])};
  }
  if (const uint8_t channels = channels_of(sampled); channels != 0) {
    if (lookup.kind == LookupKind::Fetch || (is_query && lookup.kind != LookupKind::QueryLod)) {
      for (size_t lane = 0; lane < batch.count; ++lane) {
        const Texel texel = is_query ? query(*texture, lookup.kind, batch.rows, lane)
                                     : fetch(*texture, batch, lane, channels);
        for (const SampledRow& row : sampled) {
          if (row.out != nullptr) row.out[lane] = texel[row.channel];
        }
      }
    } else {
      sample_texture(*texture, lookup, batch, sampled);
    }
  }
  // These come last, since a result may take the place of an argument.
  const uint32_t one = is_usable && texture->kind() == TexelKind::Integer ? 1 : kOne;
  for (int i = 0; i < 4; ++i) {
    if (results[i] != nullptr && sources[i] > Swizzle::Alpha)
      std::fill_n(results[i], batch.count, sources[i] == Swizzle::One ? one : 0);
  }
}

}  // namespace glfathom::raster
