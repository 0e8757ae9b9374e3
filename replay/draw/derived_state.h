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

raster::StencilOp stencil_operation(uint32_t name);
raster::BlendFactor blend_factor(uint32_t name);
void set_culling(raster::PolygonState& polygon, uint32_t face);

// `first` is the state after what-ifs, whose depth range holds for all.
std::vector<raster::IndexedViewport> indexed_viewports(const Context& context,
                                                       const raster::RasterState& first);

}  // namespace glfathom::replay
