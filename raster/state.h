// The settings of each fixed stage from clipping to the depth write, as plain values.
// Defaults are GL's initial values. Coordinates are GL window coordinates, origin bottom left.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "raster/habits.h"

namespace glfathom::raster {

// In the order of GL_NEVER to GL_ALWAYS: bit 0 accepts less, bit 1 equal and bit 2 greater.
enum class CompareFunc : uint8_t { Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always };
inline constexpr int kCompareFuncCount = 8;

template <typename T>
constexpr bool passes(CompareFunc func, T incoming, T stored) {
  const int relation = incoming < stored ? 1 : incoming == stored ? 2 : 4;
  return (static_cast<int>(func) & relation) != 0;
}

struct Rect {
  int x = 0, y = 0, width = 0, height = 0;
  bool operator==(const Rect&) const = default;
};

struct ViewportState {
  float x = 0, y = 0, width = 0, height = 0;
  double near_depth = 0, far_depth = 1;
};

struct ClipState {
  bool depth_clamp = false;
  bool depth_zero_to_one = false;  // glClipControl
  bool origin_upper_left = false;
  uint8_t enabled_distances = 0;  // bit i is GL_CLIP_DISTANCEi, also known as GL_CLIP_PLANEi
};

enum class PolygonMode : uint8_t { Fill, Line, Point };

struct PolygonState {
  bool cull_front = false, cull_back = false;
  bool front_is_counter_clockwise = true;
  PolygonMode front_mode = PolygonMode::Fill, back_mode = PolygonMode::Fill;
  bool offset_fill = false, offset_line = false, offset_point = false;
  float offset_factor = 0, offset_units = 0, offset_clamp = 0;
  // The driver's unit of offset in a fixed-point buffer, as a multiple of llvmpipe's, which is two steps.
  float offset_unit_scale = 1;
  bool smooth = false;
  // Null when disabled. Row y % 32; bit 31 is the leftmost pixel.
  std::shared_ptr<const std::array<uint32_t, 32>> stipple;
};

struct LineState {
  float width = 1;
  bool smooth = false;
  bool stipple = false;
  uint16_t stipple_pattern = 0xffff;
  int stipple_factor = 1;
};

struct PointState {
  float size = 1;
  float min_size = 0, max_size = 255;
  bool size_from_vertex = false;  // GL_PROGRAM_POINT_SIZE, ES, or distance attenuation
  bool smooth = false;
  bool has_hard_rim = false;  // as llvmpipe smooths points: it gives the rim's coverage to the inside
  bool sprite = false;        // GL_POINT_SPRITE, and always in core and ES contexts
  bool sprite_origin_upper_left = true;
  bool clip_as_square = false;  // ES keeps the part of a wide point whose centre is off screen
};

// The x and y of each sample in its pixel, from the lower left, as GL_SAMPLE_POSITION gives them.
using SamplePattern = std::vector<std::array<float, 2>>;

struct MultisampleState {
  bool enabled = true;
  bool alpha_to_coverage = false;
  bool coverage = false;
  bool coverage_invert = false;
  float coverage_value = 1;
  uint32_t sample_mask = ~0U;
  std::shared_ptr<const SamplePattern> positions;  // null, or too few for the target: the standard ones
  float least_shaded_share = 0;  // glMinSampleShading, when enabled. More than one sample means all
};

enum class StencilOp : uint8_t {
  Keep,
  Zero,
  Replace,
  Increment,
  Decrement,
  Invert,
  IncrementWrap,
  DecrementWrap
};

struct StencilFace {
  CompareFunc func = CompareFunc::Always;
  uint8_t reference = 0, value_mask = 0xff, write_mask = 0xff;
  StencilOp on_stencil_fail = StencilOp::Keep, on_depth_fail = StencilOp::Keep, on_pass = StencilOp::Keep;
};

struct StencilState {
  bool test = false;
  StencilFace front, back;
};

struct DepthState {
  bool test = false;
  bool write = true;
  CompareFunc func = CompareFunc::Less;
  std::optional<std::array<float, 2>> bounds;  // the depth bounds test, which looks at the stored depth
};

struct RasterState {
  ViewportState viewport;
  ClipState clip;
  PolygonState polygon;
  LineState line;
  PointState point;
  MultisampleState multisample;
  std::optional<Rect> scissor;
  StencilState stencil;
  DepthState depth;
  bool provoking_vertex_first = false;
  Habits habits = Habits::Mesa22;
};

}  // namespace glfathom::raster
