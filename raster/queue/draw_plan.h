// A draw's state, worked out once for its target into the form that the stages use.
//
// Floating-point positions are in the driver's coordinates, whose y runs downwards in a window, so
// that they round as the driver's do. Snapped positions and pixels are always in GL's.
#pragma once

#include <array>
#include <cstdint>

#include "raster/buffers.h"
#include "raster/draw.h"
#include "raster/feedback.h"
#include "raster/geometry/shape.h"
#include "raster/inspection.h"

namespace glfathom::raster {

struct Projection {
  std::array<float, 3> scale{}, translate{};
  bool clips_depth = true;
  bool depth_zero_to_one = false;
};

// Where one sample lies in its pixel.
struct SampleLocation {
  FixedPoint offset;   // from the centre
  float x = 0, y = 0;  // what a plane is evaluated at, beyond the driver's pixel coordinates
};

struct PixelGrid {
  int height = 0;
  int samples = 1;
  bool is_flipped = false;
  bool is_multisampled = false;              // otherwise all samples lie at the centre
  bool top_edge_owns = false;                // otherwise the bottom edge does
  const SamplePattern* positions = nullptr;  // null for the standard ones

  // Planes are evaluated at whole numbers for centres, or at the samples' true positions.
  float plane_centre() const { return is_multisampled ? 0.0F : 0.5F; }
  int driver_row(int y) const { return is_flipped ? height - 1 - y : y; }
  SampleLocation location(int sample) const;
};

struct DepthRule {
  DepthFormat format = DepthFormat::Float32;
  CompareFunc func = CompareFunc::Always;
  bool write = false;
  float low = 0, high = 1;  // incoming depth is clamped to these
};

// Whether the rule leaves in each sample the least, or the greatest, depth that came to it.
inline bool keeps_extreme(const DepthRule& rule) {
  return rule.write && passes(rule.func, 0, 1) != passes(rule.func, 1, 0);
}

inline bool is_filled(const PolygonState& state) {
  return state.front_mode == PolygonMode::Fill && state.back_mode == PolygonMode::Fill;
}

// How a draw is being run.
struct Purpose {
  DrawStatistics* statistics = nullptr;
  const Observation* observation = nullptr;
  bool compares_functions = false;
  bool* shader_stopped = nullptr;  // in place of the statistics' own
  Feedback* feedback = nullptr;
  bool rasterizes = true;
};

struct DrawPlan {
  DrawPlan(const Target& target, const Draw& source, const Purpose& purpose, size_t viewport_index = 0);

  // False when running the draw could change no buffer and no count.
  bool has_effect() const;

  // Once a shader has run out of steps, the rest of the draw is not shaded: each batch would take as long.
  void note_shader_stopped() const;
  bool has_stopped() const;

  // The first of the shader's rows for an attachment, or kNoRow when the draw leaves that alone.
  int color_row(const ColorAttachment& attachment) const;

  const Draw* draw;
  const ShadingInfo* shading;  // null for a pixel rectangle that is not shaded
  DrawStatistics* statistics;
  bool* shader_stopped;
  Feedback* feedback;
  mutable bool stopped = false;
  PixelGrid grid;
  DepthRule depth;
  uint32_t sample_mask = ~0U;
  bool tests_stencil = false;
  bool shades_fragments = false;
  bool tests_early = false;  // the tests come before the shader, which has no say in them
  bool writes_color = false, reads_color = false, may_read_undefined = false;
  bool replaces_color = false;  // a fragment that passes leaves nothing of what any attachment held
  bool is_opaque = false;  // it does that, keeps the least or greatest depth, and only that test can stop it
  bool is_plain = false;   // coverage and the depth test are all that happens to a fragment
  bool is_order_free = false;  // it is plain, uncounted, and only keeps the least or the greatest depth
  bool needs_details = false;
  bool reports_rejected = false, reports_color = false, is_confined = false;
  GeometryObserver* geometry_observer = nullptr;
  bool rasterizes = true;
  bool is_serial = false;  // it has effects whose order shows, so one thread runs it
  std::optional<std::array<uint32_t, 2>> depth_bounds;  // as stored depths
  // Some state sends llvmpipe's polygons through extra stages, which shows in how they are split and
  // in where their offset is added.
  bool offsets_corners = false, takes_extra_stages = false;
  int layers = 1;
  Projection projection;
  Box scissor;   // within the target
  Box view;      // the pixels of the target that the viewport touches
  Box reported;  // the pixels of the target that are observed
};

}  // namespace glfathom::raster
