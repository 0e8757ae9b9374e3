// Ways to ask the driver about a linked program, and to record the answers. Use them while an OwnCalls lives.
#pragma once

#include <algorithm>
#include <string>

#include "capture/library/core/ring_writer.h"
#include "capture/library/gl.h"

namespace glfathom::capture {

inline GLint program_parameter(GLuint program, GLenum name) {
  GLint value = 0;
  DRIVER(glGetProgramiv)(program, name, &value);
  return value;
}

inline void record_variable(VariableList list, const std::string& name, GLint location) {
  write_item({RecordKind::Variable, static_cast<uint16_t>(list), static_cast<uint64_t>(location)}, name);
}

// "a" and "a[0]" both give "a[2]" for element 2.
inline std::string element_name(const std::string& array, GLint element) {
  return (array.ends_with("[0]") ? array.substr(0, array.size() - 3) : array) + '[' +
         std::to_string(element) + ']';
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
    for (GLint element = 1; element < size && location >= 0; ++element) {
      const std::string whole = element_name(name, element);
      visit(whole, DRIVER(glGetUniformLocation)(program, whole.c_str()), type);
    }
  }
}

// Visits each active resource of an interface with its index and name.
template <typename Visitor>
void for_each_resource(GLuint program, GLenum interface, Visitor visit) {
  GLint count = 0, longest = 0;
  DRIVER(glGetProgramInterfaceiv)(program, interface, GL_ACTIVE_RESOURCES, &count);
  DRIVER(glGetProgramInterfaceiv)(program, interface, GL_MAX_NAME_LENGTH, &longest);
  for (GLint index = 0; index < count; ++index) {
    visit(index, ask_name(longest, [&](GLsizei capacity, GLsizei* length, char* text) {
            DRIVER(glGetProgramResourceName)(program, interface, index, capacity, length, text);
          }));
  }
}

}  // namespace glfathom::capture
