// A write to an image that is neither a draw nor a clear, and where its texels came from.
#pragma once

#include <array>
#include <optional>

#include "replay/state/color_work.h"

namespace glfathom::replay {

// Any one image: of colour, or else a depth or stencil plane.
struct ImageName {
  ColorImageName color;
  PlaneId plane{};

  bool is_plane() const { return plane != PlaneId::None; }
  bool operator==(const ImageName&) const = default;
};

struct Transfer {
  enum class Kind : uint8_t { Upload, Blit, Resolve, Copy, Mipmap, Accumulation };

  Kind kind = Kind::Upload;
  ImageName to;
  Box box;  // its z counts layers, and not their samples
  std::optional<ImageName> from;
  // Along each axis, the source under the box's edge, and how far that moves for each texel.
  std::array<double, 3> start{}, step{1, 1, 1};

  bool contains(int x, int y, int layer) const {
    const auto within = [](int64_t i, int first, int count) { return i >= first && i - first < count; };
    return within(x, box.x, box.width) && within(y, box.y, box.height) && within(layer, box.z, box.depth);
  }
};

}  // namespace glfathom::replay
