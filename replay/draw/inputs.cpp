#include "replay/draw/inputs.h"

#include <algorithm>

#include "replay/draw/sampling.h"
#include "replay/draw/stages.h"

namespace glfathom::replay {
namespace {

void gather_constants(Gl& gl, const Stages& stages, std::vector<uint32_t>& constants) {
  raster::FixedFunctionValues& values = gl.context().derived.values;
  values.alpha_reference = static_cast<float>(alpha_reference(gl));
  if (stages.pipeline->info().has_tessellation) {
    std::copy_n(gl.parameters().numbers(GL_PATCH_DEFAULT_OUTER_LEVEL).begin(), 4,
                &values.tessellation_levels[0]);
    std::copy_n(gl.parameters().numbers(GL_PATCH_DEFAULT_INNER_LEVEL).begin(), 2,
                &values.tessellation_levels[4]);
  }
  raster::StageUniforms uniforms;
  for (const raster::Stage stage : raster::kStages) {
    if (const Program* program = stages.programs[stage]) uniforms[stage] = program->uniform_storage;
  }
  if (!stages.materials) return stages.pipeline->gather_constants(uniforms, values, constants);
  raster::FixedFunctionValues own = values;
  own.materials = *stages.materials;
  stages.pipeline->gather_constants(uniforms, own, constants);
}

}  // namespace

void gather_inputs(Gl& gl, Stages& stages, raster::ShaderInputs& inputs, const MemoryClaim& claim) {
  gather_constants(gl, stages, inputs.constants);
  const ActivePrograms& programs = stages.programs;
  const auto bytes_of = [&](LateInputs::Place place, const BoundMemory& memory) {
    if (!memory.owner || (claim && claim(place, memory))) return raster::SharedBytes();
    return stages.late.range_for(place, contents_of(gl, memory.owner, stages.doubt), memory.offset,
                                 memory.size);
  };
  const raster::PipelineNeeds& needs = stages.pipeline->needs();
  for (const raster::BlockNeed& need : needs.blocks) {
    inputs.blocks.push_back(bytes_of({LateInputs::Place::kBlocks, inputs.blocks.size()},
                                     block_memory(gl, *programs[need.stage], need.index)));
  }
  for (const raster::ImageNeed& need : needs.images) {
    raster::StorageImage image;
    const BoundMemory memory =
        image_memory(gl, programs[need.stage]->uniform_storage[need.index], image, stages.doubt);
    image.texels = bytes_of({LateInputs::Place::kImages, inputs.images.size()}, memory);
    inputs.images.push_back(std::move(image));
  }
  for (const raster::TextureNeed& need : needs.textures) {
    const uint32_t unit =
        need.fixed_function ? need.index : programs[need.stage]->uniform_storage[need.index];
    inputs.textures.push_back(texture_for_sampling(gl, unit, need, inputs.textures.size(), stages));
  }
}

}  // namespace glfathom::replay
