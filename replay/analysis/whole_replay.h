// Rendering every draw of a trace.
#pragma once

#include "replay/analysis/inexact_draws.h"
#include "replay/analysis/scene.h"

namespace glfathom::replay {

struct WholeReplay {
  InexactDraws draws;
  uint64_t errors = 0;
  RenderTarget target;  // at final_moment
  DepthView view;       // when asked for
  ColorView color;      // likewise
};

struct KeptImages {
  bool depth = false, color = false;
  std::optional<uint32_t> attachment;
};

WholeReplay replay_everything(Session& session, const KeptImages& kept = {});

// At the end of a frame, in a run that renders every draw.
void note_shown_picture(Gl& gl, InexactDraws& draws);
// At the end of a run: only rendering a draw shows that the step budget stops it, or that it samples
// undefined texels.
void add_late_doubts(InexactDraws& draws, Machine& machine);

}  // namespace glfathom::replay
