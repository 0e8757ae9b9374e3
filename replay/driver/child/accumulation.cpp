#include "replay/driver/child/accumulation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace glfathom::replay::driver {
namespace {

constexpr float kOne = 32767;

int16_t to_stored(float value) {
  return std::isnan(value) ? 0 : static_cast<int16_t>(std::clamp(value, -kOne, kOne));
}

PixelBox scissored(const PixelBox& whole) {
  if (gl::IsEnabled(GL_SCISSOR_TEST) == 0) return whole;
  std::array<int32_t, 4> box{};
  gl::GetIntegerv(GL_SCISSOR_BOX, box.data());
  const auto inside = [](int64_t edge, int32_t side) {
    return static_cast<int32_t>(std::clamp<int64_t>(edge, 0, side));
  };
  const int32_t x = inside(box[0], whole.width), y = inside(box[1], whole.height);
  return {x, y, inside(int64_t{box[0]} + box[2], whole.width) - x,
          inside(int64_t{box[1]} + box[3], whole.height) - y};
}

// `visit` is given each stored value in the box, with its pixel's position in the box and its channel.
template <typename Visit>
void for_each_value(Surface& surface, const PixelBox& box, const Visit& visit) {
  surface.accumulation.resize(size_t{surface.recorded.width} * surface.recorded.height);
  size_t position = 0;
  for (int32_t y = box.y; y < box.y + box.height; ++y) {
    for (int32_t x = box.x; x < box.x + box.width; ++x, ++position) {
      auto& pixel = surface.accumulation[size_t{surface.recorded.width} * y + x];
      for (size_t channel = 0; channel < pixel.size(); ++channel) visit(pixel[channel], position, channel);
    }
  }
}

void operate(uint32_t operation, float value, Surface& surface, const PixelBox& box, Windows& windows) {
  FloatPixels colors(static_cast<size_t>(box.width) * box.height);
  if (operation == GL_ACCUM || operation == GL_LOAD) {
    const ColorBuffer source = windows.current()->buffers.reads;
    const bool is_parked = source != surface.resident && surface.parked[source] != nullptr;
    colors = windows.tools().read(surface, is_parked ? surface.parked[source] : surface.handle, box);
  }
  for_each_value(surface, box, [&](int16_t& stored, size_t position, size_t channel) {
    float& color = colors[position][channel];
    switch (operation) {
      case GL_ACCUM: stored = to_stored(stored + to_stored(color * (value * kOne))); return;
      case GL_LOAD: stored = to_stored(color * (value * kOne)); return;
      case GL_ADD: stored = to_stored(stored + to_stored(value * kOne)); return;
      case GL_MULT: stored = to_stored(stored * value); return;
      default: color = stored * (value / kOne); return;
    }
  });
  if (operation != GL_RETURN) return;
  std::array<uint8_t, 4> channels{};
  gl::GetBooleanv(GL_COLOR_WRITEMASK, channels.data());
  if (get_integer(GL_DRAW_BUFFER) != GL_NONE)
    windows.tools().write(surface, surface.handle, box, colors, channels);
}

}  // namespace

bool accumulate(const format::Call& call, Context& context, Windows& windows, Notices& notices) {
  const bool is_clear = call.id() == Function::glClear;
  const uint32_t operation = call.as_uint(0);
  if (is_clear ? (operation & GL_ACCUM_BUFFER_BIT) == 0 : operation < GL_ACCUM || operation > GL_ADD)
    return false;
  Surface* surface = windows.surface(context.draw);
  if (surface == nullptr || surface->recorded.accum_bits == 0 || context.inside_begin_end ||
      !context.is_compatibility())
    return false;
  if (context.list_mode != 0) {
    notices.add_once("listed accumulation",
                     fmt::format("call {} uses the accumulation buffer inside a display list, which "
                                 "replay does not do when the list is called",
                                 call.number.value));
    if (context.list_mode == GL_COMPILE) return !is_clear;
  }
  const OwnCalls own(context);
  if (get_integer(GL_DRAW_FRAMEBUFFER_BINDING) != 0) return false;
  const PixelBox box = scissored(surface->whole());
  if (!is_clear) {
    operate(operation, call.as_float(1), *surface, box, windows);
    return true;
  }
  std::array<float, 4> value{};
  gl::GetFloatv(GL_ACCUM_CLEAR_VALUE, value.data());
  for_each_value(*surface, box,
                 [&](int16_t& stored, size_t, size_t channel) { stored = to_stored(value[channel] * kOne); });
  return false;
}

}  // namespace glfathom::replay::driver
