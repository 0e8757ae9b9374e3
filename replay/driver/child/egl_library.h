// libEGL, loaded at run time, so that a machine with no driver gets a sentence and not a linker's error.
#pragma once

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <string>

#include "replay/driver/device_choice.h"

namespace glfathom::replay::driver {

[[noreturn]] void no_driver(const std::string& cause);
void* egl_symbol(const char* name);  // throws DriverError when it is missing
bool has_egl_extension(EGLDisplay display, const char* name);

// An initialised display that needs no window system. See choose_device() for the arguments.
EGLDisplay open_egl_display(const std::string& choice, const Device& recorded);

// Calls into libEGL without linking it.
#define EGL_CALL(name)                                                                          \
  [] {                                                                                          \
    static const auto symbol = reinterpret_cast<decltype(&egl##name)>(egl_symbol("egl" #name)); \
    return symbol;                                                                              \
  }()

}  // namespace glfathom::replay::driver
