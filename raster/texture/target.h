// Facts about texture targets.
#pragma once

#include "raster/texture/texture.h"

namespace glfathom::raster {

constexpr bool is_cube(TextureTarget target) {
  return target == TextureTarget::Cube || target == TextureTarget::CubeArray;
}

constexpr bool is_multisample(TextureTarget target) {
  return target == TextureTarget::Multisample || target == TextureTarget::MultisampleArray;
}

constexpr bool is_layered(TextureTarget target) {
  return target == TextureTarget::Array1D || target == TextureTarget::Array2D ||
         target == TextureTarget::CubeArray || target == TextureTarget::MultisampleArray;
}

constexpr bool has_mipmaps(TextureTarget target) {
  return target != TextureTarget::Rectangle && target != TextureTarget::Buffer && !is_multisample(target);
}

// The axes of an image that are filtered, and that shrink from level to level.
constexpr int filtered_axes(TextureTarget target) {
  if (target == TextureTarget::Texture3D) return 3;
  const bool is_line = target == TextureTarget::Texture1D || target == TextureTarget::Array1D ||
                       target == TextureTarget::Buffer;
  return is_line ? 1 : 2;
}

// Texture coordinates other than the layer.
constexpr int direction_count(TextureTarget target) { return is_cube(target) ? 3 : filtered_axes(target); }

constexpr int coordinate_count(TextureTarget target) {
  return direction_count(target) + (is_layered(target) ? 1 : 0);
}

}  // namespace glfathom::raster
