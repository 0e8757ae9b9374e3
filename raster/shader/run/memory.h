// The interpreter's operations on blocks, shared memory and images. Lanes take their turns in order. Outside
// a block or an image, a read gives zero and a write is lost.
#pragma once

#include <span>

#include "raster/shader/run/executable.h"
#include "raster/shader_inputs.h"

namespace glfathom::raster::shader {

void access_block(const Instruction& instruction, const Frame& frame, const ShaderInputs& inputs,
                  std::span<std::byte> shared_memory);
void access_image(const Instruction& instruction, const Frame& frame, const ShaderInputs& inputs,
                  const Executable& executable);

}  // namespace glfathom::raster::shader
