#include <EGL/egl.h>

#include <array>

#include "capture/library/choices/own_context.h"
#include "capture/library/core/entry_points.h"
#include "capture/library/state/egl_surfaces.h"

namespace glfathom::capture {

void* current_egl_display() {
  const KeepEglError keep;
  return DRIVER(eglGetCurrentContext)() != EGL_NO_CONTEXT ? DRIVER(eglGetCurrentDisplay)() : nullptr;
}

void run_on_own_egl_context(void* display, const std::function<void()>& work) {
  constexpr std::array<EGLint, 5> kWanted{EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_SURFACE_TYPE, 0, EGL_NONE};
  EGLConfig config = nullptr;
  EGLint count = 0;
  EGLContext context = EGL_NO_CONTEXT;
  if (DRIVER(eglBindAPI)(EGL_OPENGL_API) == EGL_TRUE &&
      DRIVER(eglChooseConfig)(display, kWanted.data(), &config, 1, &count) == EGL_TRUE && count > 0) {
    context = DRIVER(eglCreateContext)(display, config, EGL_NO_CONTEXT, nullptr);
  }
  if (context != EGL_NO_CONTEXT) {
    if (DRIVER(eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_TRUE) work();
    DRIVER(eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    DRIVER(eglDestroyContext)(display, context);
  }
  DRIVER(eglReleaseThread)();
}

}  // namespace glfathom::capture
