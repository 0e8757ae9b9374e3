// Records what the driver's compiler and linker made of a program.
#pragma once

#include "capture/library/gl.h"

namespace glfathom::capture {

void record_shader_status(GLuint shader);
void record_program_interface(GLuint program);

}  // namespace glfathom::capture
