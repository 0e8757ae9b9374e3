// Depth and stencil buffers as textures.
#pragma once

#include "raster/buffers.h"
#include "replay/pixels/images.h"

namespace glfathom::replay {

// `layers` has the size of the texture's level, and its z is the first layer of the buffer.
SharedImage image_of(const raster::DepthBuffer& buffer, const Box& layers);
SharedImage image_of(const raster::StencilBuffer& buffer, const Box& layers);

}  // namespace glfathom::replay
