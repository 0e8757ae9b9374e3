// Joins a draw's stages, working back from the goal so that each keeps only what the next one reads.
#pragma once

#include "raster/shader/ir/schedule.h"
#include "raster/shader/run/stages.h"

namespace glfathom::raster::shader {

struct Assembly {
  ShadingInfo info;
  Resources resources;
  VertexStage vertex;
  TessellationStage tessellation;
  GeometryStage geometry;
  FragmentStage fragment;
  ComputeStage compute;
  std::vector<int> raster_rows;  // for Goal::RasterPosition
  PerStage<std::vector<NoteSite>> note_sites;
  PerStage<std::vector<NamedRows>> named_rows;
};

// The code of a stage that GLSL supplies, or else null.
const StageCode* programmable_stage(const StagePrograms& programs, Stage stage);

bool needs_color(const PipelineKey& key, Goal goal);
bool needs_fragment_stage(const StagePrograms& programs, const PipelineKey& key, Goal goal);

// What must run of a stage, whichever outputs are wanted.
Slice slice_of(const StagePrograms& programs, Stage stage, const StageCode& code, Goal goal);
const StageCode& usable(const StageCode& code);  // throws CompileError for one that did not compile

// Throws CompileError.
Assembly assemble(const StagePrograms& programs, const PipelineKey& key, Goal goal);

}  // namespace glfathom::raster::shader
