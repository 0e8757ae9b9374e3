// Finds the parts of buffers that shaders can reach, for the mappings that are read by use.
#pragma once

#include <array>
#include <cstdint>

#include "capture/library/gl.h"

namespace glfathom::capture {

// Of one context. Only the binding points that it ever used are asked about.
struct ShaderBuffers {
  static constexpr size_t kIndexedTargetCount = 4;
  std::array<int64_t, kIndexedTargetCount> bindings_used{};
};

void note_indexed_bindings(GLenum target, uint32_t first, int64_t count);

// `texture` is zero when it is not known, or when shaders have the buffer's address. The range then stays
// reachable for as long as its buffer lives.
void note_buffer_texture(GLuint texture, GLuint buffer, uint64_t offset, uint64_t size);
GLuint bound_buffer_texture();

// Before a draw or a dispatch.
void record_shader_buffers();

}  // namespace glfathom::capture
