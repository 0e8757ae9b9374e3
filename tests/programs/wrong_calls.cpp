// Calls that GL refuses, each followed by glGetError: wrong_calls legacy|core|es2|flag
// It prints how many errors the driver reported.
#include "tests/programs/offscreen.h"

namespace {

int errors = 0;

void ask() { errors += glGetError() != GL_NO_ERROR ? 1 : 0; }

#define TRY(...) (__VA_ARGS__, ask())

void in_every_profile() {
  GLuint names[2] = {};
  TRY(glDepthFunc(GL_ZERO));
  TRY(glEnable(GL_DEPTH));
  TRY(glClear(GL_DEPTH_TEST));
  TRY(glCullFace(GL_CW));
  TRY(glFrontFace(GL_FRONT));
  TRY(glViewport(0, 0, -1, 1));
  TRY(glScissor(0, 0, 1, -1));
  TRY(glLineWidth(0));
  TRY(glStencilFunc(GL_KEEP, 0, 0));
  TRY(glStencilOpSeparate(GL_FRONT, GL_KEEP, GL_LESS, GL_KEEP));
  TRY(glBlendFunc(GL_LESS, GL_ONE));
  TRY(glPixelStorei(GL_UNPACK_ALIGNMENT, 3));
  TRY(glGenBuffers(-1, names));
  TRY(glBufferData(GL_ARRAY_BUFFER, 4, nullptr, GL_STATIC_DRAW));
  TRY(glGenBuffers(1, names), glBindBuffer(GL_ARRAY_BUFFER, names[0]),
      glBufferData(GL_ARRAY_BUFFER, 4, nullptr, GL_STATIC_DRAW));
  TRY(glBufferSubData(GL_ARRAY_BUFFER, 2, 4, names));
  TRY(glUnmapBuffer(GL_ARRAY_BUFFER));
  TRY(glVertexAttribPointer(99, 3, GL_FLOAT, GL_FALSE, 0, nullptr));
  TRY(glDrawArrays(GL_TRIANGLES, 0, -3));
  TRY(glDrawArrays(0x20, 0, 3));
  TRY(glUseProgram(77));
  TRY(glUniform1f(0, 1));
  TRY(glGenTextures(1, names), glBindTexture(GL_TEXTURE_2D, names[0]));
  TRY(glBindTexture(GL_TEXTURE_CUBE_MAP, names[0]));
  TRY(glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR));
  TRY(glTexImage2D(GL_TEXTURE_2D, -1, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr));
  TRY(glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT16, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr));
  TRY(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, names));
  TRY(glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, names[0], 0));
  TRY(glGenFramebuffers(1, names), glBindFramebuffer(GL_FRAMEBUFFER, names[0]),
      glCheckFramebufferStatus(GL_FRAMEBUFFER));
  TRY(glClear(GL_DEPTH_BUFFER_BIT));
  TRY(glBindFramebuffer(GL_FRAMEBUFFER, 0));

  const GLuint program =
      use_program({{GL_VERTEX_SHADER, "#version 100\nuniform mat4 m; void main() { gl_Position = m[0]; }"},
                   {GL_FRAGMENT_SHADER, "#version 100\nvoid main() {}"}});
  TRY(glUniform1f(glGetUniformLocation(program, "m"), 1));
  TRY(glUniform1f(-1, 1));
  TRY(glCompileShader(program));
  // These are fine with fixed function, and errors without it.
  TRY(glEnable(GL_ALPHA_TEST));
  TRY(glMatrixMode(GL_PROJECTION));
  TRY(glDrawArrays(GL_QUADS, 0, 0));
}

void legacy() {
  in_every_profile();
  glUseProgram(0);
  TRY(glPopMatrix());
  TRY(glPopAttrib());
  for (int i = 0; i < 40; ++i) TRY(glPushMatrix());
  TRY(glFrustum(-1, 1, -1, 1, 0, 10));
  TRY(glOrtho(1, 1, -1, 1, 0, 10));
  TRY(glEnd());
  TRY(glEndList());
  TRY(glBegin(GL_POINTS), glEnable(GL_DEPTH_TEST), glEnd(), glIsEnabled(GL_DEPTH_TEST));
  TRY(glBegin(GL_POINTS), glBegin(GL_POINTS), glEnd());
  TRY(glBegin(GL_POINTS), glColor3f(1, 1, 1), glMaterialf(GL_FRONT, GL_SHININESS, 3), glEnd());
  TRY(glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 120));
  TRY(glVertexPointer(1, GL_FLOAT, 0, nullptr));
  TRY(glNewList(1, GL_COMPILE), glDepthFunc(GL_ZERO), glEndList());
  TRY(glCallList(1));
}

void core() {
  in_every_profile();
  TRY(glDrawArrays(GL_TRIANGLES, 0, 3));
  TRY(glBindBuffer(GL_ARRAY_BUFFER, 1234));
  TRY(glBindVertexArray(1234));
  TRY(glNamedBufferData(1234, 4, nullptr, GL_STATIC_DRAW));
  TRY(glClipControl(GL_LOWER_LEFT, GL_LESS));
  TRY(glPolygonMode(GL_FRONT, GL_LINE));
  TRY(glEndQuery(GL_SAMPLES_PASSED));
}

// The flag keeps the first error, and the second is lost.
void flag() {
  glDepthFunc(GL_ZERO);
  glLineWidth(0);
  glClear(GL_DEPTH_BUFFER_BIT);
  ask();
  ask();
}

constexpr Scenario kScenarios[] = {
    {"legacy", legacy}, {"core", core, {Api::Core}}, {"es2", in_every_profile, {Api::Es2}}, {"flag", flag}};

}  // namespace

int main(int argc, char** argv) {
  run_one_frame(kScenarios, argc, argv);
  std::printf("%d\n", errors);
  return 0;
}
