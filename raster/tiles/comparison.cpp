#include "raster/tiles/comparison.h"

#include <bit>
#include <utility>

#include "raster/queue/tally.h"

namespace glfathom::raster {

Comparison::Comparison(const Target& target, const DrawPlan& plan)
    : extent_(target.extent),
      result_{
          .width = extent_.width, .height = extent_.height, .outcomes{extent_.width, extent_.height, 1, 0}} {
  result_.outcomes.prepare(0);
  if (plan.is_plain) {
    plain_depths_.resize(index_of({.layer = extent_.layers}, 0));
    return;
  }
  prepare_planes(target);
  for (Target& copy : targets_) {
    copy = target;
    copy.depth = target.depth ? &depths_.emplace_back(*target.depth) : nullptr;
    copy.stencil = plan.tests_stencil ? &stencils_.emplace_back(*target.stencil) : nullptr;
  }
}

size_t Comparison::index_of(const TilePlace& place, int sample) const {
  const size_t plane = static_cast<size_t>(place.layer) * extent_.samples + sample;
  return (plane * tiles_across(extent_.height) + place.y / kTileSize) * tiles_across(extent_.width) +
         place.x / kTileSize;
}

FunctionDepths& Comparison::depths(const TilePlace& place, int sample) {
  std::unique_ptr<FunctionDepths>& depths = plain_depths_[index_of(place, sample)];
  if (!depths) depths = std::make_unique_for_overwrite<FunctionDepths>();
  return *depths;
}

void Comparison::collect(const TilePlace& place, TileOutcomes& outcomes) {
  if (outcomes.touched_blocks == 0) return;
  uint16_t* const kept = result_.outcomes.tile(0, place.x, place.y).writable();
  for (uint64_t rest = std::exchange(outcomes.touched_blocks, 0); rest != 0; rest &= rest - 1) {
    const int first = std::countr_zero(rest) * kBlockArea;
    for (int i = first; i < first + kBlockArea; ++i) kept[i] |= std::exchange(outcomes.bits[i], 0);
  }
  for (int func = 0; func < kCompareFuncCount; ++func)
    add_shared(result_.counts[func], outcomes.counts[func]);
  outcomes.counts = {};
}

void Comparison::discard(const TilePlace& place) {
  for (int sample = 0; sample < extent_.samples; ++sample) {
    if (!plain_depths_.empty()) plain_depths_[index_of(place, sample)].reset();
    for (const Target& copy : targets_) {
      if (auto* tile = depth_tile(copy, place, sample)) *tile = Tile<uint32_t>(0);
      if (auto* tile = stencil_tile(copy, place, sample)) *tile = Tile<uint8_t>(0);
    }
  }
}

}  // namespace glfathom::raster
