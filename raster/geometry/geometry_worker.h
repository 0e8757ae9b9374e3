// One thread's geometry work: assembles a job's pieces, shades their vertices and bins their shapes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "raster/geometry/primitive_stage.h"
#include "raster/queue/batch.h"

namespace glfathom::raster {

class GeometryWorker {
 public:
  void run(const Batch& batch, std::span<const Piece> job, ShapeBins& bins);

 private:
  // Shaded vertices, and the elements whose corners are their columns.
  struct Shaded {
    Rows<const float> rows;
    size_t count = 0;
    const Elements& elements;
  };

  void run_piece(const Piece& piece, std::span<const Span> spans);
  VertexBatch choose_vertices(const Draw& draw, const VertexRun& run);
  void list_scattered_vertices(uint32_t base);
  void list_distinct_vertices(uint32_t base);
  void run_tessellation(const Shaded& patches);
  void run_geometry_stage(const Shaded& primitives, const uint32_t* ids);
  void finish_primitives(const Shaded& primitives);
  void rasterize_by_viewport(const Shaded& primitives);

  const Batch* batch_ = nullptr;
  ShapeBins* bins_ = nullptr;
  const DrawPlan* plan_ = nullptr;
  uint32_t command_ = 0, first_primitive_ = 0;
  DrawStatistics statistics_;
  PrimitiveStage primitives_;
  Elements elements_, tessellated_elements_, emitted_elements_, viewport_elements_;
  TessellatedPatches tessellated_;
  EmittedStrips emitted_;
  std::vector<uint32_t> ids_, recent_columns_;
  std::vector<float> rows_;
};

}  // namespace glfathom::raster
