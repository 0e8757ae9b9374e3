#include "raster/texture/texture.h"

#include <algorithm>
#include <utility>

#include "raster/texture/target.h"

namespace glfathom::raster {
namespace {

std::array<int, 3> size_of(const TextureImage& image) { return {image.width, image.height, image.depth}; }

bool is_whole(const TextureImage* image) {
  return image != nullptr && image->width > 0 && image->height > 0 && image->depth > 0;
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
  has_undefined_ = std::ranges::any_of(levels_, [](const auto& level) { return !level->undefined.empty(); });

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

}  // namespace glfathom::raster
