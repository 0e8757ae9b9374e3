#include "raster/geometry/tessellator.h"

#include <span>

#include "raster/geometry/subdivision.h"

namespace glfathom::raster {
namespace {

using Domain = TessellationModes::Domain;
using Spacing = TessellationModes::Spacing;
using Side = std::vector<uint32_t>;  // the vertices along one side of a ring, both ends included

constexpr float kMaxLevel = 64;

// The turn at which each place in half a side gains its segment, as the level rises.
uint32_t turn_of(uint32_t place) {
  if (place <= 1) return 32 * place;
  const int zeros = std::countr_zero(place - 1);
  return (16 >> zeros) + ((place - 1) >> (zeros + 1));
}

class Tessellator {
 public:
  Tessellator(const TessellationModes& modes, const TessellationLevels& levels,
              std::vector<std::array<float, 3>>& coordinates, std::vector<uint32_t>& corners)
      : modes_(modes), levels_(levels), coordinates_(coordinates), corners_(corners) {}

  void run() {
    const size_t sides = modes_.domain == Domain::Quads ? 4 : modes_.domain == Domain::Triangles ? 3 : 2;
    if (!std::all_of(levels_.begin(), levels_.begin() + sides, [](float level) { return level > 0; })) return;
    if (modes_.domain == Domain::Isolines) return make_isolines();
    std::vector<Subdivision> outer;
    bool is_whole = true;
    for (size_t side = 0; side < sides; ++side) {
      outer.push_back(subdivide(levels_[side], modes_.spacing));
      is_whole &= outer.back().segments() == 1;
    }
    for (size_t axis = 0; axis < sides - 2; ++axis)
      is_whole &= subdivide(levels_[4 + axis], modes_.spacing).segments() == 1;
    if (is_whole) return make_whole();
    sides == 4 ? make_quad(outer, {subdivide_inside(levels_[4]), subdivide_inside(levels_[5])})
               : make_triangle(outer, subdivide_inside(levels_[4]));
  }

 private:
  static Subdivision subdivide(float level, Spacing spacing, float least = 1) {
    if (spacing == Spacing::FractionalEven) least = 2;
    level = level > least ? std::min(level, spacing == Spacing::FractionalOdd ? kMaxLevel - 1 : kMaxLevel)
                          : least;
    if (spacing != Spacing::Equal) return {level, spacing == Spacing::FractionalOdd};
    return {std::ceil(level), static_cast<int>(std::ceil(level)) % 2 != 0};
  }

  // An inner level of 1 counts as a little more, so that there is an inside to join the edges to.
  Subdivision subdivide_inside(float level) const {
    return subdivide(level, modes_.spacing, 1 + 1.0F / kFixedOne);
  }

  uint32_t vertex(uint32_t u, uint32_t v) {
    const float x = static_cast<float>(u) / kFixedOne, y = static_cast<float>(v) / kFixedOne;
    coordinates_.push_back({x, y, modes_.domain == Domain::Triangles ? 1 - x - y : 0});
    if (modes_.makes_points) corners_.push_back(coordinates_.size() - 1);
    return coordinates_.size() - 1;
  }

  void triangle(uint32_t a, uint32_t b, uint32_t c) {
    if (modes_.is_clockwise) std::swap(b, c);
    if (!modes_.makes_points) corners_.insert(corners_.end(), {a, b, c});
  }

  void make_isolines() {
    const Subdivision lines = subdivide(levels_[0], Spacing::Equal),
                      along = subdivide(levels_[1], modes_.spacing);
    for (uint32_t line = 0; line < lines.segments(); ++line) {
      for (uint32_t point = 0; point <= along.segments(); ++point) {
        const uint32_t end = vertex(along.place(point), lines.place(line));
        if (point > 0 && !modes_.makes_points) corners_.insert(corners_.end(), {end - 1, end});
      }
    }
  }

  void make_whole() {
    if (modes_.domain == Domain::Triangles) {
      const uint32_t a = vertex(0, kFixedOne), b = vertex(0, 0);
      return triangle(a, b, vertex(kFixedOne, 0));
    }
    const uint32_t a = vertex(0, 0), b = vertex(kFixedOne, 0), c = vertex(kFixedOne, kFixedOne),
                   d = vertex(0, kFixedOne);
    triangle(a, b, d);
    triangle(b, c, d);
  }

