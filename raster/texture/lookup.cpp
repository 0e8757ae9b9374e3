#include "raster/texture/lookup.h"

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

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

// Null for a texel that is out of range, or not wanted.
const uint32_t* find_texel(const Texture& texture, const LookupBatch& batch, size_t lane, uint8_t channels) {
  const LookupRows& rows = batch.rows;
  const TextureImage* image = rows[kWanted][lane] != 0 ? named_level(texture, rows, lane) : nullptr;
  if (image == nullptr) return nullptr;
  const auto along = [&](int axis) {
    return static_cast<uint64_t>(int64_t{integer(rows, kCoordinate + axis, lane)} +
                                 integer(rows, kOffset + axis, lane));
  };
  const uint64_t x = along(0), y = along(1);
  uint64_t z = along(2);
  if (is_multisample(texture.target())) {
    if (rows[kLod][lane] >= static_cast<uint32_t>(texture.samples())) return nullptr;
    z = z * texture.samples() + rows[kLod][lane];
  }
  if (std::cmp_greater_equal(x, image->width) || std::cmp_greater_equal(y, image->height) ||
      std::cmp_greater_equal(z, image->depth))
    return nullptr;
  const size_t index = (z * image->height + y) * image->width + x;
  texture.note_read(*image, index, channels, batch.undefined != nullptr ? batch.undefined + lane : nullptr);
  return image->at(index);
}

void read_channel(const Texture& texture, std::span<const uint32_t* const> texels, int channel,
                  uint32_t* out) {
  const auto each = [&](const auto& read) {
    for (size_t i = 0; i < texels.size(); ++i)
      out[i] = texels[i] != nullptr ? std::bit_cast<uint32_t>(read(texels[i])) : 0;
  };
  const float* linear =
      texture.kind() == TexelKind::Srgb && channel < 3 ? srgb_tables().linear.data() : nullptr;
  switch (texture.levels()[0]->storage) {
    case TexelStorage::Words: return each([=](const uint32_t* texel) { return texel[channel]; });
    case TexelStorage::Real:
      return each([=](const uint32_t* texel) { return channel == 0 ? *texel : channel == 3 ? kOne : 0; });
    case TexelStorage::Halves:
      return each([=](const uint32_t* texel) {
        return from_half(texel[channel / 2] >> 16 * (channel % 2) & 0xffff);
      });
    default:
      if (linear != nullptr)
        return each([=](const uint32_t* texel) { return linear[*texel >> 8 * channel & 0xff]; });
      each([=](const uint32_t* texel) { return from_byte(*texel >> 8 * channel & 0xff); });
  }
}

// Anything out of range reads as zero.
void fetch(const Texture& texture, const LookupBatch& batch, const SampledRows& results) {
  const uint8_t channels = channels_of(results);
  std::array<const uint32_t*, 64> texels;
  for (size_t first = 0; first < batch.count; first += texels.size()) {
    const size_t count = std::min(texels.size(), batch.count - first);
    for (size_t i = 0; i < count; ++i) texels[i] = find_texel(texture, batch, first + i, channels);
    for (const SampledRow& row : results) {
      if (row.out != nullptr)
        read_channel(texture, std::span(texels).first(count), row.channel, row.out + first);
    }
  }
}

Texel query(const Texture& texture, LookupKind kind, const LookupRows& rows, size_t lane) {
  if (kind == LookupKind::LevelCount) return {static_cast<uint32_t>(texture.levels().size())};
  if (kind == LookupKind::SampleCount) return {static_cast<uint32_t>(texture.samples())};
  const TextureImage* image = named_level(texture, rows, lane);
  if (image == nullptr) return {};
  const int layers = image->depth / (is_cube(texture.target()) ? 6 : texture.samples());
  return std::bit_cast<Texel>(std::array{image->width, image->height, layers, 0});
}

void answer_query(const Texture& texture, LookupKind kind, const LookupBatch& batch,
                  const SampledRows& results) {
  const uint32_t* levels = batch.rows[kLod];
  for (size_t first = 0, end = 0; first < batch.count; first = end) {
    while (end < batch.count && levels[end] == levels[first]) ++end;
    const Texel answer = query(texture, kind, batch.rows, first);
    for (const SampledRow& row : results) {
      if (row.out != nullptr) std::fill(row.out + first, row.out + end, answer[row.channel]);
    }
  }
}

}  // namespace

std::vector<WeightedTexel> texels_read(const Texture& texture, Lookup lookup,
                                       const std::array<uint32_t, kLookupArgumentCount>& arguments) {
  if (!texture.complete() || texture.target() != lookup.target) return {};
  std::array<std::array<uint32_t, 1 + kLookupPadding>, kLookupArgumentCount> storage{};
  LookupBatch batch{.count = 1};
  for (size_t i = 0; i < arguments.size(); ++i) {
    storage[i].fill(i == kWanted ? 1 : arguments[i]);
    batch.rows[i] = storage[i].data();
  }
  if (lookup.kind != LookupKind::Fetch) {
    std::vector<WeightedTexel> texels = filtered_texels(texture, lookup, batch);
    std::ranges::stable_sort(texels, std::greater(), &WeightedTexel::weight);
    return texels;
  }
  const uint32_t* texel = find_texel(texture, batch, 0, 0);
  if (texel == nullptr) return {};
  const TextureImage& image = *named_level(texture, batch.rows, 0);
  return {texel_at(image, has_mipmaps(texture.target()) ? integer(batch.rows, kLod, 0) : 0,
                   (texel - image.words.data()) / words_in_texel(image.storage), 1)};
}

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
  if (channels_of(sampled) != 0) {
    if (lookup.kind == LookupKind::Fetch) {
      fetch(*texture, batch, sampled);
    } else if (is_query && lookup.kind != LookupKind::QueryLod) {
      answer_query(*texture, lookup.kind, batch, sampled);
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
