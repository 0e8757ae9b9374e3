// Scenarios about contexts, drawables and snapshots, and ones that print what a program can observe.
#include <dirent.h>
#include <dlfcn.h>

#include <algorithm>
#include <cerrno>

#include "tests/capture/subject/subject.h"

// Last, since Xlib's macros take common words.
#include <GL/glx.h>

namespace glfathom::subject {
namespace {

Options options_from(const Arguments& arguments) {
  const auto has = [&](const char* word) { return std::ranges::find(arguments, word) != arguments.end(); };
  return {.es = has("es"),
          .core = has("core"),
          .debug = has("debug"),
          .surface = !has("no_surface"),
          .depth_bits = has("no_depth")  ? 0
                        : has("depth16") ? 16
                                         : 24,
          .samples = has("samples") ? 4 : 0};
}

void say_number(const char* name, long value) { say(name + (' ' + std::to_string(value))); }

GLuint bind_depth_framebuffer(int samples) {
  GLuint framebuffer = 0, depth = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  if (samples > 0) {
    glGenRenderbuffers(1, &depth);
    glBindRenderbuffer(GL_RENDERBUFFER, depth);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, GL_DEPTH24_STENCIL8, 4, 2);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER, depth);
  } else {
    glGenTextures(1, &depth);
    glBindTexture(GL_TEXTURE_2D, depth);
    glTexStorage2D(GL_TEXTURE_2D, 2, GL_DEPTH_COMPONENT32F, 8, 4);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depth, 1);
  }
  return framebuffer;
}

// Ends a frame of red at depth 0.25, with all that could disturb a read-back switched on.
void hostile_frame(const Options& options) {
  glClearColor(1, 0, 0, 1);
  glClearDepthf(0.25F);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glReadBuffer(GL_NONE);
  bind_depth_framebuffer(options.samples);
  glClearDepthf(0.75F);
  glClear(GL_DEPTH_BUFFER_BIT);
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
  glPixelStorei(GL_PACK_ROW_LENGTH, 100);
  glPixelStorei(GL_PACK_SKIP_ROWS, 3);
  glEnable(GL_SCISSOR_TEST);
  glScissor(0, 0, 1, 1);
  if (!options.es && !options.core) {
    glPixelStorei(GL_PACK_SWAP_BYTES, 1);
    glPixelTransferf(GL_DEPTH_BIAS, 0.5F);
    glPixelTransferf(GL_RED_SCALE, 0);
  }
  glDepthFunc(0);
  swap();
}

void snapshot(const Arguments& arguments) {
  open_context(options_from(arguments));
  hostile_frame(options_from(arguments));
}

