// The context's state by glGet name.
#pragma once

#include <optional>

#include "replay/calls/answers.h"

namespace glfathom::replay {

// Empty for a name that the model does not have, or that the context does not offer.
std::optional<Reading> read_state(const Gl& gl, uint32_t name);

// Colours are stored as given, and read back clamped while fragment colour is (GL 3.0, section 6.1.2).
Reading as_queried(const Gl& gl, uint32_t name, Reading stored);

}  // namespace glfathom::replay
