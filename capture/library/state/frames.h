// Follows drawing and the ends of frames, for snapshots and the frame limit.
#pragma once

#include <cstdint>

#include "capture/library/gl.h"

namespace glfathom::capture {

void before_drawing();
void before_swap(uint64_t surface);
void after_swap();
void before_flush();
void after_flush();
void before_reading_pixels();
void before_framebuffer_binding(GLenum target, GLuint framebuffer);
void before_framebuffer_deletion(int64_t count, const void* framebuffers);
// For a call after which the current context may be gone.
void before_release();

// Called once the call that ended the last frame has been recorded whole.
void end_program_if_due();
void forget_frames();  // in the child of a fork

}  // namespace glfathom::capture
