// The accumulation buffer (OpenGL 2.1, section 4.2.4), which no pbuffer has. It has 16 bits a channel, as
// Mesa's does.
#pragma once

#include "replay/driver/child/windows.h"

namespace glfathom::replay::driver {

// Does a glAccum, or the part of a glClear that is for this buffer. True when that was all of the call.
// Any call that GL would refuse is left for the driver.
bool accumulate(const format::Call& call, Context& context, Windows& windows, Notices& notices);

}  // namespace glfathom::replay::driver
