// Choosing a draw's pipeline, and gathering what it reads.
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

ActivePrograms active_programs(const Gl& gl);

Stages choose_stages(Gl& gl, uint32_t mode, raster::Goal goal = raster::Goal::Depth);

// Where an attribute that the pipeline reads comes from, or -1 when the trace does not say.
int attribute_slot(const Gl& gl, Stages& stages, const raster::AttributeNeed& need);

// Generic attribute 0 is the position, where there is fixed function.
inline int current_slot(const Features& features, int slot) {
  return slot == kFirstGenericSlot && features.is_legacy() ? kPositionSlot : slot;
}

// Everything but the attributes.
void gather_inputs(Gl& gl, Stages& stages, raster::ShaderInputs& inputs);

// What shaders and transform feedback write is not computed, so it becomes inexact.
void doubt_side_effects(Gl& gl, const ActivePrograms& programs, bool is_dispatch);

}  // namespace glfathom::replay
