// Draws to a 320x240 window. The larger viewport of its shadow map is set while the window is still bound.

#include "tests/programs/offscreen.h"

#define GLFW_INCLUDE_NONE
#include <GL/glx.h>
#include <GLFW/glfw3.h>

#include <functional>

namespace {

constexpr int kWidth = 320, kHeight = 240, kShadowSide = 1024;

// Each gives the function that swaps, or none.
std::function<void()> open_with_egl() {
  if (glfwInit() == 0) return {};
  glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
  GLFWwindow* window = glfwCreateWindow(kWidth, kHeight, "plug-in", nullptr, nullptr);
  if (window == nullptr) return {};
  glfwMakeContextCurrent(window);
  return [window] { glfwSwapBuffers(window); };
}

// GLFW 3.4 takes GLX from libGLX.so.0, where apitrace 11 does not see it.
std::function<void()> open_with_glx() {
  Display* display = XOpenDisplay(nullptr);
  int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 24, None};
  XVisualInfo* visual =
      display != nullptr ? glXChooseVisual(display, DefaultScreen(display), wanted) : nullptr;
  if (visual == nullptr) return {};
  int bits = 0;
  for (const int name : {GLX_DEPTH_SIZE, GLX_STENCIL_SIZE, GLX_SAMPLES})
    glXGetConfig(display, visual, name, &bits);
  const Window root = DefaultRootWindow(display);
  XSetWindowAttributes attributes{.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
  const Window window = XCreateWindow(display, root, 0, 0, kWidth, kHeight, 0, visual->depth, InputOutput,
                                      visual->visual, CWColormap | CWBorderPixel, &attributes);
  glXMakeCurrent(display, window, glXCreateContext(display, visual, nullptr, True));
  return [display, window] { glXSwapBuffers(display, window); };
}

}  // namespace

extern "C" __attribute__((visibility("default"))) int run(bool uses_egl) {
  const std::function<void()> swap = uses_egl ? open_with_egl() : open_with_glx();
  if (!swap) return 3;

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
    swap();
  }
  return 0;
}
