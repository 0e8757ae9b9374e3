// Whether two runs have reached the same state, as far as the calls of a passing frame can change it.
#pragma once

#include <cstdint>

#include "format/call.h"

namespace glfathom::replay {

struct Machine;

// A passing call makes and uploads nothing that lasts, beyond what digest_state covers.
bool is_passing(const format::Call& call);

uint64_t digest_state(const Machine& machine);

}  // namespace glfathom::replay
