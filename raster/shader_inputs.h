// The data that one draw's shaders read. A value: it keeps its bytes alive until the draw has run.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "raster/texture/packed_texel.h"
#include "raster/texture/texture.h"

namespace glfathom::raster {

class Notebook;

struct SharedBytes {
  std::span<const std::byte> bytes;
  std::shared_ptr<const void> owner;
};

enum class ComponentType : uint8_t {
  Int8,
  Uint8,
  Int16,
  Uint16,
  Int32,
  Uint32,
  Half,
  Float,
  Double,
  Fixed,
  Int2101010,
  Uint2101010,
  Float111110,
};

struct AttributeFormat {
  ComponentType type = ComponentType::Float;
  uint8_t components = 4;
  bool normalized = false;
  bool integer = false;  // glVertexAttribIPointer: not converted to float
  bool bgra = false;
};

// Element i starts at byte `origin + i * stride` of `data`; one that lies outside reads as zero.
struct VertexAttribute {
  SharedBytes data;
  int64_t origin = 0;  // negative when `data` holds only the range that the draw uses
  uint32_t stride = 0;
  uint32_t divisor = 0;
  AttributeFormat format;
  // Set when the array is disabled: every vertex gets these bits.
  bool is_constant = false;
  std::array<uint32_t, 4> constant{};
};

// What an image unit shows. The texels are packed: sample after sample, then along x, y and z.
struct StorageImage {
  SharedBytes texels;
  PackedFormat format;
  std::array<uint32_t, 3> size{};  // as imageSize() orders it, but with a cube map's faces counted
  uint32_t samples = 1;
};

// Each list is in the order in which the draw's Shading asks for it.
struct ShaderInputs {
  std::vector<VertexAttribute> attributes;
  std::vector<uint32_t> constants;
  std::vector<SharedBytes> blocks;  // uniform and storage buffers
  std::vector<std::shared_ptr<const Texture>> textures;
  std::vector<StorageImage> images;
  // The blocks and images that the shaders store to are the caller's own copies. Otherwise stores are lost.
  bool is_writable = false;
  // When not 0, it picks for each operation whether to round up or down, as another driver might.
  uint32_t rounding_seed = 0;
  Notebook* notebook = nullptr;  // for a pipeline that inspects
};

inline bool has_undefined_textures(const ShaderInputs& inputs) {
  return std::ranges::any_of(inputs.textures,
                             [](const auto& texture) { return texture && texture->has_undefined(); });
}

// After rendering: whether undefined texels have had an effect that no pixel is marked for.
inline bool has_spread_undefined(const ShaderInputs& inputs) {
  return std::ranges::any_of(inputs.textures,
                             [](const auto& texture) { return texture && texture->has_spread_undefined(); });
}

}  // namespace glfathom::raster
