// Reaches into the driver's buffer objects, mapped or not.
#pragma once

#include <vector>

#include "replay/driver/child/context.h"

namespace glfathom::replay::driver {

// False when the buffer has no such range.
bool write_buffer(Context& context, const format::BufferWrite& write);

// Empty when the buffer that is bound to `target` has no such range. For use under OwnCalls.
std::vector<std::byte> read_bound_buffer(const Context& context, uint32_t target, uint64_t offset,
                                         uint64_t size);

}  // namespace glfathom::replay::driver
