// How fragments' colours reach the draw buffers (GL 4.6, sections 17.3 and 17.4).
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "raster/color/format.h"

namespace glfathom::raster {

inline constexpr int kDrawBuffers = 8;

// Each odd one is 1 less the one before it.
enum class BlendFactor : uint8_t {
  Zero,
  One,
  SourceColor,
  OneMinusSourceColor,
  SourceAlpha,
  OneMinusSourceAlpha,
  DestinationColor,
  OneMinusDestinationColor,
  DestinationAlpha,
  OneMinusDestinationAlpha,
  ConstantColor,
  OneMinusConstantColor,
  ConstantAlpha,
  OneMinusConstantAlpha,
  SecondColor,
  OneMinusSecondColor,
  SecondAlpha,
  OneMinusSecondAlpha,
  SourceAlphaSaturate,
};

// Those from Multiply on are of KHR_blend_equation_advanced, and take no factors.
enum class BlendEquation : uint8_t {
  Add,
  Subtract,
  ReverseSubtract,
  Min,
  Max,
  Multiply,
  Screen,
  Overlay,
  Darken,
  Lighten,
  ColorDodge,
  ColorBurn,
  HardLight,
  SoftLight,
  Difference,
  Exclusion,
  Hue,
  Saturation,
  Color,
  Luminosity,
};

struct BlendFunction {
  BlendEquation equation = BlendEquation::Add;
  BlendFactor source = BlendFactor::One, destination = BlendFactor::Zero;
  bool operator==(const BlendFunction&) const = default;
};

struct DrawBufferState {
  bool blends = false;
  BlendFunction rgb, alpha;
  uint8_t write_mask = kAllChannels;
};

struct ColorState {
  std::array<DrawBufferState, kDrawBuffers> buffers;
  std::array<float, 4> blend_color{};
  // As GL numbers them from GL_CLEAR: bit 0 is the result where both bits are set, bit 1 where only the
  // source's is, bit 2 where only the destination's is, and bit 3 where neither is.
  std::optional<uint8_t> logic_op;
  bool encodes_srgb = false;  // GL_FRAMEBUFFER_SRGB
  bool alpha_to_one = false;
};

struct ColorClear {
  Texel color{};
  std::array<uint8_t, kDrawBuffers> write_masks{};
  bool encodes_srgb = false;
};

// An image that a draw buffer names. Its slices are the target's layers, each with its samples.
struct ColorAttachment {
  TextureImage* image = nullptr;
  ColorFormat format;
  int draw_buffer = 0;
};

}  // namespace glfathom::raster
