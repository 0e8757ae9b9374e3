#include "raster/tiles/coverage.h"

#include <cmath>

namespace glfathom::raster {
namespace {

constexpr BlockMask kFirstColumn = 0x0101010101010101;

BlockMask bits_below(int count) { return count >= kBlockArea ? ~BlockMask{0} : pixel_bit(count) - 1; }

// The source pixel whose zoomed image holds the centre of `pixel`, or -1. Lower edges own their centres.
int source_index(int pixel, float start, float zoom, int count) {
  const double position = (pixel + 0.5 - start) / zoom;
  const double index = zoom > 0 ? std::floor(position) : std::ceil(position) - 1;
  return index >= 0 && index < count ? static_cast<int>(index) : -1;
}

}  // namespace

BlockMask box_mask(const Box& box, int x, int y) {
  const auto local = [](int position) { return std::clamp(position, 0, kBlockSize); };
  const BlockMask columns = bits_below(local(box.x1 - x)) & ~bits_below(local(box.x0 - x));
  const BlockMask rows =
      bits_below(local(box.y1 - y) * kBlockSize) & ~bits_below(local(box.y0 - y) * kBlockSize);
  return columns * kFirstColumn & rows;
}

BlockMask disc_mask(const ShapeDetail& disc, int x, int y, BlockMask wanted) {
  BlockMask inside = 0;
  for_each_pixel(wanted, [&](int pixel) {
    const int column = x + pixel % kBlockSize, row = y + pixel / kBlockSize;
    const float dx = column + 0.5F - disc.centre_x, dy = row + 0.5F - disc.centre_y;
    if (dx * dx + dy * dy <= disc.radius * disc.radius) inside |= pixel_bit(pixel);
  });
  return inside;
}

BlockMask stippled_mask(const RunContext& context, const PixelBlock& block) {
  const auto& pattern = context.plan->draw->state.polygon.stipple;
  if (!pattern || block.detail->kind != ShapeKind::Polygon) return 0;
  BlockMask removed = 0;
  for (int pixel = 0; pixel < kBlockArea; ++pixel) {
    // Tiles are aligned to the pattern.
    const int column = (block.x + pixel % kBlockSize) % 32, row = (block.y + pixel / kBlockSize) % 32;
    if (((*pattern)[row] >> (31 - column) & 1) == 0) removed |= pixel_bit(pixel);
  }
  return removed;
}

BlockOfPixels look_up_pixels(const PixelRectangle& pixels, int x, int y, BlockMask wanted) {
  std::array<int, kBlockSize> columns, rows;
  for (int i = 0; i < kBlockSize; ++i) {
    columns[i] = source_index(x + i, pixels.x, pixels.zoom_x, pixels.width);
    rows[i] = source_index(y + i, pixels.y, pixels.zoom_y, pixels.height);
  }
  BlockOfPixels block;
  for_each_pixel(wanted, [&](int pixel) {
    const int column = columns[pixel % kBlockSize], row = rows[pixel / kBlockSize];
    if (column < 0 || row < 0) return;
    const size_t index = static_cast<size_t>(row) * pixels.width + column;
    if (!pixels.coverage.empty() && (index >= pixels.coverage.size() || pixels.coverage[index] == 0)) return;
    block.covered |= pixel_bit(pixel);
    block.sources[pixel] = static_cast<uint32_t>(index);
    block.depths[pixel] = index < pixels.depths.size() ? pixels.depths[index] : pixels.depth;
    block.stencils[pixel] = index < pixels.stencils.size() ? pixels.stencils[index] : 0;
  });
  return block;
}

}  // namespace glfathom::raster
