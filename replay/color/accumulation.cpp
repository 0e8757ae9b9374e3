#include "replay/color/accumulation.h"

#include <bit>
#include <cmath>

#include "replay/color/copies.h"
#include "replay/draw/derived_state.h"

namespace glfathom::replay {
namespace {

using Color = std::array<float, 4>;

// Mesa keeps 16 signed bits, and truncates.
float truncated(float value) {
  constexpr float kSteps = INT16_MAX, kSlack = 0.01F;
  return std::trunc(value * kSteps + std::copysign(kSlack, value)) / kSteps;
}

// Replaces `channels` of each sample in the scissor box with `combine` of the source's value and its own.
template <typename Combine>
void update(Gl& gl, const ColorBuffer& to, const std::optional<ColorBuffer>& from, uint8_t channels,
            bool reads_own, Combine combine) {
  const Corners whole{0, 0, to.box.width, to.box.height};
  const std::optional<raster::Rect> scissor = refresh_derived_state(gl.context()).raster.scissor;
  const BlitSpan across = blit_span(whole, to.box.width, whole, to.box.width, 0, scissor),
                 up = blit_span(whole, to.box.height, whole, to.box.height, 1, scissor);
  if ((!gl.machine().color.is_followed && !gl.options().describes_color) || across.count == 0 ||
      up.count == 0)
    return;
  const Box box{across.first, up.first, 0, across.count, up.count, to.samples};
  const Texels::Shared before = current_color(gl, to.image),
                       own = reads_own || channels != raster::kAllChannels ? before : nullptr;
  const ColorArea area{from ? current_color(gl, from->image) : nullptr,
                       from.value_or(to),
                       {box.x, box.y, 0, box.width, box.height}};
  std::vector<Texels::Shared> sources{own, area.texels};
  std::erase(sources, nullptr);
  const auto produce = [=, format = before->format()] {
    raster::TextureImage image =
        own ? crop(*own->image(), box) : make_image(format.storage(), box.width, box.height, box.depth);
    const SharedImage source = area.texels ? area.image() : nullptr;
    image.undefined.resize(image.size());
    for (size_t i = 0; i < image.size(); ++i) {
      auto color = std::bit_cast<Color>(image.get(i));
      const auto given = source ? std::bit_cast<Color>(source->get(i % source->size())) : Color{};
      for (int channel = 0; channel < 4; ++channel) {
        if ((channels >> channel & 1) != 0) color[channel] = combine(given[channel], color[channel], channel);
      }
      image.set(i, format.stored(std::bit_cast<raster::Texel>(color)));
      if (!reads_own) image.undefined[i] &= ~channels;
      if (source && !source->undefined.empty())
        image.undefined[i] |= source->undefined[i % source->size()] & format.changed_by(channels);
    }
    return share(std::move(image));
  };
  if (gl.machine().color.is_followed)
    replace_color(gl, to.image, Texels::derived(before, box, sources, produce));
  gl.report({Transfer::Kind::Accumulation,
             {to.image},
             {box.x, box.y, 0, box.width, box.height},
             from || reads_own ? std::optional(ImageName{from.value_or(to).image}) : std::nullopt,
             {1.0 * box.x, 1.0 * box.y}});
}

std::optional<ColorBuffer> accumulation_buffer(const Gl& gl) {
  return gl.context().draw_framebuffer.ref
             ? std::nullopt
             : window_buffer(gl.machine(), gl.context().draw_window, kAccumulationBuffer);
}

}  // namespace

void accumulate(Gl& gl, uint32_t operation, float value) {
  const std::optional<ColorBuffer> sums = accumulation_buffer(gl);
  if (!sums) return;
  if (operation == GL_RETURN) {
    for (const ColorBuffer& buffer : draw_buffers(gl, {}))
      update(gl, buffer, sums, color_state(gl.context())->buffers[buffer.draw_buffer].write_mask, false,
             [value](float sum, float, int) { return sum * value; });
    return;
  }
  const bool reads_color = operation == GL_ACCUM || operation == GL_LOAD;
  update(gl, *sums, reads_color ? read_buffer(gl, gl.context().read_framebuffer.ref) : std::nullopt,
         raster::kAllChannels, operation != GL_LOAD, [=](float color, float sum, int) {
           return operation == GL_MULT
                      ? truncated(sum * value)
                      : (operation == GL_LOAD ? 0 : sum) + truncated(reads_color ? color * value : value);
         });
}

void clear_accumulation(Gl& gl) {
  if (const std::optional<ColorBuffer> sums = accumulation_buffer(gl)) {
    update(gl, *sums, std::nullopt, raster::kAllChannels, false,
           [color = gl.parameters().numbers(GL_ACCUM_CLEAR_VALUE)](float, float, int channel) {
             return static_cast<float>(color[channel]);
           });
  }
}

}  // namespace glfathom::replay
