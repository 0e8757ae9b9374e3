// Runs a draw for one pixel alone, from given values.
#pragma once

#include "raster/renderer.h"
#include "replay/observer.h"

namespace glfathom::replay {

// Each list has a value for each sample, or is empty when the pixel has no such buffer.
struct PixelValues {
  raster::DepthFormat depth_format = raster::DepthFormat::Float32;
  std::vector<uint32_t> depth, stencil;
  raster::ColorFormat color_format;
  int draw_buffer = 0;
  std::vector<raster::Texel> color;
};

class PixelRenderer {
 public:
  explicit PixelRenderer(raster::Renderer& renderer) : renderer_(&renderer) {}

  struct Result {
    std::vector<raster::Fragment> fragments;
    bool shader_stopped = false;
  };
  Result render(const RenderTarget& target, const raster::Draw& draw, raster::SamplePosition pixel,
                const PixelValues& values, bool include_rejected = false);

  // Takes a draw through the stages before rasterization. False when the step budget stopped a shader.
  bool run_geometry(const RenderTarget& target, const raster::Draw& draw, raster::GeometryObserver& observer);

  // Whether a primitive lies flat on the screen with no perspective, as those of full-screen passes do.
  bool is_flat(const RenderTarget& target, const raster::Draw& draw, uint32_t primitive);

 private:
  raster::Renderer* renderer_;
  raster::TextureImage color_;
};

// Calls `use` with a step's draw for colour, completed. What an earlier frame left in the smaller levels of a
// texture is rendered only if it is sampled, and `use` is then called again. Returns what that rests on.
Doubt with_color_draw(const DrawStep& step, const std::function<void(const raster::Draw&)>& use);

}  // namespace glfathom::replay
