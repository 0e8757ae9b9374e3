// Reads the driver's pixels into the trace, and leaves all of the program's state as it was.
#pragma once

#include "capture/library/state/contexts.h"

namespace glfathom::capture {

void record_surface_snapshot(const Context& context);
// Of the framebuffer object that is bound for drawing. Records nothing if it has no depth attachment.
void record_framebuffer_snapshot(const Context& context, GLuint framebuffer);
// Of its first draw buffer, unless that is multisampled or holds signed or integer values.
void record_framebuffer_color(const Context& context, GLuint framebuffer);

}  // namespace glfathom::capture
