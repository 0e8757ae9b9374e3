#include "replay/queries/pixel_renderer.h"

#include <cmath>

#include "replay/deferred/late_inputs.h"

namespace glfathom::replay {
namespace {

bool has_stores(const raster::Draw& draw) { return draw.shading && draw.shading->info().has_stores; }

class FlatnessWatcher : public raster::GeometryObserver {
 public:
  explicit FlatnessWatcher(uint32_t primitive) : primitive_(primitive) {}

  bool is_flat = false;

  void on_vertices(const raster::VertexBatch& shaded) override { stride_ = shaded.out.stride; }
  void on_patches(const raster::TessellatedPatches& made, size_t) override { stride_ = made.stride; }
  void on_emitted(const raster::EmittedStrips& made) override { stride_ = made.stride; }
  void on_element(const float* first_column, std::span<const uint32_t> corners, uint32_t primitive, bool,
                  raster::PrimitiveFate) override {
    constexpr float kSlack = 1e-5F;
    if (primitive != primitive_) return;
    const raster::Rows<const float> clip{first_column, stride_};
    is_flat = corners.size() == 3 && std::ranges::all_of(corners, [&](uint32_t corner) {
                return std::abs(clip[3][corner] - 1) < kSlack &&
                       std::abs(clip[2][corner] - clip[2][corners[0]]) < kSlack;
              });
  }

 private:
  uint32_t primitive_;
  size_t stride_ = 0;
};

}  // namespace

PixelRenderer::Result PixelRenderer::render(const RenderTarget& to, const raster::Draw& draw,
                                            raster::SamplePosition pixel, const PixelValues& values,
                                            bool include_rejected) {
  const raster::Extent& extent = to.extent;
  std::optional<raster::DepthBuffer> depth;
  std::optional<raster::StencilBuffer> stencil;
  std::vector<raster::ColorAttachment> colors;
  if (!values.depth.empty()) depth.emplace(values.depth_format, extent, 0);
  if (!values.stencil.empty()) stencil.emplace(extent, 0);
  if (!values.color.empty()) {
    std::tie(color_.width, color_.height, color_.depth) =
        std::tuple(extent.width, extent.height, extent.layers * extent.samples);
    color_.storage = values.color_format.storage();
    color_.words.resize(std::max(color_.words.size(), color_.size() * words_in_texel(color_.storage)));
    colors.push_back({&color_, values.color_format, values.draw_buffer});
  }
  for (pixel.sample = 0; pixel.sample < extent.samples; ++pixel.sample) {
    const auto own = [&](const auto& list) { return list[std::min<size_t>(pixel.sample, list.size() - 1)]; };
    if (depth) depth->set(pixel, own(values.depth));
    if (stencil) stencil->set(pixel, static_cast<uint8_t>(own(values.stencil)));
    if (!colors.empty())
      color_.set(color_.index(pixel.x, pixel.y, pixel.layer * extent.samples + pixel.sample),
                 own(values.color));
  }

  Result result;
  const raster::Observation observation{
      .region = raster::Rect{pixel.x, pixel.y, 1, 1},
      .include_rejected = include_rejected,
      .on_fragments =
          [&](std::span<const raster::Fragment> fragments) {
            std::ranges::copy_if(
                fragments, std::back_inserter(result.fragments),
                [&](const raster::Fragment& fragment) { return fragment.layer == pixel.layer; });
          },
      // What other fragments store may bear on this one.
      .is_confined = !has_stores(draw),
      .reports_color = draw.color != nullptr};
  const raster::Target target{
      extent, depth ? &*depth : nullptr, stencil ? &*stencil : nullptr, 0, 0, to.framebuffer == 0, &colors};
  result.shader_stopped =
      (has_stores(draw) ? renderer_->observe(target, with_scratch_memory(draw), observation)
                        : renderer_->observe(target, draw, observation))
          .shader_stopped;
  return result;
}

bool PixelRenderer::run_geometry(const RenderTarget& to, const raster::Draw& draw,
                                 raster::GeometryObserver& observer) {
  const raster::Target target{.extent = to.extent, .is_window = to.framebuffer == 0};
  const raster::Observation observation{.region = raster::Rect(), .is_confined = true, .geometry = &observer};
  return !renderer_->observe(target, has_stores(draw) ? with_scratch_memory(draw) : draw, observation)
              .shader_stopped;
}

bool PixelRenderer::is_flat(const RenderTarget& target, const raster::Draw& draw, uint32_t primitive) {
  constexpr uint64_t kMostVertices = 1 << 14;
  if (draw.pixels || count_vertices(draw) > kMostVertices) return false;
  FlatnessWatcher watcher(primitive);
  run_geometry(target, draw, watcher);
  return watcher.is_flat;
}

Doubt with_color_draw(const DrawStep& step, const std::function<void(const raster::Draw&)>& use) {
  Doubt doubt = step.color_doubt;
  if (!step.color_late) {
    use(*step.color);
    return doubt;
  }
  raster::Draw draw = *step.color;
  add_doubt(doubt, step.color_late->complete(draw, true).doubt);
  use(draw);
  const auto is_wanting = [&](const LateInputs::OptionalTexture& texture) {
    return draw.inputs.textures[texture.index]->has_shown_undefined();
  };
  if (std::ranges::none_of(step.color_late->optional_textures, is_wanting)) return doubt;
  add_doubt(doubt, step.color_late->complete(draw).doubt);
  use(draw);
  return doubt;
}

}  // namespace glfathom::replay
