// A call as one line of text, such as "glDepthFunc(func = GL_LESS)".
#pragma once

#include <string>
#include <string_view>

#include "format/call.h"

namespace glfathom::format {

std::string call_text(const Call& call);
std::string value_text(const Call& call, size_t index);

// Text from a trace with control characters escaped, so that it stays on one line and cannot steer
// a terminal.
std::string printable(std::string_view text);

}  // namespace glfathom::format
