// Changes to a list of calls that keep most of it working, so that the changed calls meet real objects.
#pragma once

#include "tests/fuzz/call_list.h"
#include "tests/fuzz/targets.h"

namespace glfathom::fuzz {

// New calls are of the functions in `vocabulary`.
void mutate_calls(CallList& list, std::span<const format::Function> vocabulary, Mutator& mutator);

// Swaps words, numbers and lines, which leaves a shader or a baseline well formed more often than not.
void mutate_text(std::string& text, Mutator& mutator);

}  // namespace glfathom::fuzz
