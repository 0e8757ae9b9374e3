#include <array>

#include "capture/library/choices/own_context.h"
#include "capture/library/core/entry_points.h"
#include "capture/library/core/symbols.h"

// Last, since Xlib's macros take common words.
#include <GL/glx.h>

namespace glfathom::capture {
namespace {

void run_on_pbuffer(Display* display, GLXFBConfig config, const std::function<void()>& work) {
  constexpr std::array<int, 5> kSize{GLX_PBUFFER_WIDTH, 1, GLX_PBUFFER_HEIGHT, 1, None};
  GLXContext context = DRIVER(glXCreateNewContext)(display, config, GLX_RGBA_TYPE, nullptr, True);
  if (context == nullptr) return;
  const GLXPbuffer pbuffer = DRIVER(glXCreatePbuffer)(display, config, kSize.data());
  if (pbuffer != None) {
    if (DRIVER(glXMakeContextCurrent)(display, pbuffer, pbuffer, context) == True) {
      work();
      DRIVER(glXMakeContextCurrent)(display, None, None, nullptr);
    }
    DRIVER(glXDestroyPbuffer)(display, pbuffer);
  }
  DRIVER(glXDestroyContext)(display, context);
}

}  // namespace

// An indirect context lives in the X server, whose refusals would reach the program's error handler.
void* current_glx_display() {
  GLXContext context = DRIVER(glXGetCurrentContext)();
  Display* display = context != nullptr ? DRIVER(glXGetCurrentDisplay)() : nullptr;
  return display != nullptr && DRIVER(glXIsDirect)(display, context) == True ? display : nullptr;
}

// On a connection of its own, since the program may hold the lock of its one while it calls GL.
void run_on_own_glx_context(void* display, const std::function<void()>& work) {
  const auto open_display = GLFATHOM_NEXT(XOpenDisplay);
  Display* own = open_display != nullptr ? open_display(DisplayString(display)) : nullptr;
  if (own == nullptr) return;
  constexpr std::array<int, 3> kWanted{GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, None};
  int count = 0;
  GLXFBConfig* configs = DRIVER(glXChooseFBConfig)(own, DefaultScreen(display), kWanted.data(), &count);
  if (configs != nullptr) {
    if (count > 0) run_on_pbuffer(own, configs[0], work);
    GLFATHOM_NEXT(XFree)(configs);
  }
  GLFATHOM_NEXT(XCloseDisplay)(own);
}

}  // namespace glfathom::capture
