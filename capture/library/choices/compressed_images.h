// A program may give plain texels to a compressed texture, and how they are then compressed is the driver's
// choice. These follow such a call, and record the blocks. OpenGL ES never compresses.
#pragma once

#include "capture/library/gl.h"

namespace glfathom::capture {

// Until some texture is compressed, the functions below cost nothing.
void note_compressed_texture();

void record_compressed_level(const Call& call, GLenum target, GLint level);
void record_compressed_mipmaps(const Call& call, GLenum target);

}  // namespace glfathom::capture
