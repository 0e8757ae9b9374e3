// How many values a call reads or writes, where an enum or the driver's state decides.
#pragma once

#include <cstdint>

#include "capture/library/gl.h"
#include "format/data_sizes.h"

namespace glfathom::capture {

// For the state or parameter of this name, in any glGet* or gl*Parameter* function.
int64_t value_count(GLenum name);

using format::evaluator_point_count;
using format::type_size;

int64_t evaluator_query_count(GLenum target, GLenum query);
int64_t pixel_map_size(GLenum map);
int64_t assembly_program_length(GLenum target);
int64_t named_assembly_program_length(GLuint program, GLenum target);
int64_t uniform_block_value_count(GLuint program, GLuint block, GLenum name);
int64_t atomic_buffer_value_count(GLuint program, GLuint buffer, GLenum name);
int64_t subroutine_value_count(GLuint program, GLenum stage, GLuint uniform, GLenum name);
int64_t internal_format_value_count(GLenum target, GLenum format, GLenum name, int64_t capacity);

// With a query buffer bound, the pointer is an offset.
void record_query_result(Call& call, size_t index, size_t size);

}  // namespace glfathom::capture
