// Joins the shader objects of a program by the names of what they declare.
#pragma once

#include <memory>
#include <span>

#include "raster/shader/syntax/tree.h"

namespace glfathom::raster::shader {

using Units = std::span<const std::unique_ptr<Unit>>;

// Gives every declaration of an array the greatest size that any object needs, and every declaration of a
// stage's variable the qualifiers of all.
void join_declarations(Units units);

// The stage's `layout(...) in;` or `layout(...) out;`, from all its objects.
LayoutQualifiers stage_layout(Units units, LayoutQualifiers Unit::*which);

// What tells a global from all others of the program. Uniforms and storage blocks belong to no one stage.
std::string global_key(const Variable& variable, Stage stage);

}  // namespace glfathom::raster::shader
