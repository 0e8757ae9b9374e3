// Translates the SPIR-V modules of ARB_gl_spirv to GLSL, with SPIRV-Cross.
#pragma once

#include <string>

#include "raster/shader/program.h"

namespace glfathom::raster::shader {

// Throws CompileError. The stages of such a program meet by locations and bindings, and not by names, so its
// uniforms are named after their locations. Adds where its blocks' members lie to `layouts`.
std::string spirv_as_glsl(const ShaderSource& source, std::vector<KnownBlockMember>& layouts);

}  // namespace glfathom::raster::shader
