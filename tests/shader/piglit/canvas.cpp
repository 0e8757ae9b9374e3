#include "tests/shader/piglit/canvas.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

namespace glfathom::raster::piglit {
namespace {

// The bits of the depth that stands for the first colour. Those after it count up.
constexpr uint32_t kFirstColor = std::bit_cast<uint32_t>(0x1p-100F);

float place_of_last(const std::vector<Vec4>& colors) {
  return std::bit_cast<float>(static_cast<uint32_t>(kFirstColor + colors.size() - 1));
}

class ColorRecorder final : public Shading {
 public:
  ColorRecorder(std::shared_ptr<const Shading> inner, std::vector<Vec4>& colors)
      : inner_(std::move(inner)), info_(inner_->info()), colors_(colors) {
    info_.writes_depth = true;
    info_.early_fragment_tests = false;
  }

  const ShadingInfo& info() const override { return info_; }

  bool shade_vertices(const ShaderInputs& inputs, const VertexBatch& batch) const override {
    return inner_->shade_vertices(inputs, batch);
  }

  bool shade_patches(const ShaderInputs& inputs, const PrimitiveBatch& batch,
                     TessellatedPatches& out) const override {
    return inner_->shade_patches(inputs, batch, out);
  }
  bool shade_primitives(const ShaderInputs& inputs, const PrimitiveBatch& batch,
                        EmittedStrips& out) const override {
    return inner_->shade_primitives(inputs, batch, out);
  }

  bool shade_fragments(const ShaderInputs& inputs, const FragmentBatch& batch) const override {
    if (!inner_->shade_fragments(inputs, batch)) return false;
    for (size_t i = 0; i < batch.count; ++i) {
      const Vec4 color{batch.color[0][i], batch.color[1][i], batch.color[2][i], batch.color[3][i]};
      if (color != colors_.back()) colors_.push_back(color);
      batch.depth[i] = place_of_last(colors_);
    }
    return true;
  }

 private:
  std::shared_ptr<const Shading> inner_;
  ShadingInfo info_;
  std::vector<Vec4>& colors_;
};

}  // namespace

Canvas::Canvas(const Extent& extent, bool is_window)
    : depth_(DepthFormat::Float32, extent, kFirstColor), is_window_(is_window), colors_(1) {}

Target Canvas::target() { return {.extent = extent(), .depth = &depth_, .is_window = is_window_}; }

void Canvas::clear(const Vec4& color, const std::optional<Rect>& scissor) {
  if (!scissor) colors_.clear();
  colors_.push_back(color);
  renderer_.clear(target(), {.depth = place_of_last(colors_), .scissor = scissor});
  renderer_.finish();
}

void Canvas::draw(Draw draw) {
  draw.shading = std::make_shared<ColorRecorder>(draw.shading, colors_);
  draw.state.stencil = {};
  draw.state.depth = {.test = true, .func = CompareFunc::Always};
  DrawStatistics statistics;
  renderer_.draw(target(), std::make_shared<const Draw>(std::move(draw)), &statistics);
  renderer_.finish();
  if (statistics.shader_stopped) throw std::runtime_error("a shader was stopped");
}

Vec4 Canvas::pixel(int x, int y) const {
  if (x < 0 || y < 0 || x >= width() || y >= height())
    throw std::runtime_error("a probe is outside the window");
  Vec4 mean{};
  for (int sample = 0; sample < extent().samples; ++sample) {
    const Vec4& color = colors_.at(depth_.get({x, y, 0, sample}) - kFirstColor);
    for (size_t i = 0; i < mean.size(); ++i) mean[i] += color[i] / static_cast<float>(extent().samples);
  }
  return mean;
}

Vec4 to_8_bits(Vec4 color) {
  for (float& channel : color) channel = std::rint(std::clamp(channel, 0.0F, 1.0F) * 255) / 255;
  return color;
}

}  // namespace glfathom::raster::piglit
