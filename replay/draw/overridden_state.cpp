#include "replay/draw/overridden_state.h"

#include "replay/draw/derived_state.h"

namespace glfathom::replay {
namespace {

std::optional<raster::Rect> overridden_scissor(const Gl& gl, const Override& what_if) {
  if (what_if.values[0] == 0) return std::nullopt;
  const double* box =
      what_if.numbers.empty() ? gl.parameters().numbers(GL_SCISSOR_BOX).data() : what_if.numbers.data();
  return raster::Rect{static_cast<int>(box[0]), static_cast<int>(box[1]), static_cast<int>(box[2]),
                      static_cast<int>(box[3])};
}

void override_face(const Override& what_if, raster::StencilFace& face) {
  const auto number = [&](size_t index) { return static_cast<uint32_t>(what_if.numbers[index]); };
  if (what_if.setting == Setting::StencilMask) {
    face.write_mask = number(0);
  } else if (what_if.setting == Setting::StencilOp) {
    face.on_stencil_fail = stencil_operation(number(0));
    face.on_depth_fail = stencil_operation(number(1));
    face.on_pass = stencil_operation(number(2));
  } else if (!what_if.numbers.empty()) {
    face.func = compare_func(number(0));
    face.reference = number(1);
    face.value_mask = number(2);
  }
}

void override_buffer(const Override& what_if, raster::DrawBufferState& buffer) {
  const std::vector<double>& numbers = what_if.numbers;
  if (what_if.setting == Setting::ColorMask) {
    buffer.write_mask = 0;
    for (int channel = 0; channel < 4; ++channel)
      buffer.write_mask |= numbers[channel] != 0 ? 1 << channel : 0;
    return;
  }
  buffer.blends = what_if.values[0] != 0;
  if (numbers.empty()) return;
  buffer.rgb.source = buffer.alpha.source = blend_factor(static_cast<uint32_t>(numbers[0]));
  buffer.rgb.destination = buffer.alpha.destination = blend_factor(static_cast<uint32_t>(numbers[1]));
}

}  // namespace

bool apply_overrides(const Gl& gl, CallNumber first_call, Moment moment, raster::RasterState& state) {
  bool applied = false;
  const Moment first = first_call < moment.call ? Moment{first_call, 0} : moment;
  for (const Override& what_if : gl.options().overrides) {
    if (!what_if.covers(first, moment) || what_if.setting == Setting::ClearDepth) continue;
    applied = true;
    const auto [value, second] = what_if.values;
    switch (what_if.setting) {
      case Setting::DepthFunc: state.depth.func = compare_func(value); break;
      case Setting::DepthTest: state.depth.test = value != 0; break;
      case Setting::DepthMask: state.depth.write = value != 0; break;
      case Setting::DepthRange:
        state.viewport.near_depth = value;
        state.viewport.far_depth = second;
        break;
      case Setting::PolygonOffset:
        state.polygon.offset_fill = state.polygon.offset_line = state.polygon.offset_point =
            value != 0 || second != 0;
        state.polygon.offset_factor = value;
        state.polygon.offset_units = second;
        break;
      case Setting::CullFace: set_culling(state.polygon, value); break;
      case Setting::FrontFace: state.polygon.front_is_counter_clockwise = value == GL_CCW; break;
      case Setting::Stencil: state.stencil.test = value != 0; [[fallthrough]];
      case Setting::StencilOp:
      case Setting::StencilMask:
        override_face(what_if, state.stencil.front);
        override_face(what_if, state.stencil.back);
        break;
      case Setting::Scissor: state.scissor = overridden_scissor(gl, what_if); break;
      case Setting::Viewport:
        state.viewport.x = what_if.numbers[0];
        state.viewport.y = what_if.numbers[1];
        state.viewport.width = what_if.numbers[2];
        state.viewport.height = what_if.numbers[3];
        break;
      default: break;
    }
  }
  return applied;
}

bool apply_overrides(const Gl& gl, Moment moment, ClearState& state) {
  bool applied = false;
  for (const Override& what_if : gl.options().overrides) {
    if (!what_if.covers(moment, moment)) continue;
    switch (what_if.setting) {
      case Setting::DepthMask: state.depth_mask = what_if.values[0] != 0; break;
      case Setting::ClearDepth: state.depth = what_if.values[0]; break;
      case Setting::StencilMask: state.stencil_mask = static_cast<uint8_t>(what_if.numbers[0]); break;
      case Setting::Scissor: state.scissor = overridden_scissor(gl, what_if); break;
      case Setting::ColorMask: break;
      default: continue;
    }
    applied = true;
  }
  return applied;
}

std::shared_ptr<const raster::ColorState> overridden_color_state(Gl& gl, Moment moment) {
  std::shared_ptr<const raster::ColorState> state = color_state(gl.context());
  for (const Override& what_if : gl.options().overrides) {
    if ((what_if.setting != Setting::Blend && what_if.setting != Setting::ColorMask) ||
        !what_if.covers(moment, moment))
      continue;
    raster::ColorState changed = *state;
    for (raster::DrawBufferState& buffer : changed.buffers) override_buffer(what_if, buffer);
    state = std::make_shared<const raster::ColorState>(changed);
  }
  return state;
}

}  // namespace glfathom::replay
