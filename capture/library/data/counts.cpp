#include "capture/library/data/counts.h"

#include <algorithm>

#include "capture/library/data/arguments.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

template <typename Query>
int64_t ask(Query query) {
  const OwnCalls own;
  GLint value = 0;
  if (own) query(&value);
  return value;
}

int64_t ask_integer(GLenum name) {
  return ask([name](GLint* value) { DRIVER(glGetIntegerv)(name, value); });
}

}  // namespace

int64_t value_count(GLenum name) {
  switch (name) {
    case GL_COMPRESSED_TEXTURE_FORMATS: return ask_integer(GL_NUM_COMPRESSED_TEXTURE_FORMATS);
    case GL_PROGRAM_BINARY_FORMATS: return ask_integer(GL_NUM_PROGRAM_BINARY_FORMATS);
    case GL_SHADER_BINARY_FORMATS: return ask_integer(GL_NUM_SHADER_BINARY_FORMATS);
    default: return format::fixed_value_count(name);
  }
}

int64_t evaluator_query_count(GLenum target, GLenum query) {
  const int64_t dimensions = target >= GL_MAP2_COLOR_4 ? 2 : 1;
  if (query == GL_ORDER) return dimensions;
  if (query == GL_DOMAIN) return 2 * dimensions;
  const OwnCalls own;
  GLint orders[] = {0, 1};
  if (own && query == GL_COEFF) DRIVER(glGetMapiv)(target, GL_ORDER, orders);
  return format::evaluator_components(target) * orders[0] * orders[1];
}

int64_t pixel_map_size(GLenum map) {
  if (map < GL_PIXEL_MAP_I_TO_I || map > GL_PIXEL_MAP_A_TO_A) return 0;
  return ask_integer(map - GL_PIXEL_MAP_I_TO_I + GL_PIXEL_MAP_I_TO_I_SIZE);
}

int64_t assembly_program_length(GLenum target) {
  return ask([&](GLint* value) { DRIVER(glGetProgramivARB)(target, GL_PROGRAM_LENGTH_ARB, value); });
}

int64_t named_assembly_program_length(GLuint program, GLenum target) {
  return ask([&](GLint* value) {
    DRIVER(glGetNamedProgramivEXT)(program, target, GL_PROGRAM_LENGTH_ARB, value);
  });
}

int64_t uniform_block_value_count(GLuint program, GLuint block, GLenum name) {
  if (name != GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) return 1;
  return ask([&](GLint* value) {
    DRIVER(glGetActiveUniformBlockiv)(program, block, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, value);
  });
}

int64_t atomic_buffer_value_count(GLuint program, GLuint buffer, GLenum name) {
  if (name != GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES) return 1;
  return ask([&](GLint* value) {
    DRIVER(glGetActiveAtomicCounterBufferiv)
    (program, buffer, GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS, value);
  });
}

int64_t subroutine_value_count(GLuint program, GLenum stage, GLuint uniform, GLenum name) {
  if (name != GL_COMPATIBLE_SUBROUTINES) return 1;
  return ask([&](GLint* value) {
    DRIVER(glGetActiveSubroutineUniformiv)(program, stage, uniform, GL_NUM_COMPATIBLE_SUBROUTINES, value);
  });
}

int64_t internal_format_value_count(GLenum target, GLenum format, GLenum name, int64_t capacity) {
  if (name != GL_SAMPLES) return std::min<int64_t>(capacity, 1);
  return std::min(capacity, ask([&](GLint* value) {
                    DRIVER(glGetInternalformativ)(target, format, GL_NUM_SAMPLE_COUNTS, 1, value);
                  }));
}

void record_query_result(Call& call, size_t index, size_t size) {
  const Context* context = queryable_context();
  if (context != nullptr && context->features.query_buffers && get_integer(GL_QUERY_BUFFER_BINDING) != 0)
    return;
  record_array(call, index, 1, size);
}

}  // namespace glfathom::capture
