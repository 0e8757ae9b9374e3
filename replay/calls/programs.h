// What other handlers need to know of programs.
#pragma once

#include "replay/calls/answers.h"

namespace glfathom::replay {

// Shaders and programs share their names, and GL tells a wrong kind from no object at all.
Refusal require_program(const Gl& gl, uint32_t name);
Refusal require_shader(const Gl& gl, uint32_t name);
Refusal require_linked_program(const Gl& gl, uint32_t name);

// Links what is attached, taking the outcome and the locations from the driver's record in the call.
void link(Gl& gl, const Request& request, Ref<Program> program, std::vector<raster::ShaderSource> sources,
          Doubt doubt);

// `options` gets all that the context and the executable decide.
const raster::LinkResult& compile_sources(Gl& gl, const Executable& executable,
                                          raster::LinkOptions options = {});

Reading uniform_reading(const Program& program, uint32_t uniform, uint32_t element);

}  // namespace glfathom::replay
