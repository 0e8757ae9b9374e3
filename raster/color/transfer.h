// From one colour image to another: blits, resolves and mipmaps.
#pragma once

#include <memory>

#include "raster/color/format.h"
#include "raster/texture/texture.h"

namespace glfathom::raster {

// Where the texels of a new image lie along one axis of the old, in its texels: the centre of texel i is at
// `start + (i + 0.5) * step`.
struct AxisMapping {
  int size = 1;
  double start = 0, step = 1;
};

struct Transfer {
  std::array<AxisMapping, 3> axes;
  Filter filter = Filter::Nearest;
  ColorFormat to;
  bool is_integer = false;  // the source's
  bool decodes_srgb = false, encodes_srgb = false;
};

// Beyond the source lies its edge.
TextureImage resample(const std::shared_ptr<const TextureImage>& source, const Transfer& transfer);

// The mean of `samples` slices from `first` on. Of integers, it is the first.
TextureImage resolve_samples(const TextureImage& source, const ColorFormat& format, int first, int samples,
                             bool converts_srgb);

// The level below, by linear filtering, as llvmpipe makes it.
TextureImage next_mipmap_level(TextureTarget target, const std::shared_ptr<const TextureImage>& image,
                               const ColorFormat& format, bool converts_srgb);

}  // namespace glfathom::raster
