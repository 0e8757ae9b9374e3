#include "capture/library/state/egl_surfaces.h"

#include <EGL/egl.h>

#include "capture/library/core/symbols.h"
#include "capture/library/state/contexts.h"

namespace glfathom::capture {
namespace {

constinit thread_local EGLint held_error = EGL_SUCCESS;

EGLint take_error() {
  // Not DRIVER, whose search for a missing function would come back here.
  const auto get_error = GLFATHOM_NEXT(eglGetError);
  return get_error != nullptr ? get_error() : EGL_SUCCESS;
}

Size ask_egl_size(const Surface& surface) {
  const KeepEglError keep;
  EGLint width = 0, height = 0;
  DRIVER(eglQuerySurface)(surface.display, reinterpret_cast<EGLSurface>(surface.handle), EGL_WIDTH, &width);
  DRIVER(eglQuerySurface)(surface.display, reinterpret_cast<EGLSurface>(surface.handle), EGL_HEIGHT, &height);
  return {static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
}

}  // namespace

void record_egl_binding(uint64_t display, uint64_t draw, uint64_t read, uint64_t context) {
  record_binding(context, find_surface(draw, display, ask_egl_size),
                 find_surface(read, display, ask_egl_size));
}

// A GLX context stays current through eglReleaseThread.
void record_egl_release() {
  const auto glx_context = reinterpret_cast<void* (*)()>(find_next_function("glXGetCurrentContext"));
  if (current_context != nullptr && (glx_context == nullptr || glx_context() == nullptr))
    record_binding(0, nullptr, nullptr);
}

KeepEglError::KeepEglError() {
  if (const EGLint error = take_error(); error != EGL_SUCCESS) held_error = error;
}

KeepEglError::~KeepEglError() { take_error(); }

void drop_held_egl_error() { held_error = EGL_SUCCESS; }

void return_held_egl_error(Call& get_error) {
  if (held_error != EGL_SUCCESS) get_error.set_result(std::exchange(held_error, EGL_SUCCESS));
}

}  // namespace glfathom::capture
