// The SIMD routines of the geometry stages.
#pragma once

#include <array>

#include <cstddef>
#include <cstdint>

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

// Small triangles after setup, with one array for each field of their shapes.
struct TriangleGroup {
  static constexpr size_t kSize = 64;
  static constexpr int kTinySize = 8;
  static constexpr size_t kMostSplats = kSize * kTinySize * kTinySize;

  template <typename T>
  using Field = std::array<T, kSize>;

  Box bounds(size_t i) const {
    return {static_cast<int16_t>(x0[i]), static_cast<int16_t>(y0[i]), static_cast<int16_t>(x1[i]),
            static_cast<int16_t>(y1[i])};
  }
  Shape shape(size_t i) const {
    return {.bounds = bounds(i),
            .flags = back_facing >> i & 1 ? Shape::kBackFacing : 0,
            .step_x = {step_x[0][i], step_x[1][i], step_x[2][i]},
            .step_y = {step_y[0][i], step_y[1][i], step_y[2][i]},
            .value = {value[0][i], value[1][i], value[2][i]},
            .depth = {depth_origin[i], depth_dx[i], depth_dy[i]},
            .depth_offset = depth_offset[i]};
  }

  alignas(64) Field<int32_t> fates{}, x0{}, y0{}, x1{}, y1{};
  std::array<Field<int32_t>, 3> step_x{}, step_y{}, value{};
  Field<float> depth_origin{}, depth_dx{}, depth_dy{}, depth_offset{};

  // Bit i is for triangle i.
  uint64_t ready = 0;     // its fields are set
  uint64_t tiny = 0;      // it is ready, at most kTinySize pixels across, and the limits do not cut it
  uint64_t deferred = 0;  // it is too large or needs clipping, and nothing else is known
  uint64_t back_facing = 0;
};

// Sets up at most TriangleGroup::kSize filled triangles, with the same result as ShapeWriter.
void set_up_triangles(const SetupRules& rules, const WindowVertex* vertices, const uint32_t* corners,
                      size_t count, TriangleGroup& out);

// `triangles` has the bits of at least one that is ready.
Envelope find_envelope(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid);

// Lists the fragments of tiny triangles on a target with one sample, and returns how many there are.
uint32_t list_splats(const TriangleGroup& group, uint64_t triangles, const PixelGrid& grid, bool keeps_order,
                     uint32_t* places, float* depths, Box& bounds);

}  // namespace glfathom::raster
