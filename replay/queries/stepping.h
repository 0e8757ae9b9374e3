// Runs one invocation of a draw or a dispatch again, taking notes. Fragments need a session that renders
// colour. An invocation that does not exist gives a PositionError.
#pragma once

#include "replay/queries/history.h"
#include "replay/queries/invocation.h"
#include "replay/queries/loaded_frame.h"

namespace glfathom::replay {

// Calls `look` just before the draw, whose DrawStep::color then keeps every output.
void inspect_draw(LoadedFrame& frame, const Operation& draw, std::optional<raster::Stage> noted_stage,
                  const std::function<void(Gl&, const DrawStep&)>& look);

struct FragmentChoice {
  std::optional<uint32_t> primitive, sample;
};

struct SteppedFragment {
  Invocation invocation;
  HistoryEntry fragment;
  std::vector<uint32_t> primitives;  // all that have a fragment at the pixel
  // For each of the draw's textures that it read, how far its output moves when that texture holds zeros or,
  // being depth, ones.
  std::map<size_t, double> influences;
};

// Of the draw's fragments at a pixel, the last that passed, or else the last.
SteppedFragment step_fragment(LoadedFrame& frame, const Operation& draw, raster::SamplePosition pixel,
                              const FragmentChoice& choice = {});
// One that a history or a probe has found. `target` is what that watched.
SteppedFragment step_fragment(LoadedFrame& frame, const Operation& draw, const PixelTarget& target,
                              raster::SamplePosition pixel, const HistoryEntry& fragment,
                              bool with_influences);

// `id` is as in raster::Notebook. A vertex of a multi-draw is taken from the first run that has it.
Invocation step_invocation(LoadedFrame& frame, const Operation& work, raster::Stage stage,
                           std::array<uint32_t, 3> id);

// Nearly every dispatch that makes a picture has one invocation for each texel, at the texel's own place.
// This is that one, if it stores there.
std::optional<Invocation> step_own_store(LoadedFrame& frame, const Operation& dispatch,
                                         const ImageName& image, raster::SamplePosition texel);

}  // namespace glfathom::replay
