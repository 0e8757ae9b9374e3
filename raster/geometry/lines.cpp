#include "raster/geometry/lines.h"

#include <cmath>

namespace glfathom::raster {
namespace {

constexpr float kWidestLine = 255;

using Pair = std::array<float, 2>;

float line_width(const ShapeWriter& writer) {
  const float width = writer.plan().draw->state.line.width;
  return width > 1 ? std::min(width, kWidestLine) : 1;
}

// An aliased line, seen along the axis on which it moves most.
class AliasedLine {
 public:
  AliasedLine(Pair travel, const DrawPlan& plan)
      : travel_(travel),
        major_(std::abs(travel[0]) >= std::abs(travel[1]) ? 0 : 1),
        minor_(1 - major_),
        slope_(travel[minor_] / travel[major_]),
        is_mesa_22_(plan.draw->state.habits == Habits::Mesa22),
        centre_is_above_(major_ == 1 && (is_mesa_22_ || plan.grid.is_flipped != plan.grid.top_edge_owns)) {}

  int major() const { return major_; }
  float slope() const { return slope_; }

  // The diamond-exit rule says whether the pixel that holds an end is drawn. Where a band that stopped
  // at the end would do otherwise, the end moves back along the line to the pixel's border.
  Pair adjusted(Pair end, bool is_start) const {
    const Pair fraction{end[0] - std::floor(end[0]), end[1] - std::floor(end[1])};
    Pair offset{fraction[0] - 0.5F, fraction[1] - 0.5F};
    if (!is_start && offset[minor_] == -0.5F && travel_[minor_] > 0) offset[minor_] = 0.5F;

    const bool is_in_diamond = std::abs(offset[0]) + std::abs(offset[1]) < 0.5F;
    const std::array is_leaving{(offset[0] >= 0) == (travel_[0] >= 0), (offset[1] <= 0) == (travel_[1] <= 0)};
    const float level = fraction[minor_] + offset[major_] * slope_;
    const bool stays_in_pixel = level < 1 && (level > 0 || (level == 0 && !is_start && major_ == 1));
    const bool is_drawn =
        is_start ? is_in_diamond || (!is_leaving[major_] && (!is_leaving[minor_] || stays_in_pixel))
                 : !is_in_diamond && is_leaving[major_] && (is_leaving[minor_] || stays_in_pixel);

    const bool rises = travel_[major_] > 0;
    const bool is_above_centre = centre_is_above_ ? offset[major_] >= 0 : offset[major_] > 0;
    const bool band_covers_centre = is_start
                                        ? is_above_centre != rises
                                        : is_above_centre == rises || (offset[major_] == 0 && is_mesa_22_);
    if (band_covers_centre == is_drawn) return end;
    const float shift = (rises ? -0.5F : 0.5F) - offset[major_];
    end[major_] += shift;
    end[minor_] += shift * slope_;
    return end;
  }

