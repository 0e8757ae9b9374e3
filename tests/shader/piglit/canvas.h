// A colour buffer for testing shaders. The renderer has none, so each fragment's colour goes into a
// list and its place in the list into the depth buffer.
#pragma once

#include <memory>
#include <vector>

#include "raster/renderer.h"
#include "raster/shader/pipeline.h"

namespace glfathom::raster::piglit {

Vec4 to_8_bits(Vec4 color);

class Canvas {
 public:
  Canvas(int width, int height) : Canvas(Extent{width, height}, false) {}
  Canvas(const Extent& extent, bool is_window);

  const Extent& extent() const { return depth_.extent(); }

  int width() const { return depth_.extent().width; }
  int height() const { return depth_.extent().height; }
  ViewportState whole_viewport() const {
    return {0, 0, static_cast<float>(width()), static_cast<float>(height())};
  }

  void clear(const Vec4& color, const std::optional<Rect>& scissor = {});
  // The draw's shading must have been built for Goal::Color, and its depth and stencil tests are left out.
  // Throws if a shader had to be stopped.
  void draw(Draw draw);
  Vec4 pixel(int x, int y) const;  // the mean of its samples

 private:
  Target target();

  Renderer renderer_{1};
  DepthBuffer depth_;
  bool is_window_;
  std::vector<Vec4> colors_;
};

}  // namespace glfathom::raster::piglit
