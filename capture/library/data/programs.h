// Sizes what a program reads back from its shaders, and sees to it that their source is in the trace.
#pragma once

#include <cstdint>

#include "capture/library/gl.h"

namespace glfathom::capture {

int64_t uniform_value_count(GLuint program, GLint location);

// A binary that this process did not get from the driver has no source in the trace. It is refused, as GL
// allows for any binary, and the program falls back on its source.
int64_t downloaded_binary_size(GLuint program, int64_t capacity);
void record_binary_download(Call& call, size_t index, int64_t size);
void record_binary_upload(Call& call, size_t index, int64_t size);

}  // namespace glfathom::capture
