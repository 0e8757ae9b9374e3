// What it means when the driver's depth or stencil image is, or is not, the model's.
#pragma once

#include <string>

#include "replay/gl.h"
#include "replay/session/rounding_trials.h"
#include "replay/surfaces/agreement.h"

namespace glfathom::replay {

// `read_depth` gives the model's side of the comparison, and is empty for stencil.
Answer verdict_on_image(Gl& gl, std::string subject, PlaneId plane, Agreement agreement,
                        const DepthReader& read_depth);

}  // namespace glfathom::replay
