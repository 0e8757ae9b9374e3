// The lookups that filter or gather, and the query of their level of detail.
#pragma once

#include "raster/texture/lookup.h"

namespace glfathom::raster {

struct SampledRow {
  uint32_t* out = nullptr;
  int channel = 0;  // of the stored texel
};
using SampledRows = std::array<SampledRow, 4>;

inline uint8_t channels_of(const SampledRows& rows) {
  uint8_t channels = 0;
  for (const SampledRow& row : rows) channels |= row.out != nullptr ? 1 << row.channel : 0;
  return channels;
}

// The texture must be complete.
void sample_texture(const Texture& texture, Lookup lookup, const LookupBatch& batch,
                    const SampledRows& results);

// Those of the batch's first lane.
std::vector<WeightedTexel> filtered_texels(const Texture& texture, Lookup lookup, const LookupBatch& batch);

inline WeightedTexel texel_at(const TextureImage& image, int level, size_t index, float weight) {
  return {level, static_cast<int>(index % image.width), static_cast<int>(index / image.width % image.height),
          static_cast<int>(index / image.width / image.height), weight};
}

}  // namespace glfathom::raster
