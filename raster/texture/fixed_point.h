// llvmpipe filters textures of up to 8 bits a channel in fixed point: positions in 256ths of a texel, and
// each blend rounded to a whole step of 255. An alpha test sees the difference along every edge.
#pragma once

#include <cmath>

#include "raster/texture/target.h"

namespace glfathom::raster {

inline constexpr float kWeightSteps = 256, kByteSteps = 255;

inline float to_byte(float value) { return std::floor(value * kByteSteps + 0.5F); }
inline float from_byte(float byte) { return byte * (1 / kByteSteps); }
inline float blend_bytes(float a, float b, float weight) { return a + std::floor((b - a) * weight + 0.5F); }

// For a lookup that filters: fetches and gathers are not affected.
inline bool filters_in_fixed_point(const Texture& texture) {
  const SamplerState& sampler = texture.sampler();
  if (texture.kind() != TexelKind::Unorm8) return false;
  const bool is_linear = sampler.min_filter == Filter::Linear || sampler.mag_filter == Filter::Linear;
  if (is_cube(texture.target()) && sampler.seamless_cube && is_linear) return false;
  for (int axis = 0; axis < filtered_axes(texture.target()); ++axis) {
    if (sampler.wrap[axis] != Wrap::Repeat && sampler.wrap[axis] != Wrap::ClampToEdge) return false;
  }
  return true;
}

}  // namespace glfathom::raster
