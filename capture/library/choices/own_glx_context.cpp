#include <pthread.h>

#include <array>
#include <atomic>
#include <ctime>
#include <string>

#include "capture/library/choices/own_context.h"
#include "capture/library/core/call.h"
#include "capture/library/core/entry_points.h"
#include "capture/library/core/symbols.h"

// Last, since Xlib's macros take common words.
#include <GL/glx.h>

namespace glfathom::capture {
namespace {

struct Connection {
  std::string name;
  Display* display = nullptr;
  std::atomic<bool> has_one_owner = false;  // the second of the two threads to finish with it frees it
};

void* open_connection(void* data) {
  outermost_call = UINTPTR_MAX;
  auto* connection = static_cast<Connection*>(data);
  connection->display = GLFATHOM_NEXT(XOpenDisplay)(connection->name.c_str());
  if (!connection->has_one_owner.exchange(true)) return nullptr;
  if (connection->display != nullptr) GLFATHOM_NEXT(XCloseDisplay)(connection->display);
  delete connection;
  return nullptr;
}

// The server keeps new clients waiting while the program has grabbed it, and the program is waiting for us.
Display* connect_in_time(const char* name) {
  constexpr time_t kMostSeconds = 2;
  auto* connection = new Connection{name};
  pthread_t thread{};
  if (GLFATHOM_NEXT(XOpenDisplay) == nullptr ||
      pthread_create(&thread, nullptr, open_connection, connection) != 0) {
    delete connection;
    return nullptr;
  }
  timespec deadline{};
  clock_gettime(CLOCK_REALTIME, &deadline);
  deadline.tv_sec += kMostSeconds;
  if (pthread_timedjoin_np(thread, nullptr, &deadline) != 0) {
    pthread_detach(thread);
    if (!connection->has_one_owner.exchange(true)) return nullptr;
  }
  Display* display = connection->display;
  delete connection;
  return display;
}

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
  Display* own = connect_in_time(DisplayString(display));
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
