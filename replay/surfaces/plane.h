// Depth and stencil images as replay names them, and the set of them that a draw goes to.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "raster/buffers.h"
#include "replay/position.h"
#include "replay/state/doubt.h"

namespace glfathom::replay {

enum class PlaneId : uint32_t { None };

// All that is known of a depth or stencil image without rendering anything.
struct PlaneInfo {
  std::optional<raster::DepthFormat> depth_format;  // empty for stencil
  raster::Extent extent;
  CallNumber created_by;
  std::optional<Moment> last_whole_clear;
  double cleared_to = 0;
  bool written = false;  // GL leaves a new image undefined
  Doubt doubt;
  uint64_t version = 0;  // changes with the contents, and is unique across all copies of the state
  Doubt lasting_doubt;   // about the image itself, so that no clear removes it
  bool holds_only_clear = false;
};

struct RenderTarget {
  uint32_t framebuffer = 0;  // the object's name, or 0 for a window
  uint32_t window = 0;
  raster::Extent extent{0, 0};
  PlaneId depth{}, stencil{};
  int depth_layer = 0, stencil_layer = 0;

  bool has_depth() const { return depth != PlaneId::None; }
  bool has_stencil() const { return stencil != PlaneId::None; }
  bool operator==(const RenderTarget&) const = default;
};

int depth_bits(raster::DepthFormat format);

}  // namespace glfathom::replay
