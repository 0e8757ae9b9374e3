// A GL program with many short scenarios, which the capture tests run as `capture_subject NAME ARGUMENTS`.
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

namespace glfathom::subject {

using Arguments = std::vector<std::string>;

struct Scenario {
  const char* name;
  void (*run)(const Arguments&);
};

// Defined once in each file, to add its scenarios.
struct Scenarios {
  Scenarios(std::initializer_list<Scenario> scenarios);
};

inline constexpr int kWidth = 16, kHeight = 8;

struct Options {
  bool es = false, core = false, debug = false, surface = true;
  int depth_bits = 24, samples = 0;
  EGLContext share = EGL_NO_CONTEXT;
};

// Makes a context current, on a pbuffer that needs no display.
EGLContext open_context(const Options& options = {});
EGLDisplay display();
void swap();

// Ends the program with status 1 unless the condition holds.
void require(bool condition, const char* what);
void say(const std::string& line);

// Bytes that count up from 1 (and skip 0), with unreadable memory directly after them.
uint8_t* guarded_bytes(size_t size);
// Passes attribute 0 through.
GLuint link_program(const char* vertex_source = nullptr);

}  // namespace glfathom::subject
