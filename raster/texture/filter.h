// Reads and filters one channel of one level: wrap modes, borders, cube edges and depth comparison.
#pragma once

#include <array>
#include <cstdint>

#include "raster/texture/target.h"

namespace glfathom::raster {

struct TexturePoint {
  std::array<float, 3> position{};  // along the filtered axes
  std::array<int, 3> offset{};      // in texels
  int layer = 0;                    // of a cube, layer * 6 + face
  float reference = 0;
};

class ChannelFilter {
 public:
  ChannelFilter(const Texture& texture, int channel, bool compare, bool is_fixed_point);

  // In fixed point, texels and results count steps of 255 until from_byte() is applied.
  float blend(float a, float b, float weight) const;
  uint32_t nearest(const TextureImage& image, const TexturePoint& point) const;
  float linear(const TextureImage& image, const TexturePoint& point) const;
  // One of the four texels that linear filtering would blend, in textureGather's order.
  uint32_t gather(const TextureImage& image, const TexturePoint& point, int corner) const;

 private:
  // The two texels that surround a coordinate, and the second one's weight.
  struct Span {
    std::array<int, 2> texels{};
    float weight = 0;
  };

  float to_texels(const TexturePoint& point, int axis, int size) const;
  Span surround(const TexturePoint& point, int axis, int size) const;
  uint32_t texel(const TextureImage& image, int x, int y, int z, float reference) const;
  uint32_t beyond_face(const TextureImage& image, int x, int y, int z, float reference) const;
  float bilinear(const TextureImage& image, const Span& x, const Span& y, int z, float reference) const;

  const SamplerState& sampler_;
  std::array<Wrap, 3> wrap_;
  int axes_, channel_;
  bool compare_, is_fixed_point_, normalized_, seamless_;
};

}  // namespace glfathom::raster
