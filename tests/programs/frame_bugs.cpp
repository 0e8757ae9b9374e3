// One bug for each command that looks into a frame, as the manual solves them. --fixed runs the corrected
// twin.
#include <array>

#include "tests/programs/frames.h"

namespace {

bool is_fixed = false;

constexpr const char* kShowTexture = R"(#version 330
in vec2 at;
uniform sampler2D scene;
out vec4 color;
void main() { color = texture(scene, at); })";

void draw_scene() {
  glUseProgram(0);
  glClearColor(0, 0, 0.5F, 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glColor3f(0, 1, 0);
  quad(-0.5F, -0.5F, 0.5F, 0.5F, 0);
}

// The last pass shows the texture that the blur read, and not the one that it wrote.
void unused_blur() {
  const Target scene = make_target(kSide, GL_RGBA8);
  draw_scene();
  const Target blurred = make_target(kSide, GL_RGBA8);
  glBindTexture(GL_TEXTURE_2D, scene.color);
  draw_screen(R"(#version 330
in vec2 at;
uniform sampler2D scene;
out vec4 color;
void main() { color = (texture(scene, at - 0.03) + texture(scene, at + 0.03)) / 2; })");
  bind_window();
  glBindTexture(GL_TEXTURE_2D, is_fixed ? blurred.color : scene.color);
  draw_screen(kShowTexture);
}

// A debugging aid is still drawn into the scene.
void stray_quad() {
  const Target scene = make_target(kSide, GL_RGBA8);
  draw_scene();
  glColor3f(1, 0, 1);
  if (!is_fixed) quad(0.2F, 0.2F, 0.3F, 0.3F, -0.5F);
  glColor3f(1, 1, 0);
  quad(-0.9F, -0.9F, -0.6F, -0.6F, 0);
  bind_window();
  glBindTexture(GL_TEXTURE_2D, scene.color);
  draw_screen(kShowTexture);
}

// The scissor of a status bar is still on when the next frame is cleared.
void trail() {
  for (const float left : {-0.8F, 0.2F}) {
    if (left > 0) swap_buffers();
    glClearColor(0, 0, 0.5F, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
    glColor3f(0, 1, 0);
    quad(left, -0.2F, left + 0.4F, 0.2F, 0);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, kSide, 12);
    glColor3f(1, 1, 1);
    quad(-1, -1, 1, 1, 0);
    if (is_fixed) glDisable(GL_SCISSOR_TEST);
  }
}

// The buffer's size is given in floats, and not in bytes.
void short_buffer() {
  constexpr std::array<float, 12> kCorners{-0.5F, -0.5F, 0.5F, -0.5F, 0.5F,  0.5F,
                                           -0.5F, -0.5F, 0.5F, 0.5F,  -0.5F, 0.5F};
  glClear(GL_COLOR_BUFFER_BIT);
  make_buffer(GL_ARRAY_BUFFER, kCorners.data(), is_fixed ? sizeof kCorners : kCorners.size());
  glEnableVertexAttribArray(0);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
  use_program(
      {{GL_VERTEX_SHADER,
        "#version 330\nlayout(location = 0) in vec2 corner;\nvoid main() { gl_Position = vec4(corner, 0, 1); "
        "}"},
       {GL_FRAGMENT_SHADER, "#version 330\nout vec4 color;\nvoid main() { color = vec4(0, 1, 0, 1); }"}});
  glDrawArrays(GL_TRIANGLES, 0, 6);
}

// The default minification filter needs mipmaps.
void black_texture() {
  constexpr std::array<GLuint, 4> kGreen{0xff00ff00, 0xff00ff00, 0xff00ff00, 0xff00ff00};
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, kGreen.data());
  if (is_fixed) glGenerateMipmap(GL_TEXTURE_2D);
  draw_screen(kShowTexture);
}

// In std140 a vec3 starts at a multiple of 16 bytes, and in the program's struct it does not.
void block_padding() {
  const std::vector<float> light =
      is_fixed ? std::vector<float>{1, 0, 0, 0, 0, 1, 0, 0} : std::vector<float>{1, 0, 1, 0, 0, 0, 0, 0};
  glBindBufferBase(GL_UNIFORM_BUFFER, 0,
                   make_buffer(GL_UNIFORM_BUFFER, light.data(), light.size() * sizeof(float)));
  draw_screen(R"(#version 330
layout(std140) uniform Light { float strength; vec3 tint; };
out vec4 color;
void main() { color = vec4(tint * strength, 1); })");
}

// A negative number has no power.
void black_highlight() {
  const std::string source = std::string(R"(#version 330
in vec2 at;
out vec4 color;
void main() {
  vec3 normal = normalize(vec3(at * 2 - 1, 0.5));
  float facing = dot(normal, normalize(vec3(1, 1, 0.2)));
  float shine = pow()") + (is_fixed ? "max(facing, 0.0)" : "facing") +
                             R"(, 8.5);
  color = vec4(vec3(0, 1, 0) + shine, 1);
})";
  draw_screen(source.c_str());
}

constexpr Scenario kScenarios[] = {
    {"unused-blur", unused_blur},         {"stray-quad", stray_quad},       {"trail", trail},
    {"short-buffer", short_buffer},       {"black-texture", black_texture}, {"block-padding", block_padding},
    {"black-highlight", black_highlight},
};

}  // namespace

int main(int argc, char** argv) {
  is_fixed = argc > 2 && std::strcmp(argv[2], "--fixed") == 0;
  return run_one_frame(kScenarios, argc, argv);
}
