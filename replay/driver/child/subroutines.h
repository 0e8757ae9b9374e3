// Each driver numbers a stage's subroutines, and places its subroutine uniforms, in its own way.
// `program` is always the driver's name.
#pragma once

#include <optional>

#include "replay/driver/child/arguments.h"
#include "replay/driver/child/notices.h"

namespace glfathom::replay::driver {

// For GL_VERTEX_SUBROUTINE and the like, or for GL_VERTEX_SUBROUTINE_UNIFORM and the like.
std::optional<uint32_t> stage_of_subroutines(uint32_t interface);
std::optional<uint32_t> stage_of_subroutine_uniforms(uint32_t interface);
uint32_t subroutine_interface(uint32_t stage);  // and the other way; 0 for an enum that is no stage
uint32_t subroutine_uniform_interface(uint32_t stage);

// Each is given what the recording's driver said of the name.
void learn_subroutine(Context& context, uint32_t program, const format::Subroutine& recorded);
void learn_subroutine_uniform(Context& context, uint32_t program, const format::Subroutine& recorded);
// Here the index is the uniform's place in the list of active ones, which programs take for its location.
void learn_listed_subroutine_uniform(Context& context, uint32_t program, const format::Subroutine& recorded);

// Rewrites the arguments of a glUniformSubroutinesuiv. They then point into `indices`.
void convert_subroutine_choice(const format::Call& call, Arguments& arguments, std::vector<uint32_t>& indices,
                               Context& context, Notices& notices);

}  // namespace glfathom::replay::driver
