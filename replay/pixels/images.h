// Colour images in GL's formats: making them, and copying boxes between them.
#pragma once

#include <array>
#include <memory>

#include "raster/color/format.h"
#include "raster/texture/texture.h"
#include "replay/pixels/formats.h"

namespace glfathom::replay {

struct Box {
  int x = 0, y = 0, z = 0;
  int width = 0, height = 1, depth = 1;
  bool operator==(const Box&) const = default;
};

using SharedImage = std::shared_ptr<const raster::TextureImage>;

raster::ColorFormat color_format(const InternalFormat& format);
raster::TexelKind texel_kind(const InternalFormat& format);  // of its colour or depth

// What an image of this format gives back for a colour that is stored in it.
raster::Texel stored_texel(const InternalFormat& format, std::array<double, 4> rgba);
std::array<double, 4> numbers_of(const raster::ColorFormat& format, const raster::Texel& texel);
// For the formats that a buffer can hold, whose channels are whole bytes.
int texel_bytes(const InternalFormat& format);
std::vector<std::byte> pack_texel(const InternalFormat& format, const std::array<double, 4>& rgba);

// These two throw LimitError.
raster::TextureImage make_image(raster::TexelStorage storage, int width, int height, int depth);
raster::TextureImage make_undefined_image(const raster::ColorFormat& format, const Box& size);

SharedImage share(raster::TextureImage image);
// Copies `patch`, whose corner is at `box`, over the part of `image` that it covers.
void paste(raster::TextureImage& image, const raster::TextureImage& patch, const Box& box);
// What lies outside the image is undefined.
raster::TextureImage crop(const raster::TextureImage& image, const Box& box);
SharedImage crop(const SharedImage& image, const Box& box);

}  // namespace glfathom::replay
