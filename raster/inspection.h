// What inspecting a draw yields: each fragment's story, and the outcome under all eight functions.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "raster/shading.h"
#include "raster/state.h"
#include "raster/storage/tiled_planes.h"
#include "raster/texture/image.h"

namespace glfathom::raster {

// The stage that stopped a fragment, in pipeline order.
enum class Outcome : uint8_t {
  ClippedNear,
  ClippedFar,
  ClippedByPlane,
  Culled,
  Scissored,
  Stippled,
  Discarded,
  AlphaFailed,
  CoverageFailed,
  OutsideDepthBounds,
  StencilFailed,
  DepthFailed,
  Passed,
};

// One sample of one fragment. Depths are stored values; with no depth buffer they are Float32's.
struct Fragment {
  uint16_t x = 0, y = 0, layer = 0;
  uint8_t sample = 0;
  Outcome outcome = Outcome::Passed;
  uint32_t primitive = 0;  // counted through the draw's runs and instances; a quad or polygon is one
  uint32_t incoming = 0, stored = 0, stored_after = 0;
  uint8_t stencil = 0, stencil_after = 0;
  bool front_facing = true;
  bool wrote_depth = false;

  // With Observation::reports_color, for the target's first attachment.
  bool is_shaded = false, has_color_out = false;
  Texel color_out{}, color_after{};
  uint32_t invocation = 0;  // in the draw's notebook, if it has one
};

// What became of a primitive: the fate of the part that came furthest.
enum class PrimitiveFate : uint8_t { Rasterized, Culled, BeforeNear, BeyondFar, OutsideView, NoArea };

// Sees a draw's vertices leave each stage, and its primitives reach the rasterizer, in order.
class GeometryObserver {
 public:
  virtual ~GeometryObserver() = default;
  virtual void on_vertices(const VertexBatch& shaded) = 0;
  virtual void on_patches(const TessellatedPatches& made, size_t patches) = 0;
  virtual void on_emitted(const EmittedStrips& made) = 0;
  // `first_column` plus each of `corners` is a vertex of the latest of those. A quad comes as two elements.
  virtual void on_element(const float* first_column, std::span<const uint32_t> corners, uint32_t primitive,
                          bool starts_primitive, PrimitiveFate fate) = 0;
};

struct Observation {
  std::optional<Rect> region;  // only these pixels are reported
  // Also report the fragments that clipping, culling and the scissor kept from being made.
  bool include_rejected = false;
  // Called from one thread at a time. The fragments of a pixel arrive in drawing order.
  std::function<void(std::span<const Fragment>)> on_fragments;
  bool is_confined = false;    // nothing outside the region is drawn, or counted
  bool reports_color = false;  // for a region of one pixel. Fragments that will fail are shaded too
  GeometryObserver* geometry = nullptr;
};

struct SampleCounts {
  uint64_t passed = 0, failed = 0;  // of the samples that reached the depth test
  bool operator==(const SampleCounts&) const = default;
};

struct DrawStatistics {
  SampleCounts samples;  // `passed` is what an occlusion query counts
  uint64_t stencil_failed = 0;
  uint64_t primitives = 0;
  // Primitives that vanished whole. One that is also beside the view counts as outside_view alone.
  uint64_t culled = 0, clipped_near = 0, clipped_far = 0, outside_view = 0;
  uint64_t color_digest = 0;    // of each pixel that it wrote, and what it left there
  bool shader_stopped = false;  // by the step budget
};

struct FunctionComparison {
  // Bit F of each says that some sample of the pixel, in any layer, did so under CompareFunc F.
  uint8_t passed(int x, int y) const { return static_cast<uint8_t>(outcomes.get(0, x, y)); }
  uint8_t failed(int x, int y) const { return static_cast<uint8_t>(outcomes.get(0, x, y) >> 8); }

  std::array<SampleCounts, kCompareFuncCount> counts;
  int width = 0, height = 0;
  TiledPlanes<uint16_t> outcomes{0, 0, 1, 0};  // `passed` in the low byte, and `failed` in the high one
  bool shader_stopped = false;
};

}  // namespace glfathom::raster
