// Decoders for block-compressed texture formats.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "raster/texture/texture.h"

namespace glfathom::raster {

// An sRGB format decodes like its linear twin, and the caller converts the result.
enum class CompressedFormat : uint8_t {
  Dxt1Rgb,
  Dxt1Rgba,
  Dxt3,
  Dxt5,
  Rgtc1,
  Rgtc1Signed,
  Rgtc2,
  Rgtc2Signed,
  Latc1,
  Latc1Signed,
  Latc2,
  Latc2Signed,
  Etc2Rgb,  // ETC1 too
  Etc2PunchThrough,
  Etc2Rgba,
  EacR11,
  EacR11Signed,
  EacRg11,
  EacRg11Signed,
  Bptc,
  BptcFloat,
  BptcFloatSigned,
};

// Bytes in a block of 4x4 texels.
size_t block_size(CompressedFormat format);

// Fills the image. Slices follow one another in `data`, and blocks past its end read as zeros.
void decode_compressed(CompressedFormat format, std::span<const std::byte> data, TextureImage& image);

}  // namespace glfathom::raster
