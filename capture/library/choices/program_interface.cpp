#include "capture/library/choices/program_interface.h"

#include "capture/library/choices/block_layouts.h"
#include "capture/library/choices/program_queries.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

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

// An output that feeds the second source of blending shares its location with the first, so it gets none.
void record_outputs(GLuint program) {
  for_each_resource(program, GL_PROGRAM_OUTPUT, [&](GLint, const std::string& name) {
    const bool is_second_source =
        current_context->profile != format::Profile::Es &&
        DRIVER(glGetProgramResourceLocationIndex)(program, GL_PROGRAM_OUTPUT, name.c_str()) == 1;
    record_variable(VariableList::Outputs, name,
                    is_second_source
                        ? -1
                        : DRIVER(glGetProgramResourceLocation)(program, GL_PROGRAM_OUTPUT, name.c_str()));
  });
}

void record_subroutines(GLuint program, GLenum shader_type) {
  const auto stage_parameter = [&](GLenum name) {
    GLint value = 0;
    DRIVER(glGetProgramStageiv)(program, shader_type, name, &value);
    return value;
  };
  const auto record = [&](bool is_uniform, const std::string& name, GLint index) {
    write_item({RecordKind::Subroutine, is_uniform, static_cast<uint64_t>(index), shader_type}, name);
  };
  for (GLint index = 0, count = stage_parameter(GL_ACTIVE_SUBROUTINES); index < count; ++index) {
    const std::string name = ask_name(
        stage_parameter(GL_ACTIVE_SUBROUTINE_MAX_LENGTH), [&](GLsizei capacity, GLsizei* length, char* text) {
          DRIVER(glGetActiveSubroutineName)(program, shader_type, index, capacity, length, text);
        });
    record(false, name, static_cast<GLint>(DRIVER(glGetSubroutineIndex)(program, shader_type, name.c_str())));
  }
  for (GLint index = 0, count = stage_parameter(GL_ACTIVE_SUBROUTINE_UNIFORMS); index < count; ++index) {
    const std::string name = ask_name(stage_parameter(GL_ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH),
                                      [&](GLsizei capacity, GLsizei* length, char* text) {
                                        DRIVER(glGetActiveSubroutineUniformName)
                                        (program, shader_type, index, capacity, length, text);
                                      });
    GLint size = 1;
    DRIVER(glGetActiveSubroutineUniformiv)(program, shader_type, index, GL_UNIFORM_SIZE, &size);
    for (GLint element = 0; element < size; ++element) {
      const std::string whole = element == 0 ? name : element_name(name, element);
      record(true, whole, DRIVER(glGetSubroutineUniformLocation)(program, shader_type, whole.c_str()));
    }
  }
}

}  // namespace

void record_program_interface(GLuint program) {
  const OwnCalls own;
  if (!own || DRIVER(glIsProgram)(program) == GL_FALSE) return;
  const bool linked = program_parameter(program, GL_LINK_STATUS) != GL_FALSE;
  write_item({RecordKind::Program, 0, program, linked ? 1U : 0U},
             ask_name(program_parameter(program, GL_INFO_LOG_LENGTH),
                      [&](GLsizei capacity, GLsizei* length, char* text) {
                        DRIVER(glGetProgramInfoLog)(program, capacity, length, text);
                      }));
  if (!linked) return;
  record_attributes(program);
  for_each_uniform(program, [](const std::string& name, GLint location, GLenum) {
    record_variable(VariableList::Uniforms, name, location);
  });
  const Features& features = current_context->features;
  if (features.uniform_blocks) record_uniform_blocks(program);
  if (features.storage_blocks) record_storage_blocks(program);
  if (features.program_resources) record_outputs(program);
  if (!features.subroutines) return;
  for (const GLenum type : {GL_VERTEX_SHADER, GL_TESS_CONTROL_SHADER, GL_TESS_EVALUATION_SHADER,
                            GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER, GL_COMPUTE_SHADER})
    record_subroutines(program, type);
}

void record_shader_status(GLuint shader) {
  const OwnCalls own;
  if (!own || DRIVER(glIsShader)(shader) == GL_FALSE) return;
  GLint compiled = GL_FALSE, log_size = 0;
  DRIVER(glGetShaderiv)(shader, GL_COMPILE_STATUS, &compiled);
  DRIVER(glGetShaderiv)(shader, GL_INFO_LOG_LENGTH, &log_size);
  write_item({RecordKind::Shader, 0, shader, compiled != GL_FALSE ? 1U : 0U},
             ask_name(log_size, [&](GLsizei capacity, GLsizei* length, char* text) {
               DRIVER(glGetShaderInfoLog)(shader, capacity, length, text);
             }));
}

}  // namespace glfathom::capture
