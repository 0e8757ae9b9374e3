// Follows GLX's drawables and bindings.
#pragma once

#include <cstdint>

namespace glfathom::capture {

// `x_drawable` is zero for a pbuffer.
void note_glx_drawable(uint64_t handle, uint64_t x_drawable, bool is_window);
void record_glx_binding(uint64_t display, uint64_t draw, uint64_t read, uint64_t context);

}  // namespace glfathom::capture
