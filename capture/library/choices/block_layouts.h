// Records the indices of a linked program's uniform and storage blocks, and where their members lie.
#pragma once

#include "capture/library/gl.h"

namespace glfathom::capture {

void record_uniform_blocks(GLuint program);
void record_storage_blocks(GLuint program);

}  // namespace glfathom::capture
