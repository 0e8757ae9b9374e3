// What programs with several passes share.
#pragma once

#include <string>
#include <vector>

#include "tests/programs/offscreen.h"

struct Target {
  GLuint framebuffer = 0, color = 0;
};

inline GLuint make_texture(int side, GLenum format) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexStorage2D(GL_TEXTURE_2D, 1, format, side, side);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  return texture;
}

// It is left bound.
inline Target make_target(int side, GLenum format, GLenum attachment = GL_COLOR_ATTACHMENT0) {
  Target target{0, make_texture(side, format)};
  glGenFramebuffers(1, &target.framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
  glFramebufferTexture(GL_FRAMEBUFFER, attachment, target.color, 0);
  glViewport(0, 0, side, side);
  return target;
}

inline void bind_window() {
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glViewport(0, 0, kSide, kSide);
}

inline GLuint make_buffer(GLenum target, const void* data, size_t size) {
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBuffer(target, buffer);
  glBufferData(target, static_cast<GLsizeiptr>(size), data, GL_STATIC_DRAW);
  return buffer;
}

inline constexpr const char* kScreenVertex = R"(#version 330
out vec2 at;
void main() {
  at = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2;
  gl_Position = vec4(at * 2 - 1, 0, 1);
})";

// One triangle over the whole target. `at` runs from 0 to 1 across that.
inline void draw_screen(const char* fragment_shader) {
  use_program({{GL_VERTEX_SHADER, kScreenVertex}, {GL_FRAGMENT_SHADER, fragment_shader}});
  glDrawArrays(GL_TRIANGLES, 0, 3);
}
