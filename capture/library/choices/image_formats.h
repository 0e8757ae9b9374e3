// Records the size, format and samples that the driver really gave an image. Each function follows a call
// that gave one storage, and names the image as that call did.
#pragma once

#include "capture/library/gl.h"

namespace glfathom::capture {

void record_bound_texture_format(const Call& call, GLenum target, GLint level);
void record_unit_texture_format(const Call& call, GLenum unit, GLenum target, GLint level);
// `target` is zero unless the function is of EXT_direct_state_access.
void record_named_texture_format(const Call& call, GLuint texture, GLenum target, GLint level);

void record_bound_renderbuffer_format(const Call& call);
void record_named_renderbuffer_format(const Call& call, GLuint renderbuffer);

}  // namespace glfathom::capture
