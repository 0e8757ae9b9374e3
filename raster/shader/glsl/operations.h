// GLSL's operators, constructors and built-in functions, on arguments that are already evaluated.
#pragma once

#include <glslang/Include/intermediate.h>

#include <vector>

#include "raster/shader/glsl/type.h"
#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

struct Call {
  glslang::TOperator op = glslang::EOpNull;
  std::vector<Numbers> arguments;
  ValueType first_argument;  // its shape, unless it is a struct
  const Type& result;
};

// Empty for an operation that is not known. What a function gives through `out` parameters
// follows its result.
Numbers apply_operation(const Call& call);
Numbers apply_bit_operation(const Call& call);

Numbers apply_texture_function(const Call& call, const glslang::TCrackedTextureOp& form, Stage stage,
                               Value mask);

}  // namespace glfathom::raster::shader