void unbinding(const Arguments&) {
  open_context({.surface = false});
  const GLuint framebuffer = bind_depth_framebuffer(0);
  glClearDepthf(0.5F);
  glClear(GL_DEPTH_BUFFER_BIT);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glClearDepthf(0.125F);
  glClear(GL_DEPTH_BUFFER_BIT);
  eglMakeCurrent(display(), EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
}

void observe_state(const Arguments& arguments) {
  const Options options = options_from(arguments);
  open_context(options);
  say_number("first error", glGetError());
  glDebugMessageCallback(
      [](GLenum, GLenum type, GLuint, GLenum, GLsizei, const GLchar* text, const void*) {
        if (type == GL_DEBUG_TYPE_ERROR) say(text);
      },
      nullptr);
  link_program();
  hostile_frame(options);
  glLinkProgram(1234);
  for (int i = 0; i < 2; ++i) say_number("error", glGetError());
  for (const GLenum name :
       {GL_READ_FRAMEBUFFER_BINDING, GL_DRAW_FRAMEBUFFER_BINDING, GL_RENDERBUFFER_BINDING,
        GL_TEXTURE_BINDING_2D, GL_PIXEL_PACK_BUFFER_BINDING, GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS,
        GL_SCISSOR_TEST, GL_DEBUG_OUTPUT, GL_PACK_SWAP_BYTES, GL_RED_SCALE}) {
    GLint value = -1;
    glGetIntegerv(name, &value);
    say_number("state", value);
  }
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  GLint read_buffer = -1;
  glGetIntegerv(GL_READ_BUFFER, &read_buffer);
  say_number("read buffer", read_buffer);
}

void observe_process(const Arguments&) {
  void* missing = dlopen("libglfathom-no-such-library.so", RTLD_NOW);
  errno = EDOM;
  glClearStencil(0);
  say_number("errno", errno);
  const char* error = dlerror();
  say(missing == nullptr && error != nullptr ? error : "no dlerror");

  open_context();
  eglBindAPI(0);
  errno = EDOM;
  glViewport(0, 0, 1, 1);
  glLoadMatrixf(reinterpret_cast<const GLfloat*>(guarded_bytes(64)));
  glTexImage2D(0, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, guarded_bytes(0));
  say_number("errno", errno);
  glClear(GL_COLOR_BUFFER_BIT);
  for (int i = 0; i < 2; ++i) say_number("EGL error", eglGetError());
  say_number("finds what no library has", dlsym(RTLD_DEFAULT, "eglCreateStreamKHR") != nullptr ? 1 : 0);
  say_number("dlerror", dlerror() != nullptr ? 1 : 0);
  say_number("finds its own next", dlsym(RTLD_NEXT, "puts") != nullptr ? 1 : 0);
  DIR* descriptors = opendir("/proc/self/fd");
  int count = 0;
  while (readdir(descriptors) != nullptr) ++count;
  closedir(descriptors);
  say_number("descriptors", count);
}

void invalid_arguments(const Arguments&) {
  open_context();
  uint8_t* small = guarded_bytes(4);
  uint8_t* unreadable = guarded_bytes(0);
  const auto report = [] { say_number("error", glGetError()); };
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1 << 30, 1 << 30, 9, GL_RGBA, GL_FLOAT, small), report();
  glTexImage2D(GL_TEXTURE_2D, -1, GL_RGBA, 64, 64, 0, GL_RGBA, GL_FLOAT, small), report();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, -1, 1, 0, GL_RGBA, GL_FLOAT, small), report();
  glBufferData(GL_ARRAY_BUFFER, -1, small, GL_STATIC_DRAW), report();
  glBufferSubData(0, 0, 1 << 20, small), report();
  glUniform4fv(0, 1000, reinterpret_cast<GLfloat*>(small)), report();
  glGetIntegerv(0, reinterpret_cast<GLint*>(unreadable)), report();
  glGetShaderInfoLog(77, 100, nullptr, reinterpret_cast<GLchar*>(unreadable)), report();
  glGetTexImage(GL_TEXTURE_2D, -1, GL_RGBA, GL_FLOAT, unreadable), report();
  glGetUniformfv(77, 0, reinterpret_cast<GLfloat*>(unreadable)), report();
  glShaderSource(77, 5, reinterpret_cast<const GLchar* const*>(unreadable), nullptr), report();
  glGenTextures(-1, reinterpret_cast<GLuint*>(unreadable)), report();
  glMapBuffer(0, GL_WRITE_ONLY), report();
  glVertexPointer(2, GL_SHORT, 0, small);
  glEnableClientState(GL_VERTEX_ARRAY);
  glDrawArrays(0x1234, 0, 1 << 28), report();
  glDrawElements(0x1234, 1000, GL_UNSIGNED_INT, small), report();
  glBegin(GL_POINTS);
  glDrawArrays(GL_POINTS, 0, 1);
  glEnd(), report();
}

struct OpenWindow {
  Display* connection;
  Window window;
};

OpenWindow open_window() {
  Display* connection = XOpenDisplay(nullptr);
  require(connection != nullptr, "a display");
  int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 24, None};
  XVisualInfo* visual = glXChooseVisual(connection, 0, wanted);
  const Window root = DefaultRootWindow(connection);
  XSetWindowAttributes attributes{.colormap = XCreateColormap(connection, root, visual->visual, AllocNone)};
  const Window window = XCreateWindow(connection, root, 0, 0, 40, 30, 0, visual->depth, InputOutput,
                                      visual->visual, CWColormap | CWBorderPixel, &attributes);
  XMapWindow(connection, window);
  glXMakeCurrent(connection, window, glXCreateContext(connection, visual, nullptr, True));
  return {connection, window};
}

void server_grab(const Arguments&) {
  const auto [connection, window] = open_window();
  XGrabServer(connection);
  XSync(connection, False);
  glEnable(GL_POLYGON_OFFSET_FILL);
  glPolygonOffset(1, 1);
  XUngrabServer(connection);
  glXSwapBuffers(connection, window);
}

void resize(const Arguments&) {
  const auto [connection, window] = open_window();
  glViewport(0, 0, 10, 10);
  for (int frame = 0; frame < 3; ++frame) {
    // Like a loading screen: these are not frames, since the program does swap.
    for (int i = 0; i < 3; ++i) glClear(GL_DEPTH_BUFFER_BIT), glFinish();
    glXSwapBuffers(connection, window);
    XResizeWindow(connection, window, 64, 48);
    XSync(connection, False);
  }
}

const Scenarios kScenarios{{"snapshot", snapshot},
                           {"unbinding", unbinding},
                           {"observe_state", observe_state},
                           {"observe_process", observe_process},
                           {"invalid_arguments", invalid_arguments},
                           {"server_grab", server_grab},
                           {"resize", resize}};

}  // namespace
}  // namespace glfathom::subject
