#include "capture/library/data/bound_buffers.h"

#include <algorithm>
#include <cstring>

#include "capture/library/data/mappings.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

GLenum binding_name(GLenum target) {
  switch (target) {
    case GL_ARRAY_BUFFER: return GL_ARRAY_BUFFER_BINDING;
    case GL_ATOMIC_COUNTER_BUFFER: return GL_ATOMIC_COUNTER_BUFFER_BINDING;
    case GL_DISPATCH_INDIRECT_BUFFER: return GL_DISPATCH_INDIRECT_BUFFER_BINDING;
    case GL_DRAW_INDIRECT_BUFFER: return GL_DRAW_INDIRECT_BUFFER_BINDING;
    case GL_ELEMENT_ARRAY_BUFFER: return GL_ELEMENT_ARRAY_BUFFER_BINDING;
    case GL_PARAMETER_BUFFER: return GL_PARAMETER_BUFFER_BINDING;
    case GL_PIXEL_PACK_BUFFER: return GL_PIXEL_PACK_BUFFER_BINDING;
    case GL_PIXEL_UNPACK_BUFFER: return GL_PIXEL_UNPACK_BUFFER_BINDING;
    case GL_QUERY_BUFFER: return GL_QUERY_BUFFER_BINDING;
    case GL_SHADER_STORAGE_BUFFER: return GL_SHADER_STORAGE_BUFFER_BINDING;
    case GL_TRANSFORM_FEEDBACK_BUFFER: return GL_TRANSFORM_FEEDBACK_BUFFER_BINDING;
    case GL_UNIFORM_BUFFER: return GL_UNIFORM_BUFFER_BINDING;
    case GL_COPY_READ_BUFFER:
    case GL_COPY_WRITE_BUFFER:
    case GL_TEXTURE_BUFFER: return target;
    default: return 0;
  }
}

int64_t buffer_parameter(GLenum target, GLenum name) {
  GLint value = 0;
  DRIVER(glGetBufferParameteriv)(target, name, &value);
  return static_cast<GLuint>(value);
}

}  // namespace

GLuint bound_buffer(GLenum target) {
  const OwnCalls own;
  return own && binding_name(target) != 0 ? get_integer(binding_name(target)) : 0;
}

std::vector<std::byte> read_bound_buffer(GLenum target, uint64_t offset, uint64_t size) {
  const OwnCalls own;
  const uint64_t buffer_size = own ? buffer_parameter(target, GL_BUFFER_SIZE) : 0;
  if (offset >= buffer_size) return {};
  std::vector<std::byte> bytes(std::min(size, buffer_size - offset));
  const auto length = static_cast<GLsizeiptr>(bytes.size());
  if (current_context->profile != format::Profile::Es) {
    DRIVER(glGetBufferSubData)(target, static_cast<GLintptr>(offset), length, bytes.data());
  } else if (const void* memory =
                 DRIVER(glMapBufferRange)(target, static_cast<GLintptr>(offset), length, GL_MAP_READ_BIT)) {
    std::memcpy(bytes.data(), memory, bytes.size());
    DRIVER(glUnmapBuffer)(target);
  } else {
    return read_mapping(bound_buffer(target), offset, bytes.size());
  }
  return bytes;
}

}  // namespace glfathom::capture
