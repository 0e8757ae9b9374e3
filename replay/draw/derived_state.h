// From GL's parameters to the plain values that raster takes.
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

// Brings Context::derived up to date, apart from what depends on programs, textures or the framebuffer.
const DerivedState& refresh_derived_state(Context& context);
const std::shared_ptr<const raster::ColorState>& color_state(Context& context);

constexpr raster::CompareFunc compare_func(uint32_t name) {
  return static_cast<raster::CompareFunc>((name - GL_NEVER) & 7);
}

// Most drivers accept these texture functions, but not all.
constexpr bool is_vendor_combiner(uint32_t value) {
  return value == GL_COMBINE4_NV || (value >= GL_MODULATE_ADD_ATI && value <= GL_MODULATE_SUBTRACT_ATI);
}

// The environment and coordinate generation of a fixed-function unit.
raster::TextureUnitKey unit_environment(const ContextParameters& parameters, int unit);

// Each applies the what-ifs that cover a step, and returns whether there were any. A draw began at
// `first_call`.
bool apply_overrides(const Overrides& overrides, CallNumber first_call, Moment moment,
                     raster::RasterState& state);
bool apply_overrides(const Overrides& overrides, Moment moment, bool& depth_mask, double& clear_depth);

// `first` is the state after what-ifs, whose depth range holds for all.
std::vector<raster::IndexedViewport> indexed_viewports(const Context& context,
                                                       const raster::RasterState& first);

}  // namespace glfathom::replay
