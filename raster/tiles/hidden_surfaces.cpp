#include "raster/tiles/hidden_surfaces.h"

namespace glfathom::raster {

void HiddenSurfaces::begin(const Target& target, const RunContext& context) {
  keeps_least_ = passes(context.plan->depth.func, 0, 1);
  depths_.resize(target.extent.samples);
  bounds_.resize(target.extent.samples);
  for (int sample = 0; sample < target.extent.samples; ++sample) {
    const Tile<uint32_t>& tile = *depth_tile(target, context.place, sample);
    tile.values() != nullptr
        ? static_cast<void>(std::copy_n(tile.values(), kTileArea, depths_[sample].begin()))
        : depths_[sample].fill(tile.get(0));
    bounds_[sample].behind = BlockBounds::Behind::Unknown;
  }
}

bool HiddenSurfaces::admits(const DrawPlan& plan) const {
  if (plan.statistics != nullptr || plan.tests_stencil || plan.depth_bounds || plan.is_serial) return false;
  // A fragment that writes depth may keep an opaque one out, so it must cover as much.
  return !plan.depth.write ||
         (plan.replaces_color && applies_to(plan) && !plan.shading->early_fragment_tests);
}

void HiddenSurfaces::add(const RunContext& context, const ShapeList& list) {
  for (int sample = 0; sample < context.plan->grid.samples; ++sample)
    draw_shapes(list, context.samples(sample), context.plan->depth, depths_[sample].data(), bounds_[sample],
                nullptr);
}

}  // namespace glfathom::raster
