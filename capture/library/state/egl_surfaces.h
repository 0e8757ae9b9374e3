// Follows EGL's surfaces and bindings, and keeps our own EGL calls from clearing the program's error.
#pragma once

#include <cstdint>

#include "capture/library/core/call.h"

namespace glfathom::capture {

void record_egl_binding(uint64_t display, uint64_t draw, uint64_t read, uint64_t context);
void record_egl_release();

// Every EGL call resets the error, so while this lives it is put aside for the program's eglGetError.
class KeepEglError {
 public:
  KeepEglError();
  KeepEglError(const KeepEglError&) = delete;
  KeepEglError& operator=(const KeepEglError&) = delete;
  ~KeepEglError();
};

void drop_held_egl_error();
void return_held_egl_error(Call& get_error);

}  // namespace glfathom::capture
