// Reading pixels into a buffer object. The buffer is filled when something needs it.
#pragma once

#include <functional>

#include "replay/calls/color_reading.h"
#include "replay/calls/pixel_transfer.h"

namespace glfathom::replay {

// The sample of a plane that a pixel of the read-back shows.
using SampleLocator = std::function<raster::SamplePosition(int x, int y, int z)>;

// Each does nothing unless a GL_PIXEL_PACK_BUFFER is bound.
void pack_planes(Gl& gl, const Request& request, const PixelLayout& layout, const RenderTarget& planes,
                 const SampleLocator& locate);
void pack_color(Gl& gl, const Request& request, const PixelLayout& layout, const ColorReading& reading);
void doubt_pack_buffer(Gl& gl, const Request& request, const char* what);

}  // namespace glfathom::replay
