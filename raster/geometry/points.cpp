#include "raster/geometry/points.h"

#include <cmath>

namespace glfathom::raster {
namespace {

constexpr float kLargestPoint = 255, kSmallestDisc = 2;
// A point whose centre is further from the origin than this touches no target.
constexpr float kFarthestPoint = 2 * kMaxTargetSize;

float point_size(ShapeWriter& writer, const Vertex& vertex) {
  const PointState& state = writer.plan().draw->state.point;
  const int row = writer.plan().shading->layout.point_size;
  float size = state.size;
  if (state.size_from_vertex && row != kNoRow) {
    const ShapeSource& source = writer.source();
    size = 0;
    for (size_t i = 0; i < source.corners.size(); ++i)
      size += vertex.weights[i] * source.rows[row][source.corners[i]];
  }
  size = std::min(std::max(size, state.min_size), state.max_size);
  return size > 0 ? std::min(size, kLargestPoint) : 0;
}

std::array<FixedPoint, 4> square(FixedPoint low, int size) {
  return {{low, {low.x + size, low.y}, {low.x + size, low.y + size}, {low.x, low.y + size}}};
}

// The first and the last pixel, plus one, whose centres might lie between the two positions.
std::array<int64_t, 2> pixel_range(double from, double to) {
  const auto pixel = [](double position) {
    return static_cast<int64_t>(std::clamp(position, -1.0, kMaxTargetSize + 1.0));
  };
  return {pixel(std::floor(std::min(from, to))), pixel(std::ceil(std::max(from, to)))};
}

}  // namespace

void add_point(ShapeWriter& writer, const Vertex& vertex) {
  if (!(std::abs(vertex.x) < kFarthestPoint && std::abs(vertex.y) < kFarthestPoint &&
        std::isfinite(vertex.z)))
    return;
  const PointState& state = writer.plan().draw->state.point;
  const PixelGrid& grid = writer.plan().grid;
  const float size = point_size(writer, vertex);
  Surface surface{.kind = ShapeKind::Point,
                  .basis = PlaneBasis::point(vertex),
                  .limits = state.clip_as_square ? writer.plan().view : kEverywhere,
                  .centre_x = vertex.x,
                  .centre_y = vertex.y,
                  .size = size};

  if (state.smooth && !state.sprite && !grid.is_multisampled) {
    surface.kind = ShapeKind::Disc;
    if (!state.size_from_vertex) surface.size = std::max(size, kSmallestDisc);
    const float radius = surface.size / 2;
    const std::array corners{writer.snap(vertex.x - radius, vertex.y - radius),
                             writer.snap(vertex.x + radius, vertex.y + radius)};
    return writer.add_box(writer.bounds(corners), surface);
  }

  int width = std::max(kSubpixels, static_cast<int>(std::lround(size * kSubpixels)));
  const bool is_whole_pixels = !state.sprite && !grid.is_multisampled;
  if (is_whole_pixels) width = (width + kSubpixels / 2 - 1) / kSubpixels * kSubpixels;
  surface.size = static_cast<float>(width) / kSubpixels;
  FixedPoint low = writer.snap(vertex.x, vertex.y);
  low = {low.x - width / 2, low.y - (grid.is_flipped ? width - width / 2 : width / 2)};
  // The old rule puts a point that lies between two pixels in the later one, unlike the fill rule.
  if (is_whole_pixels) low = {low.x + 1, grid.top_edge_owns ? low.y - 1 : low.y + 1};
  if (grid.is_multisampled) return writer.add_quad(square(low, width), surface);
  writer.add_box(writer.bounds(square(low, width)), surface);
}

void add_pixel_rectangle(ShapeWriter& writer, const PixelRectangle& pixels) {
  const double right = pixels.x + static_cast<double>(pixels.zoom_x) * pixels.width;
  const double top = pixels.y + static_cast<double>(pixels.zoom_y) * pixels.height;
  if (pixels.width <= 0 || pixels.height <= 0 || !std::isfinite(right) || !std::isfinite(top)) return;
  const auto [x0, x1] = pixel_range(pixels.x, right);
  const auto [y0, y1] = pixel_range(pixels.y, top);
  const Vertex flat{.z = pixels.depth, .inverse_w = 1};
  writer.source() = {};
  writer.add_box(make_box(x0, y0, x1, y1), {.kind = ShapeKind::Pixels, .basis = PlaneBasis::point(flat)});
}

}  // namespace glfathom::raster
