// Which textures stand behind a pipeline's samplers.
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

struct SampledTexture {
  std::string sampler;  // its name in the shader, or "GL_TEXTURE0" in fixed function
  uint32_t unit = 0;
  Ref<Texture> texture;
  int base_level = 0;
  bool is_rendered = false;  // and not only uploaded
};

SampledTexture sampled_texture(const Gl& gl, const ActivePrograms& programs, const raster::TextureNeed& need);

// Null for pixels that are not shaded.
inline const raster::Pipeline* pipeline_of(const raster::Draw& draw) {
  return static_cast<const raster::Pipeline*>(draw.shading.get());
}

// Whether a draw samples what was rendered, other than by comparing depths.
bool samples_rendered_image(const Gl& gl, const DrawStep& step);

}  // namespace glfathom::replay
