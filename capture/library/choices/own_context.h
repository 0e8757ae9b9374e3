// A GL context of the library's own, for measuring the driver. It lives on a thread of its own, so the
// program's context stays current, and keeps its state and its object names.
#pragma once

#include <functional>

namespace glfathom::capture {

// Runs `work` with a new compatibility context current, on the display of the caller's context, and waits
// for it. Does nothing when there can be no such context.
void run_on_own_context(const std::function<void()>& work);

// These run on that thread. `display` is the program's.
void run_on_own_egl_context(void* display, const std::function<void()>& work);
void run_on_own_glx_context(void* display, const std::function<void()>& work);
void* current_egl_display();  // null unless the thread's context is of that window system
void* current_glx_display();

}  // namespace glfathom::capture
