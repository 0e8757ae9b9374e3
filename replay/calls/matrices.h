// The matrix stacks, for other handlers that read or restore them.
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

// The stack that a matrix mode selects, or -1.
int matrix_index(const Context& context, uint32_t mode);

// A plane given in object space, as it is in eye space.
Numbers eye_plane(const Context& context, const Numbers& plane);

}  // namespace glfathom::replay
