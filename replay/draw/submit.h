// The last steps that all draws and clears share: what-ifs, conditions, queries, the observer, the journal.
#pragma once

#include <memory>

#include "replay/draw/stores.h"

namespace glfathom::replay {

constexpr raster::Topology topology_of(uint32_t mode) { return static_cast<raster::Topology>(mode); }

// `draw` has its vertices or pixels and attributes; `step` has its function, mode and first call.
// A draw of pixels that are not shaded has no `stages`.
void submit_draw(Gl& gl, std::shared_ptr<raster::Draw> draw, Stages* stages, DrawStep step,
                 std::optional<SecondDraw> storing = {}, std::optional<SecondDraw> coloring = {});

struct ClearValues {
  double depth = 0;
  uint32_t stencil = 0;
  raster::Texel color{};
  uint8_t draw_buffers = 0xff;  // a bit for each that the colour is for
};
void submit_clear(Gl& gl, Ref<Framebuffer> framebuffer, uint32_t mask, ClearValues values);

// Counts as a draw, and makes inexact whatever it might have written.
void submit_unmodelled_draw(Gl& gl, const char* function, const Doubt& doubt);

}  // namespace glfathom::replay
