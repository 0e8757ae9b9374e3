// Asks the driver which buffer is bound to a target, and what it holds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "capture/library/gl.h"

namespace glfathom::capture {

GLuint bound_buffer(GLenum target);
// Cut at the buffer's end, and empty when OpenGL ES does not let the buffer be read.
std::vector<std::byte> read_bound_buffer(GLenum target, uint64_t offset, uint64_t size);

}  // namespace glfathom::capture
