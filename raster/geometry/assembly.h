// Turns a strip of vertices into elements: the single points, lines and triangles that the later
// stages take. A quad or polygon is one primitive but several elements.
#pragma once

#include <cstdint>
#include <vector>

#include "raster/draw.h"

namespace glfathom::raster {

// Some of the elements of one unbroken strip of a run.
struct Span {
  uint32_t start = 0, length = 0;  // the strip's place in the run, in vertices
  uint32_t first_element = 0, elements = 0;
  uint32_t first_primitive = 0;  // the number of the strip's first, within its instance
};

struct ElementTag {
  // Bit i says that the edge from corner i to the next is on the primitive's outline.
  static constexpr uint32_t kOutline = 7;
  static constexpr uint32_t kStartsPrimitive = 8, kRestartsStipple = 16, kHeedsEdgeFlags = 32;
  static constexpr uint32_t kWhole = kStartsPrimitive | kRestartsStipple | kOutline;

  uint32_t primitive;
  uint32_t flags;
};

// The provoking vertex is each element's first corner or its last, as the convention says.
struct Elements {
  int corners_each = 0;
  std::vector<uint32_t> corners;
  std::vector<ElementTag> tags;

  void clear() {
    corners.clear();
    tags.clear();
  }
};

struct AssemblyRules {
  Topology topology = Topology::Triangles;
  bool provoking_vertex_first = false;
  bool keeps_adjacency = false;
  bool follows_outlines = false;  // orders a quad's halves so that a stipple runs round it
  uint32_t patch_vertices = 3;
};

uint32_t element_count(Topology topology, uint32_t vertices, uint32_t patch_vertices = 3);
uint32_t primitive_count(Topology topology, uint32_t elements);

// Appends the span's elements. Their corners are positions in the run.
void assemble(const AssemblyRules& rules, const Span& span, Elements& out);

}  // namespace glfathom::raster
