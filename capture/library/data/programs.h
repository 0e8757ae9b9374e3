// Records what the driver made of a linked program.
#pragma once

#include <cstdint>

#include "capture/library/gl.h"

namespace glfathom::capture {

void record_program_interface(GLuint program);
int64_t uniform_value_count(GLuint program, GLint location);

}  // namespace glfathom::capture
