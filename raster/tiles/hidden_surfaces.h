// Depth costs far less than colour. So ahead of a stretch of draws, their opaque shapes are drawn into a copy
// of the tile's depth, and a fragment that lies behind that is never shaded: a later one would replace it.
#pragma once

#include <vector>

#include "raster/tiles/block.h"

namespace glfathom::raster {

class HiddenSurfaces {
 public:
  // Starts a stretch with an opaque draw.
  void begin(const Target& target, const RunContext& context);
  // False when the draw could show what an opaque one has hidden, which ends the stretch.
  bool admits(const DrawPlan& plan) const;
  void add(const RunContext& context, const ShapeList& list);

  // Whether the depths say anything of this draw, which the stretch admits.
  bool applies_to(const DrawPlan& plan) const {
    return passes(plan.depth.func, 0, 1) == keeps_least_ && passes(plan.depth.func, 1, 0) != keeps_least_;
  }
  CompareFunc func() const { return keeps_least_ ? CompareFunc::LessEqual : CompareFunc::GreaterEqual; }
  const uint32_t* depths(int sample) const { return depths_[sample].data(); }

 private:
  bool keeps_least_ = true;
  std::vector<TileValues<uint32_t>> depths_;
  std::vector<BlockBounds> bounds_;
};

}  // namespace glfathom::raster
