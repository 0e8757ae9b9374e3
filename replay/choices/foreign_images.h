// Images that the model cannot make as the driver did: those from outside GL, in a format that it does not
// know, or over its limits. Each gets a stand-in, so that the calls which use it raise no error.
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

bool is_within_limits(uint32_t target, const Level& level);

// Each takes a call that gave such an image storage.
void adopt_texture_image(Gl& gl, const Request& request);
void adopt_renderbuffer_image(Gl& gl, const Request& request);

void add_foreign_image_handlers(HandlerTable& table);

}  // namespace glfathom::replay
