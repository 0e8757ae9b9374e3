// Texels that the driver compressed itself. How it does so is its own choice, so only the trace can say.
#pragma once

#include "replay/calls/request.h"
#include "replay/gl.h"

namespace glfathom::replay {

// After a call has changed a texture: replaces the levels and faces whose blocks the call's events hold.
void take_compressed_images(Gl& gl, const Request& request, Ref<Texture> texture);

// Null when there is no decoder for the format.
Texels::Producer decoder_of(const InternalFormat& format, raster::TexelStorage storage,
                            std::function<format::Bytes()> load, const Box& size);

}  // namespace glfathom::replay
