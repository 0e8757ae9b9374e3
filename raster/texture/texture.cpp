#include "raster/texture/texture.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "raster/texture/fixed_point.h"
#include "raster/texture/target.h"

namespace glfathom::raster {
namespace {

std::array<int, 3> size_of(const TextureImage& image) { return {image.width, image.height, image.depth}; }

bool is_whole(const TextureImage* image) {
  return image != nullptr && image->width > 0 && image->height > 0 && image->depth > 0 &&
         image->texels.size() / image->width / image->height >= static_cast<size_t>(image->depth);
}

// Halves one axis, sampling linearly at the centre of each new texel.
TextureImage shrink(const TextureImage& source, int axis, int new_size, TexelKind kind) {
  std::array<int, 3> size = size_of(source);
  const int old_size = std::exchange(size[axis], new_size);
  TextureImage result{size[0], size[1], size[2]};
  result.texels.reserve(result.index(0, 0, size[2]));
  for (int z = 0; z < size[2]; ++z) {
    for (int y = 0; y < size[1]; ++y) {
      for (int x = 0; x < size[0]; ++x) {
        std::array<int, 3> at{x, y, z};
        double centre = (at[axis] + 0.5) * old_size / new_size - 0.5;
        if (kind == TexelKind::Unorm8) centre = std::nearbyint(centre * kWeightSteps) / kWeightSteps;
        at[axis] = static_cast<int>(centre);
        const auto weight = static_cast<float>(centre - at[axis]);
        auto texel = std::bit_cast<std::array<float, 4>>(source.texels[source.index(at[0], at[1], at[2])]);
        at[axis] = std::min(at[axis] + 1, old_size - 1);
        const Texel& next = source.texels[source.index(at[0], at[1], at[2])];
        for (int i = 0; i < 4; ++i) {
          const float a = texel[i], b = std::bit_cast<float>(next[i]);
          texel[i] = kind == TexelKind::Unorm8 ? from_byte(blend_bytes(to_byte(a), to_byte(b), weight))
                                               : a + (b - a) * weight;
        }
        result.texels.push_back(std::bit_cast<Texel>(texel));
      }
    }
  }
  return result;
}

}  // namespace

Texture::Texture(TextureTarget target, TexelKind kind, Levels levels, const SamplerState& sampler,
                 int samples)
    : target_(target),
      kind_(kind),
      levels_(std::move(levels)),
      sampler_(sampler),
      samples_(std::max(samples, 1)) {
  if (!has_mipmaps(target)) sampler_.mipmap_filter = MipmapFilter::None;
  const size_t given = levels_.size();
  size_t usable = 0;
  bool reached_smallest = false;
  while (usable < given && !reached_smallest && is_whole(levels_[usable].get())) {
    const TextureImage& image = *levels_[usable];
    if (usable > 0 && size_of(image) != next_level_size(target, *levels_[usable - 1])) break;
    reached_smallest = !has_mipmaps(target) || next_level_size(target, image) == size_of(image);
    ++usable;
  }
  levels_.resize(usable);
  if (usable == 0) return;

  const TextureImage& base = *levels_[0];
  const bool has_levels = sampler_.mipmap_filter == MipmapFilter::None || usable == given || reached_smallest;
  const bool has_faces = !is_cube(target) || (base.width == base.height && base.depth % 6 == 0);
  const bool blends = sampler.min_filter == Filter::Linear || sampler.mag_filter == Filter::Linear ||
                      sampler_.mipmap_filter == MipmapFilter::Linear;
  const bool is_sampled = target != TextureTarget::Buffer && !is_multisample(target);
  complete_ = has_levels && has_faces && !(kind == TexelKind::Integer && blends && is_sampled);
}

std::array<int, 3> next_level_size(TextureTarget target, const TextureImage& image) {
  std::array<int, 3> size = size_of(image);
  for (int axis = 0; axis < filtered_axes(target); ++axis) size[axis] = std::max(size[axis] / 2, 1);
  return size;
}

TextureImage next_mipmap_level(TextureTarget target, const TextureImage& image, TexelKind kind) {
  if (!is_whole(&image)) return {};
  const std::array<int, 3> size = next_level_size(target, image);
  TextureImage result = shrink(image, 0, size[0], kind);
  for (int axis = 1; axis < filtered_axes(target); ++axis) result = shrink(result, axis, size[axis], kind);
  return result;
}

}  // namespace glfathom::raster
