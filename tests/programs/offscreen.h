// A GL context on an EGL pbuffer, which needs no display, and the few helpers that test programs share.
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>
#include <utility>

inline constexpr int kSide = 128;

enum class Api { Compatibility, Core, Es2 };

struct Surface {
  Api api = Api::Compatibility;
  int depth_bits = 24, stencil_bits = 8;
};

inline void open_context(const Surface& wanted = {}) {
  EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  const bool es = wanted.api == Api::Es2;
  const EGLint attributes[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE,
                               es ? EGL_OPENGL_ES2_BIT : EGL_OPENGL_BIT, EGL_NONE};
  EGLConfig configs[512];
  EGLint count = 0;
  eglInitialize(display, nullptr, nullptr);
  eglChooseConfig(display, attributes, configs, 512, &count);
  for (int i = 0; i < count; ++i) {
    const auto has = [&](EGLint name, EGLint value) {
      EGLint found = -1;
      eglGetConfigAttrib(display, configs[i], name, &found);
      return found == value;
    };
    if (!has(EGL_RED_SIZE, 8) || !has(EGL_DEPTH_SIZE, wanted.depth_bits) ||
        !has(EGL_STENCIL_SIZE, wanted.stencil_bits) || !has(EGL_SAMPLES, 0))
      continue;
    const EGLint size[] = {EGL_WIDTH, kSide, EGL_HEIGHT, kSide, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION,
                              es                        ? 2
                              : wanted.api == Api::Core ? 4
                                                        : 1,
                              EGL_CONTEXT_MINOR_VERSION, wanted.api == Api::Core ? 5 : 0, EGL_NONE};
    eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
    EGLSurface surface = eglCreatePbufferSurface(display, configs[i], size);
    if (eglMakeCurrent(display, surface, surface,
                       eglCreateContext(display, configs[i], EGL_NO_CONTEXT, version)) == EGL_TRUE)
      return;
  }
  std::fputs("cannot make a context with surfaceless EGL\n", stderr);
  std::exit(3);
}

inline void swap_buffers() { eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW)); }

// Counter-clockwise. Its depth may differ between its left and right edges.
inline void quad_vertices(float left, float bottom, float right, float top, float left_z, float right_z) {
  glVertex3f(left, bottom, left_z);
  glVertex3f(right, bottom, right_z);
  glVertex3f(right, top, right_z);
  glVertex3f(left, top, left_z);
}

inline void quad(float left, float bottom, float right, float top, float left_z, float right_z) {
  glBegin(GL_QUADS);
  quad_vertices(left, bottom, right, top, left_z, right_z);
  glEnd();
}

inline void quad(float left, float bottom, float right, float top, float z) {
  quad(left, bottom, right, top, z, z);
}

inline GLuint use_program(std::initializer_list<std::pair<GLenum, const char*>> sources) {
  const GLuint program = glCreateProgram();
  for (const auto& [type, text] : sources) {
    const GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  GLint linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked == 0) {
    std::fputs("the test program's shaders do not link\n", stderr);
    std::exit(3);
  }
  glUseProgram(program);
  return program;
}

template <typename Draw>
GLuint samples_passed(const Draw& draw) {
  GLuint query = 0, samples = 0;
  glGenQueries(1, &query);
  glBeginQuery(GL_SAMPLES_PASSED, query);
  draw();
  glEndQuery(GL_SAMPLES_PASSED);
  glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
  return samples;
}

struct Scenario {
  const char* name;
  void (*run)();
  Surface surface;
};

// The scenario that the first argument names.
template <typename Scenarios>
const auto& choose(const Scenarios& scenarios, int argc, char** argv) {
  for (const auto& scenario : scenarios) {
    if (argc > 1 && std::strcmp(argv[1], scenario.name) == 0) return scenario;
  }
  std::fprintf(stderr, "usage: %s NAME, which is one of:\n", argv[0]);
  for (const auto& scenario : scenarios) std::fprintf(stderr, "  %s\n", scenario.name);
  std::exit(2);
}

template <typename Scenarios>
int run_one_frame(const Scenarios& scenarios, int argc, char** argv) {
  const Scenario& scenario = choose(scenarios, argc, argv);
  open_context(scenario.surface);
  scenario.run();
  swap_buffers();
  return 0;
}
