// Small draws and targets for the rasterizer's tests, with a shading that passes vertices through.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <random>
#include <vector>

#include "raster/renderer.h"

namespace glfathom::raster::test {

// Each member becomes the row with its position.
struct TestVertex {
  float x = 0, y = 0, z = 0, w = 1;
  float value = 0;     // for a varying, or a layer's bits
  float distance = 1;  // to clip plane 0
  float edge_flag = 1;
  float size = 1;
};
inline constexpr int kValueRow = 4, kDistanceRow = 5, kEdgeFlagRow = 6, kSizeRow = 7, kTestRows = 8;

using Vertices = std::vector<TestVertex>;

class TestShading : public Shading {
 public:
  TestShading();
  const ShadingInfo& info() const override { return description; }
  bool shade_vertices(const ShaderInputs& inputs, const VertexBatch& batch) const override;
  bool shade_patches(const ShaderInputs&, const PrimitiveBatch&, TessellatedPatches&) const override {
    return false;
  }
  bool shade_primitives(const ShaderInputs& inputs, const PrimitiveBatch& batch,
                        EmittedStrips& out) const override;
  bool shade_fragments(const ShaderInputs& inputs, const FragmentBatch& batch) const override;

  ShadingInfo description;
  float depth_per_instance = 0;  // added to z
  bool runs_out_of_steps = false;
  std::function<void(const PrimitiveBatch&, EmittedStrips&)> geometry;
  std::function<void(const FragmentBatch&, size_t column)> fragment;
};

// A shading whose fragment stage is `body`, with the vertices' `value` as varying 0.
std::shared_ptr<TestShading> fragment_shading(std::function<void(const FragmentBatch&, size_t)> body,
                                              Interpolation interpolation = Interpolation::Smooth);

struct CanvasFormat {
  Extent extent{64, 64};
  std::optional<DepthFormat> depth = DepthFormat::Unorm24;
  bool is_window = false;
};

// Depth starts at 1 and stencil at 0.
class Canvas {
 public:
  explicit Canvas(const CanvasFormat& format = {}, int threads = 1);

  // A draw over the whole canvas, with the depth test on.
  Draw make_draw(Topology topology, const Vertices& vertices) const;
  // The vertex that lands on a position in the window.
  TestVertex at(float x, float y, float depth = 0.5F) const;
  Vertices rectangle(float x0, float y0, float x1, float y1, float depth = 0.5F) const;  // one quad

  void clear(const Clear& clear);
  void queue(const Draw& draw, DrawStatistics* statistics = nullptr);
  DrawStatistics run(const Draw& draw);
  std::vector<Fragment> observe(const Draw& draw, bool include_rejected = false,
                                std::optional<Rect> region = std::nullopt);

  double depth_at(int x, int y, int layer = 0, int sample = 0) const;
  // Every sample of every layer, once queued work is done.
  std::vector<uint32_t> depths();
  std::vector<uint8_t> stencils();

  DepthBuffer depth;
  StencilBuffer stencil;
  Target target;
  Renderer renderer;
};

void set_indices(Draw& draw, const std::vector<uint32_t>& indices, int size = 4);

// The same numbers on every platform, which the standard distributions do not promise.
class Random {
 public:
  explicit Random(uint32_t seed) : engine_(seed) {}
  float between(float low, float high) {
    return low + (high - low) * (static_cast<float>(engine_() >> 8) * 0x1p-24F);
  }

 private:
  std::mt19937 engine_;
};

// Groups of vertices scattered over normalized device coordinates, each with its own w.
struct Scatter {
  int groups = 60, group_size = 3;
  float spread = 0.7F;  // of the groups' centres
  float radius = 0.3F;  // of a group
  float depth_spread = 0.6F, depth_radius = 0.3F;
  float lowest_w = 0.5F;
  bool is_convex = false;  // the group's vertices go round a circle
  float grid = 0;          // when set, x and y are multiples of this and w is 1
};

Vertices scatter(const Scatter& pattern, uint32_t seed);

// Cuts a draw's vertices into one run for each group.
void split_runs(Draw& draw, uint32_t group_size);

}  // namespace glfathom::raster::test
