// What GL keeps in the context, and compiled code reads from its program's uniform storage: the choice of
// subroutines, and the parameters of assembly programs.
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

// Brings the storage of the programs in use up to date.
void refresh_program_parameters(Gl& gl, Doubt& doubt);

}  // namespace glfathom::replay
