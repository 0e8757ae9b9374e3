// The fragment stage of a pipeline: its tests, the outputs that the goal needs, and the varyings for those.
#pragma once

#include "raster/shader/assembly.h"
#include "raster/shader/row_table.h"

namespace glfathom::raster::shader {

// `rows` are those of the last stage before rasterization.
void add_fragment_stage(const StagePrograms& programs, const PipelineKey& key, Goal goal, RowTable& rows,
                        Assembly& assembly);

Port color_port(const PipelineKey& key, const std::string& name, uint32_t word);

}  // namespace glfathom::raster::shader
