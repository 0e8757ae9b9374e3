// Ways to ask the driver about a linked program. Use them while an OwnCalls lives.
#pragma once

#include <algorithm>
#include <string>

#include "capture/library/gl.h"

namespace glfathom::capture {

inline GLint program_parameter(GLuint program, GLenum name) {
  GLint value = 0;
  DRIVER(glGetProgramiv)(program, name, &value);
  return value;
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

}  // namespace glfathom::capture
