// The SIMD routines of the geometry stages.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "raster/geometry/vertex.h"
#include "raster/queue/draw_plan.h"

namespace glfathom::raster {

// Returns the lowest and the highest index, and takes the lowest from all. There must be at least one.
std::array<uint32_t, 2> rebase_indices(std::span<uint32_t> indices);

// Finds outcodes for the view volume, and window positions. `out` needs padding as a row has.
void project_vertices(const Projection& projection, Rows<const float> clip, size_t count, WindowVertex* out);

struct SetupRules {
  PixelGrid grid;
  Box limits;
  bool front_is_counter_clockwise = true;
  bool cull_front = false, cull_back = false;
  bool provoking_vertex_first = false;
};

struct TriangleGroup {
  static constexpr size_t kSize = 64;
  static constexpr size_t kPartWords = 4, kParts = sizeof(Shape) / sizeof(int32_t) / kPartWords;

  Shape shape(size_t index) const {
    std::array<int32_t, kParts * kPartWords> words;
    for (size_t part = 0; part < kParts; ++part) {
      std::memcpy(&words[part * kPartWords], &parts[part][index * kPartWords], kPartWords * sizeof(int32_t));
    }
    return std::bit_cast<Shape>(words);
  }

  uint64_t ready = 0;     // bit i: triangle i has a shape
  uint64_t deferred = 0;  // bit i: it is too large or needs clipping, and nothing else is known
  std::array<int32_t, kSize> fates;
  std::array<std::array<int32_t, kSize * kPartWords>, kParts> parts;
};

// Sets up at most TriangleGroup::kSize filled triangles, with the same result as ShapeWriter.
void set_up_triangles(const SetupRules& rules, const WindowVertex* vertices, const uint32_t* corners,
                      size_t count, TriangleGroup& out);

}  // namespace glfathom::raster
