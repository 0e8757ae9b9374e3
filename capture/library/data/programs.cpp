#include "capture/library/data/programs.h"

#include <algorithm>
#include <set>

#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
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

GLint program_parameter(GLuint program, GLenum name) {
  GLint value = 0;
  DRIVER(glGetProgramiv)(program, name, &value);
  return value;
}

void record_variable(VariableList list, const std::string& name, GLint location) {
  write_item({RecordKind::Variable, static_cast<uint16_t>(list), static_cast<uint64_t>(location)}, name);
}

// `query` takes the capacity, a place for the length, and the buffer.
template <typename Query>
std::string ask_name(GLint longest, Query query) {
  std::string name(std::max(longest, 1), '\0');
  GLsizei length = 0;
  query(static_cast<GLsizei>(name.size()), &length, name.data());
  name.resize(length);
  return name;
}

// Visits each element of each active uniform with its name, location and type.
template <typename Visitor>
void for_each_uniform(GLuint program, Visitor visit) {
  const GLint count = program_parameter(program, GL_ACTIVE_UNIFORMS),
              longest = program_parameter(program, GL_ACTIVE_UNIFORM_MAX_LENGTH);
  for (GLint index = 0; index < count; ++index) {
    GLint size = 0;
    GLenum type = 0;
    const std::string name = ask_name(longest, [&](GLsizei capacity, GLsizei* length, char* text) {
      DRIVER(glGetActiveUniform)(program, index, capacity, length, &size, &type, text);
    });
    const GLint location = DRIVER(glGetUniformLocation)(program, name.c_str());
    visit(name, location, type);
    const std::string stem = name.ends_with("[0]") ? name.substr(0, name.size() - 3) : name;
    for (GLint element = 1; element < size && location >= 0; ++element) {
      const std::string element_name = stem + '[' + std::to_string(element) + ']';
      visit(element_name, DRIVER(glGetUniformLocation)(program, element_name.c_str()), type);
    }
  }
}

void record_attributes(GLuint program) {
  const GLint count = program_parameter(program, GL_ACTIVE_ATTRIBUTES),
              longest = program_parameter(program, GL_ACTIVE_ATTRIBUTE_MAX_LENGTH);
  for (GLint index = 0; index < count; ++index) {
    GLint size = 0;
    GLenum type = 0;
    const std::string name = ask_name(longest, [&](GLsizei capacity, GLsizei* length, char* text) {
      DRIVER(glGetActiveAttrib)(program, index, capacity, length, &size, &type, text);
    });
    record_variable(VariableList::Attributes, name, DRIVER(glGetAttribLocation)(program, name.c_str()));
  }
}

void record_uniform_blocks(GLuint program) {
  const GLint count = program_parameter(program, GL_ACTIVE_UNIFORM_BLOCKS),
              longest = program_parameter(program, GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH);
  for (GLint index = 0; index < count; ++index) {
    const std::string name = ask_name(longest, [&](GLsizei capacity, GLsizei* length, char* text) {
      DRIVER(glGetActiveUniformBlockName)(program, index, capacity, length, text);
    });
    record_variable(VariableList::UniformBlocks, name, index);
  }
}

void record_storage_blocks(GLuint program) {
  GLint count = 0, longest = 0;
  DRIVER(glGetProgramInterfaceiv)(program, GL_SHADER_STORAGE_BLOCK, GL_ACTIVE_RESOURCES, &count);
  DRIVER(glGetProgramInterfaceiv)(program, GL_SHADER_STORAGE_BLOCK, GL_MAX_NAME_LENGTH, &longest);
  for (GLint index = 0; index < count; ++index) {
    const std::string name = ask_name(longest, [&](GLsizei capacity, GLsizei* length, char* text) {
      DRIVER(glGetProgramResourceName)(program, GL_SHADER_STORAGE_BLOCK, index, capacity, length, text);
    });
    record_variable(VariableList::StorageBlocks, name, index);
  }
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

void record_program_interface(GLuint program) {
  const OwnCalls own;
  if (!own || DRIVER(glIsProgram)(program) == GL_FALSE) return;
  const bool linked = program_parameter(program, GL_LINK_STATUS) != GL_FALSE;
  write_item({RecordKind::Program, 0, program, linked ? 1U : 0U});
  if (!linked) return;
  record_attributes(program);
  for_each_uniform(program, [](const std::string& name, GLint location, GLenum) {
    record_variable(VariableList::Uniforms, name, location);
  });
  if (current_context->features.uniform_blocks) record_uniform_blocks(program);
  if (current_context->features.storage_blocks) record_storage_blocks(program);
}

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
