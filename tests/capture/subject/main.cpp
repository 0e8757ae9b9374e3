#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "tests/capture/subject/subject.h"

namespace glfathom::subject {
namespace {

std::vector<Scenario>& all_scenarios() {
  static std::vector<Scenario> scenarios;
  return scenarios;
}

// A pbuffer's configuration must match exactly, and eglChooseConfig takes these two as minimums.
EGLConfig choose_config(const Options& options) {
  const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
  std::vector<EGLConfig> configs(1024);
  EGLint count = 0;
  eglChooseConfig(display(), wanted, configs.data(), static_cast<EGLint>(configs.size()), &count);
  configs.resize(count);
  for (EGLConfig config : configs) {
    const auto has = [config](EGLint name, EGLint value) {
      EGLint actual = 0;
      eglGetConfigAttrib(display(), config, name, &actual);
      return actual == value;
    };
    if (has(EGL_RED_SIZE, 8) && has(EGL_DEPTH_SIZE, options.depth_bits) && has(EGL_SAMPLES, options.samples))
      return config;
  }
  require(false, "a configuration");
  return nullptr;
}

}  // namespace

Scenarios::Scenarios(std::initializer_list<Scenario> scenarios) {
  all_scenarios().insert(all_scenarios().end(), scenarios);
}

EGLDisplay display() {
  static const EGLDisplay opened = eglGetPlatformDisplay(
      std::getenv("SUBJECT_USES_X11") != nullptr ? EGL_PLATFORM_X11_KHR : EGL_PLATFORM_SURFACELESS_MESA,
      EGL_DEFAULT_DISPLAY, nullptr);
  return opened;
}

EGLContext open_context(const Options& options) {
  require(eglInitialize(display(), nullptr, nullptr) == EGL_TRUE, "EGL");
  eglBindAPI(options.es ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
  EGLConfig config = choose_config(options);
  const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, options.core ? 4 : 2, EGL_CONTEXT_OPENGL_DEBUG,
                               options.debug ? EGL_TRUE : EGL_FALSE, EGL_NONE};
  EGLContext context = eglCreateContext(display(), config, options.share, attributes);
  const EGLint size[] = {EGL_WIDTH, kWidth, EGL_HEIGHT, kHeight, EGL_NONE};
  EGLSurface surface = options.surface ? eglCreatePbufferSurface(display(), config, size) : EGL_NO_SURFACE;
  require(context != EGL_NO_CONTEXT && eglMakeCurrent(display(), surface, surface, context) == EGL_TRUE,
          "a context");
  return context;
}

void swap() { eglSwapBuffers(display(), eglGetCurrentSurface(EGL_DRAW)); }

void require(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "failed: %s\n", what);
  std::exit(1);
}

void say(const std::string& line) {
  std::puts(line.c_str());
  std::fflush(stdout);
}

uint8_t* guarded_bytes(size_t size) {
  const size_t page = getpagesize(), usable = (size + page - 1) / page * page;
  auto* memory = static_cast<uint8_t*>(
      mmap(nullptr, usable + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  mprotect(memory + usable, page, PROT_NONE);
  uint8_t* bytes = memory + usable - size;
  for (size_t i = 0; i < size; ++i) bytes[i] = i % 255 + 1;
  return bytes;
}

GLuint link_program(const char* vertex_source) {
  const char* sources[] = {
      vertex_source != nullptr
          ? vertex_source
          : "#version 100\nattribute vec4 position; void main() { gl_Position = position; }",
      "#version 100\nvoid main() { gl_FragColor = vec4(1.0); }"};
  const GLuint program = glCreateProgram();
  for (int stage = 0; stage < 2; ++stage) {
    const GLuint shader = glCreateShader(stage == 0 ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &sources[stage], nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  glBindAttribLocation(program, 0, "position");
  glLinkProgram(program);
  glUseProgram(program);
  return program;
}

}  // namespace glfathom::subject

int main(int argc, char** argv) {
  using namespace glfathom::subject;
  for (const Scenario& scenario : all_scenarios()) {
    if (argc < 2 || std::string(argv[1]) != scenario.name) continue;
    scenario.run({argv + 2, argv + argc});
    return 0;
  }
  require(false, "the name of a scenario");
}
