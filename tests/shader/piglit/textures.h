// The textures that a script can ask for.
#pragma once

#include <map>
#include <memory>

#include "raster/texture/texture.h"
#include "tests/shader/piglit/words.h"

namespace glfathom::raster::piglit {

class TextureUnits {
 public:
  void create(Words& words);         // what follows "texture"
  void set_parameter(Words& words);  // what follows "texparameter"
  std::shared_ptr<const Texture> bound(uint32_t unit, TextureTarget target) const;

 private:
  struct Object {
    TexelKind kind = TexelKind::Float;
    Texture::Levels levels;
    SamplerState sampler;
  };

  Object& bind(Words& words, TextureTarget target);

  std::map<std::pair<uint32_t, TextureTarget>, Object> objects_;
  uint32_t active_unit_ = 0;
};

}  // namespace glfathom::raster::piglit
