// What other handlers need to know of buffer objects.
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

struct BufferTarget {
  uint32_t target, binding_name;
  Availability availability;
};

std::span<const BufferTarget> buffer_targets();

// GL_INVALID_VALUE unless the range lies inside the buffer.
Refusal require_inside(const Buffer& buffer, int64_t offset, int64_t size);

// For storage that lies outside GL: it has its size, and contents that are not known.
void adopt_foreign_buffer(Gl& gl, const Request& request);

}  // namespace glfathom::replay
