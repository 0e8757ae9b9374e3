// The errors of the functions that specify, change and copy texture images.
#pragma once

#include "replay/calls/textures.h"

namespace glfathom::replay {

// A handler's variant, as bits.
enum ImageCall { kCompressed = 1, kCopied = 2, kStorage = 4 };

Refusal validate_image(const Gl& gl, const Request& request);
Refusal validate_sub_image(const Gl& gl, const Request& request);
Refusal validate_generate_mipmap(const Gl& gl, const Request& request);
Refusal validate_clear_image(const Gl& gl, const Request& request);

// Whether pixels in a client format can go to or come from an image.
Refusal require_same_kind(const InternalFormat& image, const ClientFormat& client);

}  // namespace glfathom::replay
