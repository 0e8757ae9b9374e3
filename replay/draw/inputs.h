// Gathering what a pipeline reads, apart from its attributes.
#pragma once

#include <functional>

#include "replay/draw/bound_memory.h"

namespace glfathom::replay {

// Returns true for a block or image whose bytes the caller will supply.
using MemoryClaim = std::function<bool(LateInputs::Place, const BoundMemory&)>;

// What is pending goes to the stages' late inputs.
void gather_inputs(Gl& gl, Stages& stages, raster::ShaderInputs& inputs, const MemoryClaim& claim = {});

}  // namespace glfathom::replay
