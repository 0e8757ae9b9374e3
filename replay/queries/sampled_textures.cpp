#include "replay/queries/sampled_textures.h"

#include "replay/color/passes.h"
#include "replay/draw/sampling.h"
#include "replay/draw/stages.h"

namespace glfathom::replay {

SampledTexture sampled_texture(const Gl& gl, const ActivePrograms& programs,
                               const raster::TextureNeed& need) {
  const Program* program = need.fixed_function ? nullptr : programs[need.stage];
  const uint32_t unit = program != nullptr ? program->uniform_storage[need.index] : need.index;
  const Ref<Texture> ref = gl.context().bound_texture(unit, static_cast<int>(need.target));
  const int base_level = level_range(gl[ref]).first;
  const Level& base = gl[ref].level(base_level);
  return {program != nullptr ? program->executable->code->name_at(need.index)
                             : "GL_TEXTURE" + std::to_string(unit),
          unit, ref, base_level,
          base.is_rendered || base.depth_plane != PlaneId::None || base.stencil_plane != PlaneId::None};
}

bool samples_rendered_image(const Gl& gl, const DrawStep& step) {
  const raster::Pipeline* pipeline = pipeline_of(step.color ? *step.color : *step.draw);
  const ActivePrograms programs = programs_of(gl, step.edited.get());
  return pipeline != nullptr &&
         std::ranges::any_of(pipeline->needs().textures, [&](const raster::TextureNeed& need) {
           return need.stage == raster::Stage::Fragment && need.reads_texels && !need.shadow &&
                  sampled_texture(gl, programs, need).is_rendered;
         });
}

}  // namespace glfathom::replay
