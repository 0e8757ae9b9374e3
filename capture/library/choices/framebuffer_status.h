// Records the driver's verdict on a framebuffer when the program uses it. The driver is asked again only
// after a call that may have changed some framebuffer.
#pragma once

#include <cstdint>
#include <set>

#include "capture/library/gl.h"

namespace glfathom::capture {

// One context's framebuffers.
struct RecordedFramebuffers {
  GLuint draw = 0, read = 0;  // as the program last bound them
  uint32_t changes = 0;       // the process's count of changes, when the two sets were started
  std::set<GLuint> with_status, with_samples;
  bool draw_is_recorded = false;
  uint32_t window = 0;  // the last drawable whose samples were recorded
};

void note_framebuffers_may_change();
void note_color_buffers_chosen();
void note_framebuffer_bound(GLenum target, GLuint framebuffer);
void note_framebuffers_deleted();

void record_draw_framebuffer_status();
void record_read_framebuffer_status();
void record_named_framebuffer_status(GLuint framebuffer, GLenum target);

}  // namespace glfathom::capture
