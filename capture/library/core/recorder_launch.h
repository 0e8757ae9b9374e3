// Starts a recorder for this process, leaving the program no child, signal or descriptor to notice.
#pragma once

#include "capture/ring.h"

namespace glfathom::capture {

// Null if it could not start, in which case the user has been told why.
Ring* launch_recorder();

}  // namespace glfathom::capture
