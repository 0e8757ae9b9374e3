// The fixed-function stages, built directly in the intermediate form.
#pragma once

#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

// Transformation, lighting and texture coordinates. Without `with_varyings`, only what places the vertex.
StageCode fixed_vertex_stage(const PipelineKey& key, bool with_varyings);

// The texture environment, which gives gl_FragColor. Fog and colour sum leave alpha alone and are omitted.
StageCode fixed_fragment_stage(const PipelineKey& key);

// True where the alpha test passes.
Number alpha_test(Number alpha, const PipelineKey& key);

}  // namespace glfathom::raster::shader
