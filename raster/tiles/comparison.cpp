#include "raster/tiles/comparison.h"

#include <bit>
#include <cstring>

#include "raster/queue/tally.h"

namespace glfathom::raster {
namespace {

// Sets a block's bits in an image whose rows are `stride` apart.
void merge(const std::array<uint8_t, kBlockArea>& block, int columns, int rows, uint8_t* image,
           size_t stride) {
  for (int row = 0; row < rows; ++row) {
    uint8_t* out = image + row * stride;
    const uint8_t* in = &block[row * kBlockSize];
    if (columns < kBlockSize) {
      for (int i = 0; i < columns; ++i) out[i] |= in[i];
      continue;
    }
    uint64_t old = 0, added = 0;
    std::memcpy(&old, out, sizeof old);
    std::memcpy(&added, in, sizeof added);
    old |= added;
    std::memcpy(out, &old, sizeof old);
  }
}

}  // namespace

Comparison::Comparison(const Target& target, const DrawPlan& plan) {
  prepare_planes(target);
  for (int func = 0; func < kCompareFuncCount; ++func) {
    Target& copy = targets_[func] = target;
    // A plain draw needs only the tiles of ComparedTile.
    const bool is_used = !plan.is_plain || func == static_cast<int>(CompareFunc::Less) ||
                         func == static_cast<int>(CompareFunc::Greater) ||
                         func == static_cast<int>(CompareFunc::Always);
    copy.depth = target.depth && is_used ? &depths_.emplace_back(*target.depth) : nullptr;
    copy.stencil = plan.tests_stencil ? &stencils_.emplace_back(*target.stencil) : nullptr;
  }
  result_.width = target.extent.width;
  result_.height = target.extent.height;
  result_.passed.resize(static_cast<size_t>(result_.width) * result_.height);
  result_.failed.resize(result_.passed.size());
}

void Comparison::collect(const TilePlace& place, TileOutcomes& outcomes) {
  for (uint64_t rest = outcomes.touched_blocks; rest != 0; rest &= rest - 1) {
    const int block = std::countr_zero(rest);
    const int x = place.x + block / kBlocksAcross * kBlockSize,
              y = place.y + block % kBlocksAcross * kBlockSize;
    const int columns = std::min(kBlockSize, result_.width - x),
              rows = std::min(kBlockSize, result_.height - y);
    uint32_t* bits = &outcomes.bits[block * kBlockArea];
    std::array<uint8_t, kBlockArea> passed, failed;
    for (int i = 0; i < kBlockArea; ++i) {
      passed[i] = static_cast<uint8_t>(bits[i]);
      failed[i] = static_cast<uint8_t>(bits[i] >> kCompareFuncCount);
      bits[i] = 0;
    }
    const size_t first = static_cast<size_t>(y) * result_.width + x;
    merge(passed, columns, rows, &result_.passed[first], result_.width);
    merge(failed, columns, rows, &result_.failed[first], result_.width);
  }
  for (int func = 0; func < kCompareFuncCount; ++func)
    add_shared(result_.counts[func], outcomes.counts[func]);
  outcomes.touched_blocks = 0;
  outcomes.counts = {};
}

void Comparison::discard(const TilePlace& place) {
  for (const Target& copy : targets_) {
    for (int sample = 0; sample < copy.extent.samples; ++sample) {
      if (auto* tile = depth_tile(copy, place, sample)) *tile = Tile<uint32_t>(0);
      if (auto* tile = stencil_tile(copy, place, sample)) *tile = Tile<uint8_t>(0);
    }
  }
}

}  // namespace glfathom::raster
