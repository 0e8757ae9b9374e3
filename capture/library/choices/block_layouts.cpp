#include "capture/library/choices/block_layouts.h"

#include <array>
#include <vector>

#include "capture/library/choices/program_queries.h"

namespace glfathom::capture {
namespace {

void record_member(const MemberFacts& facts, const std::string& block, const std::string& name) {
  write_item({RecordKind::BlockMember},
             std::string(reinterpret_cast<const char*>(&facts), sizeof facts) + block + '\0' + name + '\0');
}

void record_uniform_members(GLuint program, const std::vector<std::string>& blocks) {
  const GLuint count = program_parameter(program, GL_ACTIVE_UNIFORMS);
  const GLint longest = program_parameter(program, GL_ACTIVE_UNIFORM_MAX_LENGTH);
  for (GLuint index = 0; index < count; ++index) {
    const auto ask = [&](GLenum name) {
      GLint value = -1;
      DRIVER(glGetActiveUniformsiv)(program, 1, &index, name, &value);
      return value;
    };
    const size_t block = ask(GL_UNIFORM_BLOCK_INDEX);
    if (block >= blocks.size()) continue;
    GLint size = 0;
    GLenum type = 0;
    const std::string name = ask_name(longest, [&](GLsizei capacity, GLsizei* length, char* text) {
      DRIVER(glGetActiveUniform)(program, index, capacity, length, &size, &type, text);
    });
    record_member({ask(GL_UNIFORM_OFFSET), ask(GL_UNIFORM_ARRAY_STRIDE), ask(GL_UNIFORM_MATRIX_STRIDE), 0,
                   ask(GL_UNIFORM_IS_ROW_MAJOR) > 0, false},
                  blocks[block], name);
  }
}

}  // namespace

void record_uniform_blocks(GLuint program) {
  const GLint count = program_parameter(program, GL_ACTIVE_UNIFORM_BLOCKS),
              longest = program_parameter(program, GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH);
  std::vector<std::string> blocks;
  for (GLint index = 0; index < count; ++index) {
    blocks.push_back(ask_name(longest, [&](GLsizei capacity, GLsizei* length, char* text) {
      DRIVER(glGetActiveUniformBlockName)(program, index, capacity, length, text);
    }));
    record_variable(VariableList::UniformBlocks, blocks.back(), index);
  }
  if (!blocks.empty()) record_uniform_members(program, blocks);
}

void record_storage_blocks(GLuint program) {
  std::vector<std::string> blocks;
  for_each_resource(program, GL_SHADER_STORAGE_BLOCK, [&](GLint index, const std::string& name) {
    blocks.push_back(name);
    record_variable(VariableList::StorageBlocks, name, index);
  });
  for_each_resource(program, GL_BUFFER_VARIABLE, [&](GLint index, const std::string& name) {
    constexpr std::array<GLenum, 6> kProperties{
        GL_BLOCK_INDEX, GL_OFFSET, GL_ARRAY_STRIDE, GL_MATRIX_STRIDE, GL_TOP_LEVEL_ARRAY_STRIDE,
        GL_IS_ROW_MAJOR};
    std::array<GLint, kProperties.size()> values{-1};
    DRIVER(glGetProgramResourceiv)
    (program, GL_BUFFER_VARIABLE, index, kProperties.size(), kProperties.data(), values.size(), nullptr,
     values.data());
    if (static_cast<size_t>(values[0]) < blocks.size())
      record_member({values[1], values[2], values[3], values[4], values[5] != 0, true}, blocks[values[0]],
                    name);
  });
}

}  // namespace glfathom::capture
