#include "capture/library/choices/program_interface.h"

#include "capture/library/choices/program_queries.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

void record_variable(VariableList list, const std::string& name, GLint location) {
  write_item({RecordKind::Variable, static_cast<uint16_t>(list), static_cast<uint64_t>(location)}, name);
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

}  // namespace glfathom::capture
