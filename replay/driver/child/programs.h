// Learns how the driver's locations and indices in a program answer to those of the driver that was recorded.
// `program` is always the driver's name.
#pragma once

#include "format/call.h"
#include "replay/driver/child/context.h"

namespace glfathom::replay::driver {

// After a call that linked the program.
void note_link(const format::Call& call, uint32_t program, Context& context);

// An import has only the following to go by.

// After a call that asks for the location or the index of a name.
void note_location(const format::Call& call, uint32_t program, int32_t answer, Context& context);
// After a call that asks about an index, as a program does when it lists what it has.
void note_listing(const format::Call& call, uint32_t program, Context& context);

}  // namespace glfathom::replay::driver
