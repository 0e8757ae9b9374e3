#include "raster/geometry/assembly.h"

#include <array>
#include <numeric>

namespace glfathom::raster {
namespace {

constexpr uint32_t kOpening = ElementTag::kStartsPrimitive | ElementTag::kRestartsStipple;
constexpr uint32_t kWhole = ElementTag::kWhole;

template <size_t kCorners>
struct Element {
  std::array<uint32_t, kCorners> corners;
  uint32_t primitive;
  uint32_t flags = kWhole;
};
using Line = Element<2>;
using Triangle = Element<3>;

template <typename MakeElement>
void append(const Span& span, Elements& out, MakeElement make_element) {
  constexpr size_t kCorners = decltype(make_element(0U).corners)().size();
  out.corners_each = kCorners;
  const size_t first = out.tags.size();
  out.tags.resize(first + span.elements);
  out.corners.resize(out.tags.size() * kCorners);
  const Span copy = span;  // which the stores below cannot alias
  uint32_t* corner = out.corners.data() + first * kCorners;
  ElementTag* tag = out.tags.data() + first;
  for (uint32_t i = 0; i < copy.elements; ++i) {
    const auto element = make_element(copy.first_element + i);
    for (size_t k = 0; k < kCorners; ++k) corner[size_t{i} * kCorners + k] = copy.start + element.corners[k];
    tag[i] = {copy.first_primitive + element.primitive, element.flags};
  }
}

// Moves the provoking vertex from the last corner to the first, keeping the winding and the outline.
Triangle rotated(Triangle triangle) {
  const auto [a, b, c] = triangle.corners;
  const uint32_t outline = triangle.flags & ElementTag::kOutline;
  const uint32_t moved = (outline << 1 | outline >> 2) & ElementTag::kOutline;
  return {{c, a, b}, triangle.primitive, (triangle.flags & ~ElementTag::kOutline) | moved};
}

uint32_t strip_flags(uint32_t i) { return i == 0 ? kOpening : ElementTag::kStartsPrimitive; }

Triangle strip_triangle(uint32_t i, bool provoking_first) {
  if (i % 2 == 0) return {{i, i + 1, i + 2}, i};
  return provoking_first ? Triangle{{i, i + 2, i + 1}, i} : Triangle{{i + 1, i, i + 2}, i};
}

Triangle quad_half(uint32_t i) {
  const uint32_t quad = i / 2, v = quad * 4;
  if (i % 2 == 0) return {{v, v + 1, v + 3}, quad, kOpening | ElementTag::kHeedsEdgeFlags | 0b101};
  return {{v + 1, v + 2, v + 3}, quad, ElementTag::kHeedsEdgeFlags | 0b011};
}

Triangle quad_strip_half(uint32_t i, bool follows_outline) {
  const uint32_t quad = i / 2, v = quad * 2, opening = i % 2 == 0 ? kOpening : 0;
  if ((i % 2 == 0) == follows_outline) return {{v + 2, v, v + 3}, quad, opening | 0b101};
  return {{v, v + 1, v + 3}, quad, opening | 0b011};
}

Triangle polygon_part(uint32_t i, uint32_t vertices) {
  const uint32_t first = i == 0 ? kOpening | 0b100 : 0, last = i + 3 == vertices ? 0b010 : 0;
  return {{i + 1, i + 2, 0}, 0, ElementTag::kHeedsEdgeFlags | 0b001 | first | last};
}

// The specification's table for strips with adjacency, in the order of gl_in[].
Element<6> strip_triangle_with_adjacency(uint32_t i, uint32_t vertices, bool provoking_first) {
  const uint32_t v = 2 * i;
  const uint32_t before = i == 0 ? 1 : v - 2;
  const uint32_t after = i + 1 == element_count(Topology::TriangleStripAdjacency, vertices) ? v + 5 : v + 6;
  if (i % 2 == 0) return {{v, before, v + 2, after, v + 4, v + 3}, i};
  if (provoking_first) return {{v, v + 3, v + 4, after, v + 2, before}, i};
  return {{v + 2, before, v, v + 3, v + 4, after}, i};
}

template <size_t kCorners>
Element<kCorners> consecutive(uint32_t first, uint32_t primitive, uint32_t flags = kWhole) {
  Element<kCorners> element{{}, primitive, flags};
  std::iota(element.corners.begin(), element.corners.end(), first);
  return element;
}

void assemble_adjacency(const AssemblyRules& rules, const Span& span, Elements& out) {
  const auto line = [&](uint32_t i) {
    return rules.topology == Topology::LinesAdjacency ? consecutive<4>(4 * i, i)
                                                      : consecutive<4>(i, i, strip_flags(i));
  };
  const auto triangle = [&](uint32_t i) {
    return rules.topology == Topology::TrianglesAdjacency
               ? consecutive<6>(6 * i, i)
               : strip_triangle_with_adjacency(i, span.length, rules.provoking_vertex_first);
  };
  if (rules.topology == Topology::LinesAdjacency || rules.topology == Topology::LineStripAdjacency) {
    if (rules.keeps_adjacency) return append(span, out, line);
    return append(span, out, [&](uint32_t i) {
      const auto whole = line(i);
      return Line{{whole.corners[1], whole.corners[2]}, i, whole.flags};
    });
  }
  if (rules.keeps_adjacency) return append(span, out, triangle);
  append(span, out, [&](uint32_t i) {
    const auto corners = triangle(i).corners;
    return Triangle{{corners[0], corners[2], corners[4]}, i};
  });
}

void assemble_patches(uint32_t size, const Span& span, Elements& out) {
  out.corners_each = static_cast<int>(size);
  for (uint32_t patch = span.first_element; patch < span.first_element + span.elements; ++patch) {
    for (uint32_t i = 0; i < size; ++i) out.corners.push_back(span.start + patch * size + i);
    out.tags.push_back({span.first_primitive + patch, kWhole});
  }
}

}  // namespace

uint32_t element_count(Topology topology, uint32_t vertices, uint32_t patch_vertices) {
  const auto beyond = [vertices](uint32_t shared) { return vertices > shared ? vertices - shared : 0; };
  switch (topology) {
    case Topology::Points: return vertices;
    case Topology::Lines: return vertices / 2;
    case Topology::LineLoop: return vertices > 1 ? vertices : 0;
    case Topology::LineStrip: return beyond(1);
    case Topology::Triangles: return vertices / 3;
    case Topology::TriangleStrip:
    case Topology::TriangleFan:
    case Topology::Polygon: return beyond(2);
    case Topology::Quads: return vertices / 4 * 2;
    case Topology::QuadStrip: return beyond(2) / 2 * 2;
    case Topology::LinesAdjacency: return vertices / 4;
    case Topology::LineStripAdjacency: return beyond(3);
    case Topology::TrianglesAdjacency: return vertices / 6;
    case Topology::TriangleStripAdjacency: return beyond(4) / 2;
    case Topology::Patches: return patch_vertices > 0 ? vertices / patch_vertices : 0;
  }
  return 0;
}

uint32_t primitive_count(Topology topology, uint32_t elements) {
  if (topology == Topology::Polygon) return elements > 0 ? 1 : 0;
  return topology == Topology::Quads || topology == Topology::QuadStrip ? elements / 2 : elements;
}

void assemble(const AssemblyRules& rules, const Span& span, Elements& out) {
  const bool first = rules.provoking_vertex_first;
  // Quads and polygons have the same provoking vertex under both conventions.
  const auto placed = [first](const Triangle& triangle) { return first ? rotated(triangle) : triangle; };
  switch (rules.topology) {
    case Topology::Points: return append(span, out, [](uint32_t i) { return Element<1>{{i}, i}; });
    case Topology::Lines: return append(span, out, [](uint32_t i) { return consecutive<2>(2 * i, i); });
    case Topology::LineLoop:
    case Topology::LineStrip:
      return append(span, out, [&](uint32_t i) {
        return Line{{i, i + 1 == span.length ? 0 : i + 1}, i, strip_flags(i)};
      });
    case Topology::Triangles:
      return append(span, out, [](uint32_t i) {
        return consecutive<3>(3 * i, i, kWhole | ElementTag::kHeedsEdgeFlags);
      });
    case Topology::TriangleStrip:
      return append(span, out, [&](uint32_t i) { return strip_triangle(i, first); });
    case Topology::TriangleFan:
      return append(span, out, [&](uint32_t i) {
        return first ? Triangle{{i + 1, i + 2, 0}, i} : Triangle{{0, i + 1, i + 2}, i};
      });
    case Topology::Quads: return append(span, out, [&](uint32_t i) { return placed(quad_half(i)); });
    case Topology::QuadStrip:
      return append(span, out,
                    [&](uint32_t i) { return placed(quad_strip_half(i, rules.follows_outlines)); });
    case Topology::Polygon:
      return append(span, out, [&](uint32_t i) { return placed(polygon_part(i, span.length)); });
    case Topology::LinesAdjacency:
    case Topology::LineStripAdjacency:
    case Topology::TrianglesAdjacency:
    case Topology::TriangleStripAdjacency: return assemble_adjacency(rules, span, out);
    case Topology::Patches: return assemble_patches(rules.patch_vertices, span, out);
  }
}

}  // namespace glfathom::raster
