// The real format and samples of an image: from the driver's record, from the program's own queries, or
// else as a guess that is marked.
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

// `asked` has the format and the number of samples that the call asks for.
Level as_driver_made(const Gl& gl, const Request& request, Level asked);

// The likeliest number of samples for a driver to give.
int likely_samples(const Features& features, int asked);

// The driver has stated an image's depth bits. `type` is GL_FLOAT, GL_UNSIGNED_NORMALIZED, or 0 if not
// stated.
void settle_depth_format(Gl& gl, const Attachment& image, int bits, uint32_t type);

// These take the answer of a query, where it replaces a guess.
void learn_depth_bits(Gl& gl, const Request& query, const Attachment& image);
void learn_samples(Gl& gl, const Request& query, const Attachment& image);

}  // namespace glfathom::replay
