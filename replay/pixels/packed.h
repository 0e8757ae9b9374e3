// A texture level as it lies in memory, which is how image units and views see it.
#pragma once

#include <optional>
#include <span>

#include "raster/texture/packed_texel.h"
#include "raster/texture/texture.h"
#include "replay/pixels/formats.h"
#include "replay/pixels/images.h"

namespace glfathom::replay {

// Empty for a format whose bits GL does not lay down, or that is compressed.
std::optional<raster::PackedFormat> packed_format(const InternalFormat& format);

// The format must have a packed one. Texels lie as in a raster::StorageImage.
void pack_image(const raster::TextureImage& image, const InternalFormat& format, int samples,
                std::span<std::byte> out);
// The same bits in another format of the same size.
bool can_reinterpret(const InternalFormat& from, const InternalFormat& to);
SharedImage reinterpreted(const SharedImage& image, const InternalFormat& from, const InternalFormat& to);
// `image` has the size.
void unpack_image(std::span<const std::byte> bytes, const InternalFormat& format, int samples,
                  raster::TextureImage& image);

}  // namespace glfathom::replay