 private:
  Pair travel_;
  int major_, minor_;
  float slope_;
  bool is_mesa_22_, centre_is_above_;
};

// The corners of the parallelogram that reaches `side` to either side of the line.
std::array<FixedPoint, 4> widened(FixedPoint from, FixedPoint to, FixedPoint side) {
  return {{{from.x - side.x, from.y - side.y},
           {to.x - side.x, to.y - side.y},
           {to.x + side.x, to.y + side.y},
           {from.x + side.x, from.y + side.y}}};
}

void add_aliased(ShapeWriter& writer, const Vertex& from, const Vertex& to, Pair travel,
                 float length_squared) {
  const AliasedLine line(travel, writer.plan());
  const Pair start = line.adjusted({from.x, from.y}, true), end = line.adjusted({to.x, to.y}, false);
  const float width = line_width(writer);
  const int half_width =
      static_cast<int>(writer.plan().draw->state.habits == Habits::Mesa22 ? std::lround(width)
                                                                          : std::lrint(width)) *
      kSubpixels / 2;
  const FixedPoint side = line.major() == 0 ? FixedPoint{0, half_width} : FixedPoint{half_width, 0};
  Pair gradient{};
  gradient[line.major()] = -travel[line.major()] * (1 + line.slope() * line.slope());
  const PlaneBasis basis = PlaneBasis::line(from, to, gradient[0], gradient[1], 1 / length_squared, 0.5F);
  writer.add_band(widened(writer.snap(start[0], start[1]), writer.snap(end[0], end[1]), side),
                  {.kind = ShapeKind::Line, .basis = basis});
}

// llvmpipe draws a multisampled line only in those of its 64-pixel tiles that the line's bounds reach
// when they are rounded up to whole pixels, which loses a few samples.
Box reached_tiles(const std::array<FixedPoint, 4>& corners, const PixelGrid& grid) {
  constexpr int kDriverTile = 64, kHalf = kSubpixels / 2;
  FixedPoint low{INT32_MAX, INT32_MAX};
  for (const auto [x, y] : corners) {
    low = {std::min(low.x, x + kHalf),
           std::min(low.y, grid.is_flipped ? grid.height * kSubpixels - y - kHalf : y + kHalf)};
  }
  const auto tile_start = [](int position) {
    return ((position + kSubpixels - 1) >> kSubpixelBits) & -kDriverTile;
  };
  const int x = tile_start(low.x), y = tile_start(low.y + (grid.is_flipped != grid.top_edge_owns ? 1 : 0));
  return grid.is_flipped ? make_box(x, 0, INT16_MAX, grid.height - y) : make_box(x, y, INT16_MAX, INT16_MAX);
}

void add_rectangle(ShapeWriter& writer, const Vertex& from, const Vertex& to, Pair travel,
                   float length_squared) {
  const float scale = line_width(writer) / 2 / std::sqrt(length_squared);
  const auto fixed = [&](float part) { return static_cast<int32_t>(std::lround(part * scale * kSubpixels)); };
  const FixedPoint side{fixed(travel[1]), fixed(writer.plan().grid.is_flipped ? travel[0] : -travel[0])};
  const PlaneBasis basis = PlaneBasis::line(from, to, -travel[0], -travel[1], 1 / length_squared, 0.5F);
  const auto corners = widened(writer.snap(from.x, from.y), writer.snap(to.x, to.y), side);
  writer.add_quad(
      corners,
      {.kind = ShapeKind::Line, .basis = basis, .limits = reached_tiles(corners, writer.plan().grid)});
}

// Every pixel within half a pixel of the line's rectangle is a fragment, however faint.
void add_smooth(ShapeWriter& writer, const Vertex& from, const Vertex& to, Pair travel,
                float length_squared) {
  const float length = std::sqrt(length_squared), cosine = travel[0] / length, sine = travel[1] / length;
  const float reach = line_width(writer) / 2 + 0.5F;
  const bool shortens = writer.plan().draw->state.habits == Habits::Mesa22;
  const auto corner = [&](Vertex vertex, float along, float across) {
    vertex.x += along * cosine - across * sine;
    vertex.y += along * sine + across * cosine;
    return vertex;
  };
  const auto add_half = [&](const Vertex& a, const Vertex& b, const Vertex& c) {
    const std::array snapped{writer.snap(a.x, a.y), writer.snap(b.x, b.y), writer.snap(c.x, c.y)};
    writer.add_triangle(snapped,
                        {.kind = ShapeKind::SmoothLine,
                         .basis = writer.triangle_basis(a, b, c, signed_area(snapped)),
                         .centre_x = (from.x + to.x) / 2,
                         .centre_y = (from.y + to.y) / 2,
                         .size = 2 * reach,
                         .direction = {cosine, sine},
                         .half_length = shortens ? std::min(length, length / 2 + 0.5F) : length / 2 + 0.5F});
  };
  const Vertex start_right = corner(from, -0.5F, -reach), end_left = corner(to, 0.5F, reach);
  add_half(end_left, start_right, corner(from, -0.5F, reach));
  add_half(corner(to, 0.5F, -reach), start_right, end_left);
}

void add_solid(ShapeWriter& writer, const Vertex& from, const Vertex& to) {
  const Pair travel{to.x - from.x, to.y - from.y};
  const float length_squared = travel[0] * travel[0] + travel[1] * travel[1];
  if (!std::isnormal(length_squared)) return;
  if (writer.plan().grid.is_multisampled) return add_rectangle(writer, from, to, travel, length_squared);
  if (writer.plan().draw->state.line.smooth) return add_smooth(writer, from, to, travel, length_squared);
  add_aliased(writer, from, to, travel, length_squared);
}

// The point at `fraction` of the way in the window.
Vertex along(const Vertex& from, const Vertex& to, float fraction) {
  if (fraction <= 0 || fraction >= 1) return fraction <= 0 ? from : to;
  const auto mix = [fraction](float a, float b) { return a + fraction * (b - a); };
  Vertex vertex{.x = mix(from.x, to.x),
                .y = mix(from.y, to.y),
                .z = mix(from.z, to.z),
                .inverse_w = mix(from.inverse_w, to.inverse_w)};
  for (size_t i = 0; i < vertex.weights.size(); ++i) {
    vertex.weights[i] =
        mix(from.weights[i] * from.inverse_w, to.weights[i] * to.inverse_w) / vertex.inverse_w;
  }
  return vertex;
}

}  // namespace

void add_line(ShapeWriter& writer, const Vertex& from, const Vertex& to, uint32_t& stipple_position) {
  const LineState& state = writer.plan().draw->state.line;
  if (!state.stipple) return add_solid(writer, from, to);

  // Each dash is a line of its own.
  const float dx = std::abs(to.x - from.x), dy = std::abs(to.y - from.y);
  const float length = state.smooth ? std::sqrt(dx * dx + dy * dy) : std::max(dx, dy);
  const auto pixels = static_cast<uint32_t>(std::ceil(length));
  const auto factor = static_cast<uint32_t>(std::clamp(state.stipple_factor, 1, 256));
  const auto is_on = [&](uint32_t i) {
    return (state.stipple_pattern >> ((stipple_position + i) / factor % 16) & 1) != 0;
  };
  for (uint32_t i = 0; i < pixels; ++i) {
    if (!is_on(i)) continue;
    const uint32_t first = i;
    while (i < pixels && is_on(i)) ++i;
    add_solid(writer, along(from, to, first / length), along(from, to, i / length));
  }
  stipple_position = (stipple_position + pixels) % (16 * factor);
}

}  // namespace glfathom::raster