  // `point` makes the vertex that is some steps along a side. Each side ends where the next begins.
  template <typename Point>
  static std::vector<Side> ring(std::span<const uint32_t> lengths, const Point& point) {
    std::vector<Side> sides(lengths.size());
    for (uint32_t side = 0; side < sides.size(); ++side) {
      for (uint32_t step = 0; step < lengths[side]; ++step) sides[side].push_back(point(side, step));
    }
    for (size_t side = 0; side < sides.size(); ++side)
      sides[side].push_back(sides[(side + 1) % sides.size()][0]);
    return sides;
  }

  // Joins an outer edge to the first ring, whatever their levels.
  void join_edge(const Side& outside, const Subdivision& outer, const Side& inside,
                 const Subdivision& inner) {
    auto out = outside.begin(), in = inside.begin();
    const auto step_outside = [&](uint32_t place) {
      if (turn_of(place) >= outer.segments_in_half()) return;
      triangle(out[0], out[1], *in);
      ++out;
    };
    const auto step_inside = [&](uint32_t place) {
      if (place == 0 || turn_of(place) >= inner.segments_in_half()) return;
      triangle(in[0], *out, in[1]);
      ++in;
    };
    constexpr uint32_t kPlaces = 33;
    for (uint32_t place = 0; place < kPlaces; ++place) step_inside(place), step_outside(place);
    if (inner.is_odd()) triangle(in[0], *out, in[1]), ++in;
    if (outer.is_odd()) triangle(*in, out[0], out[1]), ++out;
    for (uint32_t place = kPlaces; place-- > 0;) step_outside(place), step_inside(place);
  }

  // The quad from two steps of an outer side to two of an inner one, cut one way or the other.
  void cut_forwards(const uint32_t* out, const uint32_t* in) {
    triangle(out[0], in[1], in[0]);
    triangle(out[0], out[1], in[1]);
  }
  void cut_backwards(const uint32_t* out, const uint32_t* in) {
    triangle(in[0], out[0], out[1]);
    triangle(in[0], out[1], in[1]);
  }

  void join_rings(const Side& outside, const Side& inside) {
    triangle(outside[0], outside[1], inside[0]);
    for (size_t i = 0; i + 1 < inside.size(); ++i)
      i < inside.size() / 2 ? cut_forwards(&outside[i + 1], &inside[i])
                            : cut_backwards(&outside[i + 1], &inside[i]);
    triangle(outside[inside.size()], outside.back(), inside.back());
  }

  // Fills the last ring of a quad, when that is one segment wide.
  void fill_strip(const Side& outside, const Side& opposite, bool turns_middle) {
    const Side inside(opposite.rbegin(), opposite.rend());
    for (size_t i = 0; i + 1 < inside.size(); ++i) {
      if (!turns_middle) {
        cut_backwards(&outside[i], &inside[i]);
      } else if (i + 1 == inside.size() / 2) {
        cut_forwards(&outside[i], &inside[i]);
      } else {
        triangle(outside[i], outside[i + 1], inside[i]);
        triangle(inside[i], outside[i + 1], inside[i + 1]);
      }
    }
  }

