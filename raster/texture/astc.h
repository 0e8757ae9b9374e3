// ASTC, in its low dynamic range, by Arm's astcenc.
#pragma once

#include <span>

#include "raster/texture/image.h"

namespace glfathom::raster {

// Fills an image of bytes. Slices follow one another in `data`, and blocks past its end read as zeros.
void decode_astc(int block_width, int block_height, bool is_srgb, std::span<const std::byte> data,
                 TextureImage& image);

}  // namespace glfathom::raster
