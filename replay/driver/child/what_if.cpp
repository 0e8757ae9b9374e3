#include "replay/driver/child/what_if.h"

namespace glfathom::replay::driver {
namespace {

using Values = std::array<double, 2>;

Values get_values(const Context& context, uint32_t name) {
  Values values{};
  std::array<float, 2> floats{};
  if (context.is_es()) {
    gl::GetFloatv(name, floats.data());
    return {floats[0], floats[1]};
  }
  gl::GetDoublev(name, values.data());
  return values;
}

Values current_values(const Context& context, Setting setting) {
  switch (setting) {
    case Setting::DepthFunc: return get_values(context, GL_DEPTH_FUNC);
    case Setting::DepthMask: return get_values(context, GL_DEPTH_WRITEMASK);
    case Setting::DepthRange: return get_values(context, GL_DEPTH_RANGE);
    case Setting::ClearDepth: return get_values(context, GL_DEPTH_CLEAR_VALUE);
    case Setting::CullFace: return get_values(context, GL_CULL_FACE_MODE);
    case Setting::FrontFace: return get_values(context, GL_FRONT_FACE);
    case Setting::PolygonOffset:
      return {get_values(context, GL_POLYGON_OFFSET_FACTOR)[0],
              get_values(context, GL_POLYGON_OFFSET_UNITS)[0]};
    default: break;
  }
  return {};
}

void set_values(const Context& context, Setting setting, Values values) {
  const auto [first, second] = values;
  switch (setting) {
    case Setting::DepthFunc: return gl::DepthFunc(static_cast<uint32_t>(first));
    case Setting::DepthMask: return gl::DepthMask(first != 0);
    case Setting::DepthRange:
      return context.is_es() ? gl::DepthRangef(first, second) : gl::DepthRange(first, second);
    case Setting::ClearDepth: return context.is_es() ? gl::ClearDepthf(first) : gl::ClearDepth(first);
    case Setting::CullFace: return gl::CullFace(static_cast<uint32_t>(first));
    case Setting::FrontFace: return gl::FrontFace(static_cast<uint32_t>(first));
    case Setting::PolygonOffset: {
      // glPolygonOffset would reset the clamp.
      const double clamp = get_values(context, GL_POLYGON_OFFSET_CLAMP)[0];
      return clamp != 0 ? gl::PolygonOffsetClamp(first, second, clamp) : gl::PolygonOffset(first, second);
    }
    default: return;
  }
}

}  // namespace

void WhatIf::enable(uint32_t capability, bool enabled) {
  saved_.push_back({.capability = capability, .values = {static_cast<double>(gl::IsEnabled(capability))}});
  set_enabled(capability, enabled);
}

void WhatIf::set(const Context& context, Setting setting, Values values) {
  if (setting == Setting::DepthTest) return enable(GL_DEPTH_TEST, values[0] != 0);
  if (setting == Setting::CullFace) {
    enable(GL_CULL_FACE, values[0] != GL_NONE);
    if (values[0] == GL_NONE) return;
  }
  if (setting == Setting::PolygonOffset) {
    for (const uint32_t mode : {GL_POLYGON_OFFSET_FILL, GL_POLYGON_OFFSET_LINE, GL_POLYGON_OFFSET_POINT}) {
      enable(mode, values != Values{});
    }
  }
  saved_.push_back({0, setting, current_values(context, setting)});
  set_values(context, setting, values);
}

void WhatIf::apply(Context& context, const Overrides& overrides, Moment first, Moment last) {
  for (const Override& what_if : overrides) {
    if (what_if.last < first || last < what_if.first) continue;
    const OwnCalls own(context);
    set(context, what_if.setting, what_if.values);
  }
}

void WhatIf::revert(Context& context) {
  for (; !saved_.empty(); saved_.pop_back()) {
    const OwnCalls own(context);
    const Saved& saved = saved_.back();
    if (saved.capability != 0) {
      set_enabled(saved.capability, saved.values[0] != 0);
    } else {
      set_values(context, saved.setting, saved.values);
    }
  }
}

}  // namespace glfathom::replay::driver
