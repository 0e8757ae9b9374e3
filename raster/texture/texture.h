// A texture as shaders see it: shared level images and the state that says how to sample them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "raster/state.h"

namespace glfathom::raster {

enum class TextureTarget : uint8_t {
  Texture1D,
  Texture2D,
  Texture3D,
  Cube,
  Rectangle,
  Array1D,
  Array2D,
  CubeArray,
  Buffer,
  Multisample,
  MultisampleArray,
};

// The bits of four floats or four integers, already expanded to RGBA: luminance is (L, L, L, 1),
// intensity (I, I, I, I), alpha (0, 0, 0, A) and depth (D, 0, 0, 1).
using Texel = std::array<uint32_t, 4>;

// One level. `depth` counts slices, layers, cube faces (layer * 6 + face) or samples
// (layer * samples + sample). As in GL, the layers of a 1D array are its rows.
struct TextureImage {
  int width = 0, height = 1, depth = 1;
  std::vector<Texel> texels;  // x runs fastest

  size_t index(int x, int y, int z) const {
    return (static_cast<size_t>(z) * height + y) * static_cast<size_t>(width) + x;
  }
};

enum class Filter : uint8_t { Nearest, Linear };
enum class MipmapFilter : uint8_t { None, Nearest, Linear };
enum class Wrap : uint8_t {
  Repeat,
  MirroredRepeat,
  ClampToEdge,
  ClampToBorder,
  Clamp,
  MirrorClampToEdge,
  MirrorClampToBorder,
  MirrorClamp,
};
enum class Swizzle : uint8_t { Red, Green, Blue, Alpha, Zero, One };
enum class DepthTextureMode : uint8_t { Luminance, Intensity, Alpha, Red };

struct SamplerState {
  Filter min_filter = Filter::Nearest, mag_filter = Filter::Linear;
  MipmapFilter mipmap_filter = MipmapFilter::Linear;
  std::array<Wrap, 3> wrap{};
  Texel border{};  // expanded like a texel of the texture's format
  float min_lod = -1000, max_lod = 1000;
  float lod_bias = 0;  // the sampler's and the unit's together
  bool compare = false;
  CompareFunc compare_func = CompareFunc::LessEqual;
  bool seamless_cube = false;
  std::array<Swizzle, 4> swizzle{Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha};
  DepthTextureMode depth_mode = DepthTextureMode::Luminance;  // Red in core and ES 3 contexts
  bool operator==(const SamplerState&) const = default;
};

// Depth is fixed point, so a reference is clamped to [0, 1] before comparison; FloatDepth is not.
// Unorm8 holds floats too, from a format whose channels each fit 8 unsigned normalized bits.
enum class TexelKind : uint8_t { Float, Unorm8, Integer, Depth, FloatDepth };

// An incomplete texture, like a null one in ShaderInputs, samples as (0, 0, 0, 1).
class Texture {
 public:
  using Levels = std::vector<std::shared_ptr<const TextureImage>>;

  // `levels` runs from the base level to the last one that the maximum level and the size allow,
  // with null for one that is missing. Without a mipmap filter the base level is enough.
  Texture(TextureTarget target, TexelKind kind, Levels levels, const SamplerState& sampler, int samples = 1);

  TextureTarget target() const { return target_; }
  TexelKind kind() const { return kind_; }
  const Levels& levels() const { return levels_; }  // those that are consistent with the base level
  const SamplerState& sampler() const { return sampler_; }
  int samples() const { return samples_; }
  bool complete() const { return complete_; }

 private:
  TextureTarget target_;
  TexelKind kind_;
  Levels levels_;
  SamplerState sampler_;
  int samples_;
  bool complete_ = false;
};

// Width, height and depth of the level below `image`.
std::array<int, 3> next_level_size(TextureTarget target, const TextureImage& image);

// The level below an image of floats, by linear filtering. Only Unorm8 texels are quantised, to 8 bits.
TextureImage next_mipmap_level(TextureTarget target, const TextureImage& image,
                               TexelKind kind = TexelKind::Float);

}  // namespace glfathom::raster
