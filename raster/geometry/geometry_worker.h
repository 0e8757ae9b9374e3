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
  void run_piece(const DrawPlan& plan, const Piece& piece, std::span<const Span> spans);
  VertexBatch choose_vertices(const Draw& draw, const VertexRun& run);
  void list_scattered_vertices(uint32_t base);
  void run_geometry_stage(const DrawPlan& plan, Rows<const float> vertices, uint32_t first_primitive,
                          DrawStatistics& statistics);

  PrimitiveStage primitives_;
  Elements elements_, emitted_elements_;
  EmittedStrips emitted_;
  std::vector<uint32_t> ids_, recent_columns_;
  std::vector<float> rows_;
};

}  // namespace glfathom::raster
