// Gathers draws and clears into passes of colour, and closes each into a job.
#pragma once

#include "replay/observer.h"
#include "replay/state/machine.h"

namespace glfathom::replay {

// Each comes just before the step reaches the depth and stencil planes, and says whether the pass took it.
// If so, follow_planes() comes just after.
bool add_to_color_pass(Gl& gl, const DrawStep& step);
bool add_to_color_pass(Gl& gl, Ref<Framebuffer> framebuffer, const ClearStep& step, const Doubt& doubt);
void follow_planes(Machine& machine);

bool is_in_color_pass(const Machine& machine, const ColorImageName& name);  // at any level, or through a view
void close_color_pass(Machine& machine);

// The plane as it is now. Its buffer is a job that has not run unless it had to.
PlaneVersion& plane_version(Gl& gl, PlaneId plane);

}  // namespace glfathom::replay
