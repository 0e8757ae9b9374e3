// The windows, pixmaps and pbuffers that the program draws to, whichever window system made them.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "format/events.h"

namespace glfathom::capture {

struct Size {
  uint32_t width = 0, height = 0;
};

struct Surface {
  uint64_t handle = 0;
  void* display = nullptr;
  uint64_t x_drawable = 0;  // behind a GLX handle; zero for a pbuffer
  bool is_window = true;
  Size (*ask_size)(const Surface&) = nullptr;

  format::Drawable facts;  // as last recorded; its id is zero before that
  // A driver takes up a window's new size at the first drawing after a swap or a glViewport.
  std::atomic<bool> may_resize = false;
};

// Null for the handle zero. A handle that is not known is taken for a window.
std::shared_ptr<Surface> find_surface(uint64_t handle, uint64_t display, Size (*ask_size)(const Surface&));
std::shared_ptr<Surface> create_surface(uint64_t handle, bool is_window);
void note_surface_destroyed(uint64_t handle);
void forget_surfaces();

// For a surface that has just been made current: records it if it is new or changed, and returns its id.
uint32_t record_surface(Surface* surface, bool context_is_new);
void allow_resize();
void note_viewport(int64_t width, int64_t height);
void record_any_resize();

}  // namespace glfathom::capture
