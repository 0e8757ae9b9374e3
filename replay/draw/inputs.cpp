#include "replay/draw/inputs.h"

#include <algorithm>

#include "replay/draw/edited_programs.h"
#include "replay/draw/sampling.h"
#include "replay/draw/stages.h"

namespace glfathom::replay {
namespace {

// A uniform is read if changing it changes the constants.
void report_unrecorded_uniforms(Gl& gl, Stages& stages, const raster::StageUniforms& uniforms) {
  const raster::FixedFunctionValues& values = gl.context().derived.values;
  std::vector<uint32_t> constants, changed;
  stages.pipeline->gather_constants(uniforms, values, constants);
  for (const auto& [program, index] : stages.edited->unrecorded_uniforms) {
    const raster::Uniform& uniform = program->executable->code->uniforms[index];
    std::vector<uint32_t> storage = program->uniform_storage;
    for (uint32_t i = 0; i < uniform.type.words() * std::max(uniform.array_size, 1U); ++i)
      storage[uniform.offset + i] ^= 1;
    raster::StageUniforms others = uniforms;
    for (const raster::Stage stage : raster::kStages) {
      if (stages.programs[stage] == program) others[stage] = storage;
    }
    stages.pipeline->gather_constants(others, values, changed);
    if (changed != constants)
      add_doubt(stages.doubt,
                gl.assumption("the edited shader reads uniform " + uniform.name +
                              ", which the driver dropped as unused, so the trace lacks its value"));
  }
}

BufferContents edited_block(BufferContents contents, const BoundMemory& memory, const Stages& stages,
                            const raster::BlockNeed& need) {
  for (const EditedPrograms::BlockEdit& edit : stages.edited->block_edits) {
    if (edit.program == stages.programs[need.stage] && edit.block == need.index)
      contents.write(memory.offset + edit.offset, std::as_bytes(std::span(edit.words)));
  }
  return contents;
}

void gather_constants(Gl& gl, Stages& stages, std::vector<uint32_t>& constants) {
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
  if (stages.edited && !stages.is_inspected) report_unrecorded_uniforms(gl, stages, uniforms);
  if (!stages.materials) return stages.pipeline->gather_constants(uniforms, values, constants);
  raster::FixedFunctionValues own = values;
  own.materials = *stages.materials;
  stages.pipeline->gather_constants(uniforms, own, constants);
}

}  // namespace

void gather_inputs(Gl& gl, Stages& stages, raster::ShaderInputs& inputs, const MemoryClaim& claim) {
  gather_constants(gl, stages, inputs.constants);
  const ActivePrograms& programs = stages.programs;
  const auto bytes_of = [&](LateInputs::Place place, const BoundMemory& memory,
                            const raster::BlockNeed* block = nullptr) {
    if (!memory.owner || (claim && claim(place, memory))) return raster::SharedBytes();
    const BufferContents& contents = contents_of(gl, memory.owner, stages.doubt);
    if (block == nullptr || !stages.edited)
      return stages.late.range_for(place, contents, memory.offset, memory.size);
    return stages.late.range_for(place, edited_block(contents, memory, stages, *block), memory.offset,
                                 memory.size);
  };
  const raster::PipelineNeeds& needs = stages.pipeline->needs();
  for (const raster::BlockNeed& need : needs.blocks) {
    inputs.blocks.push_back(bytes_of({LateInputs::Place::kBlocks, inputs.blocks.size()},
                                     block_memory(gl, *programs[need.stage], need.index), &need));
  }
  for (const raster::ImageNeed& need : needs.images) {
    raster::StorageImage image;
    const BoundMemory memory =
        image_memory(gl, programs[need.stage]->uniform_storage[need.index], image, stages.doubt);
    image.texels = bytes_of({LateInputs::Place::kImages, inputs.images.size()}, memory);
    inputs.images.push_back(std::move(image));
  }
  // Looking at the stages before rasterization must not render what only fragments sample.
  const std::optional<Inspected>& inspected = gl.options().inspected;
  const bool shades_fragments =
      !stages.is_inspected || (inspected && inspected->noted_stage == raster::Stage::Fragment);
  for (const raster::TextureNeed& need : needs.textures) {
    if (need.stage == raster::Stage::Fragment && !shades_fragments) {
      inputs.textures.emplace_back();
      continue;
    }
    const uint32_t unit =
        need.fixed_function ? need.index : programs[need.stage]->uniform_storage[need.index];
    inputs.textures.push_back(texture_for_sampling(gl, unit, need, inputs.textures.size(), stages));
  }
}

}  // namespace glfathom::replay
