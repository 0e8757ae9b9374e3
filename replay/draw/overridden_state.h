// Applies the what-ifs that cover a step to its state. Each returns whether there were any.
#pragma once

#include "raster/draw.h"
#include "replay/gl.h"

namespace glfathom::replay {

// The draw began at `first_call`.
bool apply_overrides(const Gl& gl, CallNumber first_call, Moment moment, raster::RasterState& state);

struct ClearState {
  double depth = 1;
  bool depth_mask = true;
  uint8_t stencil_mask = 0xff;
  std::optional<raster::Rect> scissor;
};
bool apply_overrides(const Gl& gl, Moment moment, ClearState& state);

// For a step that begins at this moment.
std::shared_ptr<const raster::ColorState> overridden_color_state(Gl& gl, Moment moment);

}  // namespace glfathom::replay
