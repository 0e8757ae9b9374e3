// Measures how far one unit of glPolygonOffset moves depth, which GL leaves to the driver and no query tells.
#pragma once

namespace glfathom::capture {

// Once for each context. It records nothing when the driver has no desktop GL to measure on.
void record_offset_units();

}  // namespace glfathom::capture
