// Finds its uniform block by listing the blocks' names, and never asks for an index. The block puts the
// quad at depth 0.25.

#include "tests/programs/offscreen.h"

int main() {
  open_context();
  const GLuint program = use_program({{GL_VERTEX_SHADER, R"(#version 330 compatibility
      layout(std140) uniform Camera { float z; };
      void main() { gl_Position = vec4(gl_Vertex.xy, z, 1); })"}});
  GLint blocks = 0;
  glGetProgramiv(program, GL_ACTIVE_UNIFORM_BLOCKS, &blocks);
  for (GLint index = 0; index < blocks; ++index) {
    char name[32];
    glGetActiveUniformBlockName(program, index, sizeof name, nullptr, name);
    if (std::strcmp(name, "Camera") == 0) glUniformBlockBinding(program, index, 3);
  }
  const float camera[4] = {-0.5F};
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBufferBase(GL_UNIFORM_BUFFER, 3, buffer);
  glBufferData(GL_UNIFORM_BUFFER, sizeof camera, camera, GL_STATIC_DRAW);
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT);
  quad(-1, -1, 1, 1, 0);
  glUseProgram(0);
  const GLuint passed_behind = samples_passed([] { quad(-1, -1, 1, 1, -0.25F); });
  swap_buffers();
  return passed_behind == 0 ? 0 : 1;
}