  // Sides run down u = 0, along v = 0, and back along w = 0.
  void make_triangle(const std::vector<Subdivision>& outer, const Subdivision& inner) {
    const auto on_side = [this](uint32_t side, uint32_t along, uint32_t inset) {
      return side == 0 ? vertex(inset, along) : vertex(along, side == 1 ? inset : kFixedOne - along - inset);
    };
    std::vector<Side> outside =
        ring(std::array{outer[0].segments(), outer[1].segments(), outer[2].segments()},
             [&](uint32_t side, uint32_t step) {
               return on_side(side, outer[side].place(side == 1 ? step : outer[side].segments() - step), 0);
             });
    for (uint32_t depth = 1; 2 * depth <= inner.segments(); ++depth) {
      constexpr uint32_t kThird = kFixedOne / 3, kTwoThirds = 2 * kThird;
      const uint32_t length = inner.segments() - 2 * depth;
      const uint32_t inset = (inner.place(depth) * kTwoThirds + kFixedHalf) / kFixedOne;
      const auto point = [&](uint32_t side, uint32_t step) {
        return on_side(side, inner.place(depth + (side == 1 ? step : length - step)) - (inset + 1) / 2,
                       inset);
      };
      std::vector<Side> inside = length == 0 ? std::vector<Side>(3, {vertex(kThird, kThird)})
                                             : ring(std::array{length, length, length}, point);
      for (size_t side = 0; side < 3; ++side)
        depth == 1 ? join_edge(outside[side], outer[side], inside[side], inner)
                   : join_rings(outside[side], inside[side]);
      outside = std::move(inside);
    }
    if (inner.is_odd()) triangle(outside[0][0], outside[1][0], outside[2][0]);
  }

  // A ring that has shrunk to a line, or a point, has each vertex once.
  std::vector<Side> flat_ring(const std::array<Subdivision, 2>& inner, uint32_t depth, uint32_t across,
                              uint32_t up) {
    Side line;
    for (uint32_t step = 0; step <= across + up; ++step)
      line.push_back(across > 0 ? vertex(inner[0].place(depth + step), kFixedHalf)
                                : vertex(kFixedHalf, inner[1].place(depth + up - step)));
    const Side back(line.rbegin(), line.rend());
    if (across > 0) return {{line.front()}, line, {line.back()}, back};
    return {line, {line.back()}, back, {line.front()}};
  }

  // Sides run down u = 0, along v = 0, up u = 1, and back along v = 1.
  void make_quad(const std::vector<Subdivision>& outer, const std::array<Subdivision, 2>& inner) {
    const auto directed = [](uint32_t side, uint32_t step, uint32_t length) {
      return side == 1 || side == 2 ? step : length - step;
    };
    const auto on_side = [this](uint32_t side, uint32_t along, uint32_t inset) {
      const uint32_t other = side < 2 ? inset : kFixedOne - inset;
      return side % 2 == 0 ? vertex(other, along) : vertex(along, other);
    };
    std::vector<Side> outside =
        ring(std::array{outer[0].segments(), outer[1].segments(), outer[2].segments(), outer[3].segments()},
             [&](uint32_t side, uint32_t step) {
               return on_side(side, outer[side].place(directed(side, step, outer[side].segments())), 0);
             });
    for (uint32_t depth = 1; 2 * depth <= std::min(inner[0].segments(), inner[1].segments()); ++depth) {
      const uint32_t across = inner[0].segments() - 2 * depth, up = inner[1].segments() - 2 * depth;
      const std::array lengths{up, across, up, across};
      const auto point = [&](uint32_t side, uint32_t step) {
        return on_side(side, inner[1 - side % 2].place(depth + directed(side, step, lengths[side])),
                       inner[side % 2].place(depth));
      };
      std::vector<Side> inside =
          across == 0 || up == 0 ? flat_ring(inner, depth, across, up) : ring(lengths, point);
      for (size_t side = 0; side < 4; ++side) {
        depth == 1 ? join_edge(outside[side], outer[side], inside[side], inner[1 - side % 2])
                   : join_rings(outside[side], inside[side]);
      }
      outside = std::move(inside);
    }
    const bool is_wide = inner[0].segments() > inner[1].segments();
    if (is_wide && inner[1].is_odd()) fill_strip(outside[1], outside[3], false);
    if (!is_wide && inner[0].is_odd()) fill_strip(outside[0], outside[2], inner[1].is_odd());
  }

  const TessellationModes& modes_;
  const TessellationLevels& levels_;
  std::vector<std::array<float, 3>>& coordinates_;
  std::vector<uint32_t>& corners_;
};

}  // namespace

void tessellate(const TessellationModes& modes, const TessellationLevels& levels,
                std::vector<std::array<float, 3>>& coordinates, std::vector<uint32_t>& corners) {
  Tessellator(modes, levels, coordinates, corners).run();
}

}  // namespace glfathom::raster
