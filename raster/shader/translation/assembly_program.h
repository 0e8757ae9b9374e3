// Translates ARB_vertex_program and ARB_fragment_program to GLSL, with each instruction on its own line.
#pragma once

#include <string>

#include "raster/shader/program.h"

namespace glfathom::raster::shader {

// Throws CompileError. The program's parameters become the uniform arrays that program.h names.
std::string assembly_as_glsl(const ShaderSource& source);

}  // namespace glfathom::raster::shader
