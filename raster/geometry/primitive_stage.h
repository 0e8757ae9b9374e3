// Takes shaded vertices and their elements through clipping and setup, and counts what became of them.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "raster/geometry/assembly.h"
#include "raster/geometry/clipper.h"
#include "raster/geometry/shape_writer.h"
#include "raster/simd/geometry_kernels.h"

namespace glfathom::raster {

class PrimitiveStage {
 public:
  void begin(const DrawPlan& plan, ShapeBins& bins);

  // `first_primitive` is the number, within the draw, of the instance's first.
  void run(Rows<const float> rows, size_t vertex_count, const Elements& elements, uint32_t first_primitive,
           DrawStatistics& statistics);

 private:
  void project(size_t vertex_count);
  bool misses_region(std::span<const uint32_t> corners) const;
  const Elements& recut_quads(const Elements& quads);
  void run_batched_triangles(const Elements& elements);
  void add_ready(uint64_t triangles);
  uint32_t run_element(const Elements& elements, size_t index);
  uint32_t run_clipped(uint32_t crossed, ClipPlanes planes);
  void report_clipped(uint32_t crossed);
  uint32_t fate_of_vanished(uint32_t crossed, uint32_t shared);
  bool has_part_within(ClipPlanes planes);
  void load_corners(const ElementTag& tag);
  void count(const ElementTag& tag, uint32_t fate);
  void count_open_primitive();

  const DrawPlan* plan_ = nullptr;
  ShapeBins* bins_ = nullptr;
  ShapeWriter writer_;
  Clipper clipper_;
  Rows<const float> rows_;
  std::vector<WindowVertex> window_;
  Elements recut_;
  std::array<Vertex, 3> corners_;
  TriangleGroup group_;
  uint32_t first_primitive_ = 0;
  uint32_t stipple_position_ = 0;
  DrawStatistics* statistics_ = nullptr;
  bool is_primitive_open_ = false;
  uint32_t open_fates_ = 0;
};

}  // namespace glfathom::raster
