#include "replay/driver/child/programs.h"

#include <fmt/core.h>

#include "format/call_text.h"

namespace glfathom::replay::driver {
namespace {

using format::ProgramInterface;
using format::ProgramVariable;

void learn(Context& context, LocationMap& map, int32_t recorded, int32_t live) {
  map.assign(recorded, live);
  context.shared->locations_differ |= recorded >= 0 && recorded != live;
}

// Attribute locations reach into vertex array state, so the program is made to match instead.
void match_attributes(uint32_t program, const std::vector<ProgramVariable>& attributes) {
  const auto differs = [&](const ProgramVariable& attribute) {
    const int32_t live = gl::GetAttribLocation(program, attribute.name.c_str());
    return attribute.location >= 0 && live >= 0 && live != attribute.location;
  };
  if (std::ranges::none_of(attributes, differs)) return;
  for (const auto& [name, location] : attributes) {
    if (location >= 0) gl::BindAttribLocation(program, location, name.substr(0, name.find('[')).c_str());
  }
  gl::LinkProgram(program);
}

std::string first_line_of_log(uint32_t program) {
  std::string log(256, '\0');
  gl::GetProgramInfoLog(program, static_cast<int32_t>(log.size()), nullptr, log.data());
  return format::printable(log.substr(0, log.find_first_of(std::string("\n\0", 2))));
}

}  // namespace

void note_link(const format::Call& call, uint32_t program, Context& context, Notices& notices) {
  const OwnCalls own(context);
  const ProgramInterface* recorded = nullptr;
  for (const format::Event& event : call.events) {
    if (const auto* found = std::get_if<std::shared_ptr<const ProgramInterface>>(&event))
      recorded = found->get();
  }
  int32_t linked = 0;
  gl::GetProgramiv(program, GL_LINK_STATUS, &linked);
  if (OwnCalls::failed()) return;
  if (linked == 0) {
    if (recorded != nullptr && !recorded->linked) return;
    return notices.add(fmt::format("the program of call {} does not link on this driver: {}",
                                   call.number.value, first_line_of_log(program)));
  }
  ProgramLocations& locations = context.shared->locations[program] = {};
  if (recorded == nullptr) return;

  if (call.id() == Function::glLinkProgram) match_attributes(program, recorded->attributes);
  for (const auto& [name, location] : recorded->uniforms) {
    learn(context, locations.uniforms, location, gl::GetUniformLocation(program, name.c_str()));
  }
  for (const auto& [name, index] : recorded->uniform_blocks) {
    learn(context, locations.uniform_blocks, index, gl::GetUniformBlockIndex(program, name.c_str()));
  }
  for (const auto& [name, index] : recorded->storage_blocks) {
    learn(context, locations.storage_blocks, index,
          gl::GetProgramResourceIndex(program, GL_SHADER_STORAGE_BLOCK, name.c_str()));
  }
}

void note_location(const format::Call& call, uint32_t program, int32_t answer, Context& context) {
  const int32_t recorded = call.as_int(call.result_index());
  ProgramLocations& locations = context.shared->locations[program];
  const bool by_interface = call.function->parameter_count() == 3;
  const uint32_t interface = by_interface ? call.as_uint(1) : 0;
  if (call.id() == Function::glGetAttribLocation) {
    const OwnCalls own(context);
    if (recorded != answer) match_attributes(program, {{call.text(1), recorded}});
  } else if (call.id() == Function::glGetUniformLocation ||
             (call.id() == Function::glGetProgramResourceLocation && interface == GL_UNIFORM)) {
    learn(context, locations.uniforms, recorded, answer);
  } else if (call.id() == Function::glGetUniformBlockIndex || interface == GL_UNIFORM_BLOCK) {
    learn(context, locations.uniform_blocks, recorded, answer);
  } else if (interface == GL_SHADER_STORAGE_BLOCK) {
    learn(context, locations.storage_blocks, recorded, answer);
  }
}

}  // namespace glfathom::replay::driver
