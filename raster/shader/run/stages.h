// The stages of a compiled pipeline. Each moves a batch's data into the machine and out again.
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
  uint32_t detail = 0;  // a wide attribute's word
};

struct VertexStage {
  Executable code;  // an output for each row
  std::vector<std::array<Register, 4>> attributes;
  std::vector<Feed> feeds;

  bool run(const ShaderInputs& inputs, const VertexBatch& batch) const;
};

// The control stage, the tessellator and the evaluation stage.
struct TessellationStage {
  struct Control {
    Executable code;
    std::vector<Feed> feeds;
    uint32_t output_vertices = 1;
    size_t rows = 0;  // the first six are the tessellation levels
  };
  std::optional<Control> control;
  uint32_t default_levels = 0;  // with no control stage: where they are in ShaderInputs::constants
  TessellationModes modes;
  Executable code;  // an output for each row
  std::vector<Feed> feeds;

  bool run(const ShaderInputs& inputs, const PrimitiveBatch& batch, TessellatedPatches& out) const;
};

struct GeometryStage {
  // Each emitted vertex has these words after its rows.
  enum Extra : uint8_t { kStartsStripWord, kStreamWord, kExtraWords };

  Executable code;  // its output is the number of vertices emitted
  std::vector<Feed> feeds;
  size_t rows = 4;
  uint32_t max_vertices = 0, invocations = 1;

  bool run(const ShaderInputs& inputs, const PrimitiveBatch& batch, EmittedStrips& out) const;
};

struct FragmentStage {
  enum OutputIndex : uint8_t { kFate, kDepth, kSampleMask, kStencilReference, kColor };
  Executable code;
  std::vector<Feed> feeds;

  bool run(const ShadingInfo& info, const ShaderInputs& inputs, const FragmentBatch& batch) const;
};

// A whole group runs in one chunk, with its lanes in step.
struct ComputeStage {
  Executable code;
  std::vector<Feed> feeds;
  uint32_t shared_bytes = 0;

  DispatchEnd run(const ShaderInputs& inputs, const Dispatch& work) const;
};

}  // namespace glfathom::raster::shader
