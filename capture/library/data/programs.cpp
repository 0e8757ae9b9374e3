#include "capture/library/data/programs.h"

#include <algorithm>
#include <set>

#include "capture/library/choices/program_queries.h"
#include "capture/library/core/process.h"
#include "capture/library/data/arguments.h"
#include "capture/library/data/memory.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

struct OwnBinaries {
  std::mutex mutex;
  std::set<size_t> hashes;
};

size_t hash_of(const void* binary, int64_t size) {
  return std::hash<std::string_view>()({static_cast<const char*>(binary), readable_size(binary, size)});
}

int64_t component_count(GLenum type) {
  switch (type) {
    case GL_FLOAT_VEC2:
    case GL_DOUBLE_VEC2:
    case GL_INT_VEC2:
    case GL_UNSIGNED_INT_VEC2:
    case GL_BOOL_VEC2:
    case GL_INT64_VEC2_ARB:
    case GL_UNSIGNED_INT64_VEC2_ARB: return 2;
    case GL_FLOAT_VEC3:
    case GL_DOUBLE_VEC3:
    case GL_INT_VEC3:
    case GL_UNSIGNED_INT_VEC3:
    case GL_BOOL_VEC3:
    case GL_INT64_VEC3_ARB:
    case GL_UNSIGNED_INT64_VEC3_ARB: return 3;
    case GL_FLOAT_VEC4:
    case GL_DOUBLE_VEC4:
    case GL_INT_VEC4:
    case GL_UNSIGNED_INT_VEC4:
    case GL_BOOL_VEC4:
    case GL_INT64_VEC4_ARB:
    case GL_UNSIGNED_INT64_VEC4_ARB:
    case GL_FLOAT_MAT2:
    case GL_DOUBLE_MAT2: return 4;
    case GL_FLOAT_MAT2x3:
    case GL_FLOAT_MAT3x2:
    case GL_DOUBLE_MAT2x3:
    case GL_DOUBLE_MAT3x2: return 6;
    case GL_FLOAT_MAT2x4:
    case GL_FLOAT_MAT4x2:
    case GL_DOUBLE_MAT2x4:
    case GL_DOUBLE_MAT4x2: return 8;
    case GL_FLOAT_MAT3:
    case GL_DOUBLE_MAT3: return 9;
    case GL_FLOAT_MAT3x4:
    case GL_FLOAT_MAT4x3:
    case GL_DOUBLE_MAT3x4:
    case GL_DOUBLE_MAT4x3: return 12;
    case GL_FLOAT_MAT4:
    case GL_DOUBLE_MAT4: return 16;
    default: return 1;
  }
}

}  // namespace

int64_t downloaded_binary_size(GLuint program, int64_t capacity) {
  const OwnCalls own;
  const int64_t size = own ? program_parameter(program, GL_PROGRAM_BINARY_LENGTH) : 0;
  return size <= capacity ? size : 0;
}

void record_binary_download(Call& call, size_t index, int64_t size) {
  record_array(call, index, size, 1);
  auto& own = immortal<OwnBinaries>();
  const std::lock_guard lock(own.mutex);
  own.hashes.insert(hash_of(call.pointer(index), size));
}

void record_binary_upload(Call& call, size_t index, int64_t size) {
  record_array(call, index, size, 1);
  auto& own = immortal<OwnBinaries>();
  const std::lock_guard lock(own.mutex);
  // The length is the next argument, and an empty binary fails to load without raising an error.
  if (size > 0 && !own.hashes.contains(hash_of(call.pointer(index), size))) call.set_argument(index + 1, 0);
}

int64_t uniform_value_count(GLuint program, GLint location) {
  const OwnCalls own;
  int64_t count = 0;
  if (!own || location < 0 || DRIVER(glIsProgram)(program) == GL_FALSE) return count;
  for_each_uniform(program, [&](const std::string&, GLint candidate, GLenum type) {
    if (candidate == location) count = component_count(type);
  });
  return count;
}

}  // namespace glfathom::capture
