// A texture as shaders see it: shared level images and the state that says how to sample them.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "raster/state.h"
#include "raster/texture/image.h"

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
  float max_anisotropy = 1;
  bool compare = false;
  CompareFunc compare_func = CompareFunc::LessEqual;
  bool seamless_cube = false;
  std::array<Swizzle, 4> swizzle{Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha};
  DepthTextureMode depth_mode = DepthTextureMode::Luminance;  // Red in core and ES 3 contexts
  Habits habits = Habits::Mesa22;
  bool operator==(const SamplerState&) const = default;
};

// Depth is fixed point, so a reference is clamped to [0, 1] before comparison; FloatDepth is not.
// Srgb is for images of bytes that are to be decoded.
enum class TexelKind : uint8_t { Float, Srgb, Integer, Depth, FloatDepth };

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

  // Whether some level has texels that GL leaves undefined, and whether a lookup has met one so far.
  bool has_undefined() const { return has_undefined_; }
  bool has_shown_undefined() const {
    return std::atomic_ref(has_shown_undefined_).load(std::memory_order_relaxed);
  }
  // Whether one has met such a texel and had no fragment to mark for it.
  bool has_spread_undefined() const {
    return std::atomic_ref(has_spread_undefined_).load(std::memory_order_relaxed);
  }
  // Sets `mark`, if there is one, when a lookup's texel is undefined.
  void note_read(const TextureImage& level, size_t index, uint8_t channels, uint8_t* mark) const {
    if (level.undefined.empty() || (level.undefined[index] & channels) == 0) return;
    std::atomic_ref(has_shown_undefined_).store(true, std::memory_order_relaxed);
    if (mark == nullptr) return std::atomic_ref(has_spread_undefined_).store(true, std::memory_order_relaxed);
    *mark = 1;
  }

 private:
  TextureTarget target_;
  TexelKind kind_;
  Levels levels_;
  SamplerState sampler_;
  int samples_;
  bool complete_ = false, has_undefined_ = false;
  mutable bool has_shown_undefined_ = false, has_spread_undefined_ = false;
};

// Width, height and depth of the level below `image`.
std::array<int, 3> next_level_size(TextureTarget target, const TextureImage& image);

}  // namespace glfathom::raster
