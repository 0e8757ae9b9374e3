// Holds what the program read from a buffer against the model's contents.
#pragma once

#include "replay/calls/answers.h"

namespace glfathom::replay {

void answer_buffer_contents(Gl& gl, const Request& request, const Buffer& buffer, uint64_t offset,
                            const format::Bytes& driver);

}  // namespace glfathom::replay
