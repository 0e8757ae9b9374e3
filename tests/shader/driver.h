// Draws one square both on Mesa and on the shader engine, and compares the colours.
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <gtest/gtest.h>

#include <map>
#include <random>
#include <string>
#include <vector>

#include "tests/shader/fixture.h"

namespace glfathom::raster {

class AgainstDriver : public testing::Test {
 protected:
  static constexpr int kSize = 32;

  void SetUp() override;
  void TearDown() override;

  int choose(int count) { return static_cast<int>(random_() % count); }
  float between(float low, float high) {
    return low + (high - low) * static_cast<float>(choose(4096)) / 4096;
  }
  Vec4 vector_between(float low, float high);

  void use_fragment_shader(const std::string& text);
  // Gives the same texture to both, on the next unit.
  void add_texture(const Texture& texture, GLenum internal_format = GL_RGBA32F);
  void set_corners(AttributeKind kind, const std::vector<Vec4>& corners);

  // Pixels that differ by more than `tolerance` in some channel, with the first described in `example_`.
  int count_differences(float tolerance);

  StagePrograms programs_;
  PipelineKey key_;
  Bindings bindings_;
  std::string example_;

 private:
  std::vector<Vec4> draw_on_driver();

  std::mt19937 random_{1};
  void* display_ = nullptr;
  void* context_ = nullptr;
};

GLenum gl_target(TextureTarget target);

}  // namespace glfathom::raster
