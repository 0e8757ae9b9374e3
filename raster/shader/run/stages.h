// The three stages of a compiled pipeline. Each moves a batch's data into the machine and out again.
#pragma once

#include <array>
#include <vector>

#include "raster/shader/ir/stage_code.h"
#include "raster/shader/run/executable.h"
#include "raster/shading.h"

namespace glfathom::raster::shader {

// Fills one register before each chunk.
struct Feed {
  InputKind kind = InputKind::Varying;
  Register target = 0;
  uint32_t index = 0;   // a row of the batch, a wide attribute's place in ShaderInputs, or a constant
  uint32_t detail = 0;  // a geometry input's vertex, or a wide attribute's word
};

struct VertexStage {
  Executable code;  // an output for each row
  std::vector<std::array<Register, 4>> attributes;
  std::vector<Feed> feeds;

  bool run(const ShaderInputs& inputs, const VertexBatch& batch) const;
};

struct GeometryStage {
  Executable code;  // its output is the number of vertices emitted
  std::vector<Feed> feeds;
  std::vector<int> output_rows;  // by StageCode::outputs
  size_t rows = 4;               // one more is stored, which says whether a vertex starts a strip
  uint32_t max_vertices = 0, invocations = 1;

  bool run(const ShaderInputs& inputs, const PrimitiveBatch& batch, EmittedStrips& out) const;
};

struct FragmentStage {
  enum OutputIndex : uint8_t { kFate, kDepth, kSampleMask, kColor };

  Executable code;
  std::vector<Feed> feeds;

  bool run(const ShadingInfo& info, const ShaderInputs& inputs, const FragmentBatch& batch) const;
};

}  // namespace glfathom::raster::shader
