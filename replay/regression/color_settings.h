// All that a draw's colour comes from, as settings: uniforms, textures, shaders and fixed function.
#pragma once

#include <map>
#include <memory>

#include "replay/gl.h"
#include "replay/regression/frame_record.h"

namespace glfathom::replay {

class ColorSettings {
 public:
  // For a draw that has colour. `draw` is that, completed.
  void add_to(Settings& settings, const Gl& gl, const raster::Draw& draw);
  std::shared_ptr<const ShaderLines> shaders() const { return shaders_; }

 private:
  void add_shaders(Settings& settings, const Gl& gl, const Program& program, raster::Stage stage);
  void add_textures(Settings& settings, const Gl& gl, const raster::Draw& draw);
  uint64_t digest_of(const SharedImage& image);

  struct KnownImage {
    std::weak_ptr<const raster::TextureImage> image;
    uint64_t digest = 0;
  };
  std::map<const void*, KnownImage> images_;
  std::shared_ptr<ShaderLines> shaders_ = std::make_shared<ShaderLines>();
};

// Such as "the fragment shader" for "shader.fragment".
std::string describe_setting(const std::string& name);

}  // namespace glfathom::replay
