// Learns how the driver's locations in a program answer to those of the driver that was recorded.
#pragma once

#include "format/call.h"
#include "replay/driver/child/context.h"
#include "replay/driver/child/notices.h"

namespace glfathom::replay::driver {

// After a call that links `program`, which is the driver's name.
void note_link(const format::Call& call, uint32_t program, Context& context, Notices& notices);

// After a call that asks for a location or an index. An import has only these to go by.
void note_location(const format::Call& call, uint32_t program, int32_t answer, Context& context);

}  // namespace glfathom::replay::driver
