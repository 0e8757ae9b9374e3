// Draws to a 320x240 window. The larger viewport of its shadow map is set while the window is still bound.

#include "tests/programs/offscreen.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

extern "C" __attribute__((visibility("default"))) int run(bool uses_egl) {
  constexpr int kWidth = 320, kHeight = 240, kShadowSide = 1024;
  if (glfwInit() == 0) return 3;
  if (uses_egl) glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
  GLFWwindow* window = glfwCreateWindow(kWidth, kHeight, "plug-in", nullptr, nullptr);
  if (window == nullptr) return 3;
  glfwMakeContextCurrent(window);

  GLuint framebuffer = 0, shadow_map = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glGenRenderbuffers(1, &shadow_map);
  glBindRenderbuffer(GL_RENDERBUFFER, shadow_map);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, kShadowSide, kShadowSide);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, shadow_map);
  glDrawBuffer(GL_NONE);
  glReadBuffer(GL_NONE);
  glEnable(GL_DEPTH_TEST);
  for (int frame = 0; frame < 3; ++frame) {
    glViewport(0, 0, kShadowSide, kShadowSide);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glClear(GL_DEPTH_BUFFER_BIT);
    quad(-1, -1, 1, 1, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glViewport(0, 0, kWidth, kHeight);
    quad(-1, -1, 1, 1, 0);
    glfwSwapBuffers(window);
  }
  glfwTerminate();
  return 0;
}
