// Internal formats of textures and renderbuffers. Where GL lets the driver choose a size, this is llvmpipe's.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "raster/buffers.h"
#include "raster/texture/compressed.h"

namespace glfathom::replay {

enum class Numeric : uint8_t { Unorm, Snorm, Float, Int, Uint };

struct InternalFormat {
  struct Block {
    uint8_t width = 0, height = 0, bytes = 0;
    std::optional<raster::CompressedFormat> decoder;
    const char* extension = nullptr;  // the end of its name, when no GL version has the format
  };

  uint32_t name = 0;
  uint32_t base = 0;  // such as GL_RGBA or GL_DEPTH_STENCIL
  Numeric numeric = Numeric::Unorm;
  std::array<uint8_t, 4> bits{};  // red (or luminance, intensity, depth), green, blue, alpha
  bool sized = true;
  bool srgb = false;
  Block block;

  bool is_compressed() const { return block.bytes != 0; }
  bool is_integer() const { return numeric == Numeric::Int || numeric == Numeric::Uint; }
  bool has_depth() const;
  bool has_stencil() const;
  bool is_color() const { return !has_depth() && !has_stencil(); }
  bool is_legacy() const;  // luminance, intensity or alpha alone
  bool is_color_renderable(bool legacy_context) const;
  raster::DepthFormat depth_format() const;
  uint64_t compressed_size(int width, int height, int depth) const;
};

const InternalFormat* find_internal_format(uint32_t name);

// The format with other channel sizes. Equal arguments give the same object, which lasts for ever.
const InternalFormat& resized_format(const InternalFormat& format, std::array<uint8_t, 4> bits,
                                     Numeric numeric);

// In ES an unsized format takes its size from the type of the pixels.
const InternalFormat& es_effective_format(const InternalFormat& format, uint32_t type);

}  // namespace glfathom::replay
