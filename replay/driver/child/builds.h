// Tells the user of a shader that does not compile, or a program that does not link, on this driver alone.
#pragma once

#include "format/call.h"
#include "replay/driver/child/context.h"
#include "replay/driver/child/notices.h"

namespace glfathom::replay::driver {

// Each follows the call, and takes the driver's name for the object.
void check_compile(const format::Call& call, uint32_t shader, Context& context, Notices& notices);
bool check_link(const format::Call& call, uint32_t program, Context& context,
                Notices& notices);  // true if linked

// The program's own query of a status takes the notice back when it shows that the recording failed too.
void note_status_query(const format::Call& call, uint32_t object, Context& context, Notices& notices);

}  // namespace glfathom::replay::driver
