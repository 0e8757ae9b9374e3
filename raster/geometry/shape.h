// What the geometry stages hand to the tiles. Triangles, lines, points and pixel rectangles all become
// shapes: a box of pixels, cut by up to three edges, with a plane of depth.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "raster/inspection.h"

namespace glfathom::raster {

// Positions are snapped to 1/256 pixel, with pixel centres at multiples of 256.
inline constexpr int kSubpixelBits = 8;
inline constexpr int kSubpixels = 1 << kSubpixelBits;

struct FixedPoint {
  int32_t x = 0, y = 0;
};

// The pixels with x0 <= x < x1 and y0 <= y < y1.
struct Box {
  int16_t x0 = 0, y0 = 0, x1 = 0, y1 = 0;

  bool empty() const { return x0 >= x1 || y0 >= y1; }
  Box operator&(const Box& other) const {
    return {std::max(x0, other.x0), std::max(y0, other.y0), std::min(x1, other.x1), std::min(y1, other.y1)};
  }
  bool operator==(const Box&) const = default;
};

inline constexpr Box kEverywhere{0, 0, INT16_MAX, INT16_MAX};

// Saturates, which loses nothing because targets are smaller than the range.
inline Box make_box(int64_t x0, int64_t y0, int64_t x1, int64_t y1) {
  const auto narrow = [](int64_t value) {
    return static_cast<int16_t>(std::clamp<int64_t>(value, 0, INT16_MAX));
  };
  return {narrow(x0), narrow(y0), narrow(x1), narrow(y1)};
}

inline Box make_box(const Rect& rect) {
  return make_box(rect.x, rect.y, int64_t{rect.x} + rect.width, int64_t{rect.y} + rect.height);
}

// A value that is linear over the driver's pixel coordinates: fma(dy, y, fma(dx, x, origin)).
struct Plane {
  float origin = 0, dx = 0, dy = 0;
};

// A plane with a larger term could overflow when it is evaluated.
inline constexpr float kLargestPlaneTerm = 1e30F;

// A point is inside an edge where value + step_x * x + step_y * y >= 0, with x and y in subpixels
// from the centre of the first pixel of the bounds. The fill rule is folded into `value`.
struct Shape {
  static constexpr uint32_t kBackFacing = 1, kHasDetail = 2;
  static constexpr int kDetailShift = 2;

  Box bounds;
  uint32_t flags = 0;  // with kHasDetail, the bits from kDetailShift up index the details
  std::array<int32_t, 3> step_x{}, step_y{};
  std::array<int32_t, 3> value{};  // a detail holds wider ones in place of these
  Plane depth;
  float depth_offset = 0;
};
static_assert(sizeof(Shape) == 64);

enum class ShapeKind : uint8_t { Polygon, Line, SmoothLine, Point, Disc, Pixels };

// What does not fit in a Shape. Small triangles that are neither shaded nor observed do without.
struct ShapeDetail {
  std::array<int64_t, 3> value{};
  uint32_t primitive = 0;     // as in Fragment
  uint32_t primitive_id = 0;  // gl_PrimitiveID
  // The fragment stage's planes: 1/w, the two point coordinates, then each varying.
  uint32_t first_plane = 0;
  ShapeKind kind = ShapeKind::Polygon;
  Outcome outcome = Outcome::Passed;             // any other marks a shape that is only reported
  float centre_x = 0, centre_y = 0, radius = 0;  // of a disc, in GL window coordinates
  // A smooth line's radius is half its width. Its point coordinates are the distances across and along it.
  float half_length = 0;
};

inline constexpr int kInverseWPlane = 0, kPointCoordPlane = 1, kFirstVaryingPlane = 3;

// What is known of several shapes together: their pixels, and their depths before clamping.
struct Envelope {
  Box bounds;
  float least = 0, greatest = 0;
};

// Splats are the fragments of tiny triangles, which cost less to list than to keep as shapes.
// A place is x + (y << kSplatRowShift), and its top four bits mean nothing. A depth is not yet clamped.
inline constexpr int kSplatRowShift = 14;

struct SplatList {
  const uint32_t* places = nullptr;  // both are padded as a row is
  const float* depths = nullptr;
  size_t count = 0;
};

// A shape's edges over one tile, in whole pixels from its corner.
struct TileEdges {
  std::array<int32_t, 3> step_x, step_y, value;
};

// `x` and `y` are the tile's first pixel, and `sample` is the offset from a pixel's centre.
inline TileEdges edges_in_tile(const Shape& shape, const ShapeDetail* details, int x, int y,
                               FixedPoint sample) {
  // Steps stay below 2^23, so a value beyond this keeps its sign all over the tile.
  constexpr int64_t kFar = (int64_t{1} << 30) - 1;
  const int64_t dx = (x - shape.bounds.x0) * kSubpixels + sample.x;
  const int64_t dy = (y - shape.bounds.y0) * kSubpixels + sample.y;
  TileEdges edges{shape.step_x, shape.step_y, {}};
  if (shape.flags & Shape::kHasDetail) {
    const auto& values = details[shape.flags >> Shape::kDetailShift].value;
    for (int i = 0; i < 3; ++i) {
      const int64_t value = values[i] + shape.step_x[i] * dx + shape.step_y[i] * dy;
      edges.value[i] = static_cast<int32_t>(std::clamp(value >> kSubpixelBits, -kFar, kFar));
    }
  } else {
    for (int i = 0; i < 3; ++i) {
      const int64_t value = shape.value[i] + shape.step_x[i] * dx + shape.step_y[i] * dy;
      edges.value[i] = static_cast<int32_t>(value >> kSubpixelBits);
    }
  }
  return edges;
}

}  // namespace glfathom::raster
