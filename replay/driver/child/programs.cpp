#include "replay/driver/child/programs.h"

#include "replay/driver/child/subroutines.h"

namespace glfathom::replay::driver {
namespace {

using format::ProgramInterface;
using format::ProgramVariable;

void learn(Context& context, LocationMap& map, int32_t recorded, int32_t live) {
  map.assign(recorded, live);
  context.shared->locations_differ |= recorded >= 0 && recorded != live;
}

// Attribute locations reach into vertex array state, so the program is made to match instead.
// Gives whether it must be linked again.
bool bind_attributes(uint32_t program, const std::vector<ProgramVariable>& attributes) {
  const auto differs = [&](const ProgramVariable& attribute) {
    const int32_t live = gl::GetAttribLocation(program, attribute.name.c_str());
    return attribute.location >= 0 && live >= 0 && live != attribute.location;
  };
  if (std::ranges::none_of(attributes, differs)) return false;
  for (const auto& [name, location] : attributes) {
    if (location >= 0) gl::BindAttribLocation(program, location, name.substr(0, name.find('[')).c_str());
  }
  return true;
}

// Likewise, since a fragment output's location is its draw buffer.
bool bind_outputs(uint32_t program, const std::vector<ProgramVariable>& outputs) {
  const auto is_first_element = [](const std::string& name) {
    return !name.ends_with(']') || name.ends_with("[0]");
  };
  const auto differs = [&](const ProgramVariable& output) {
    const int32_t live = gl::GetFragDataLocation(program, output.name.c_str());
    return output.location >= 0 && live >= 0 && live != output.location;
  };
  if (std::ranges::none_of(outputs, differs)) return false;
  for (const auto& [name, location] : outputs) {
    if (location >= 0 && is_first_element(name) && gl::GetFragDataIndex(program, name.c_str()) <= 0)
      gl::BindFragDataLocation(program, location, name.substr(0, name.find('[')).c_str());
  }
  return true;
}

// For an interface whose members are known by their index.
void learn_index(Context& context, uint32_t program, uint32_t interface, const std::string& name,
                 int32_t index) {
  ProgramLocations& locations = context.shared->locations[program];
  if (interface == GL_UNIFORM_BLOCK) {
    learn(context, locations.uniform_blocks, index, gl::GetUniformBlockIndex(program, name.c_str()));
  } else if (interface == GL_SHADER_STORAGE_BLOCK) {
    learn(context, locations.storage_blocks, index,
          gl::GetProgramResourceIndex(program, interface, name.c_str()));
  } else if (const auto stage = stage_of_subroutines(interface)) {
    learn_subroutine(context, program, {*stage, name, index});
  } else if (const auto uniforms_stage = stage_of_subroutine_uniforms(interface)) {
    learn_listed_subroutine_uniform(context, program, {*uniforms_stage, name, index});
  }
}

bool has_resource(uint32_t program, uint32_t interface, const std::string& name) {
  const uint32_t index = interface == GL_UNIFORM_BLOCK
                             ? gl::GetUniformBlockIndex(program, name.c_str())
                             : gl::GetProgramResourceIndex(program, interface, name.c_str());
  return index != GL_INVALID_INDEX;
}

// A listing gives a resource's name and its location in two calls, in either order.
void learn_listed_location(Context& context, uint32_t program, uint32_t interface,
                           const ListedResource& resource) {
  if (resource.name.empty() || resource.location < 0) return;
  if (interface == GL_UNIFORM) {
    learn(context, context.shared->locations[program].uniforms, resource.location,
          gl::GetUniformLocation(program, resource.name.c_str()));
  } else if (const auto stage = stage_of_subroutine_uniforms(interface)) {
    learn_subroutine_uniform(context, program, {*stage, resource.name, resource.location});
  }
}

// Each property before GL_LOCATION has one value, except a list of variables or subroutines.
int32_t listed_location(const format::Call& call) {
  const format::Bytes properties = call.data(4), values = call.data(7);
  for (size_t i = 0; i < std::min(properties.count<uint32_t>(), values.count<int32_t>()); ++i) {
    const auto property = properties.element<uint32_t>(i);
    if (property == GL_LOCATION) return values.element<int32_t>(i);
    if (property == GL_ACTIVE_VARIABLES || property == GL_COMPATIBLE_SUBROUTINES) break;
  }
  return -1;
}

}  // namespace

void note_link(const format::Call& call, uint32_t program, Context& context) {
  const OwnCalls own(context);
  ProgramLocations& locations = context.shared->locations[program] = {};
  const auto* recorded = format::find_event<ProgramInterface>(call.events);
  if (recorded == nullptr) return;

  if (call.id() == Function::glLinkProgram) {
    const bool moved_attributes = bind_attributes(program, recorded->attributes);
    const bool moved_outputs = !context.is_es() && bind_outputs(program, recorded->outputs);
    if (moved_attributes || moved_outputs) gl::LinkProgram(program);
  }
  for (const auto& [name, location] : recorded->uniforms)
    learn(context, locations.uniforms, location, gl::GetUniformLocation(program, name.c_str()));
  for (const auto& [name, index] : recorded->uniform_blocks)
    learn_index(context, program, GL_UNIFORM_BLOCK, name, index);
  for (const auto& [name, index] : recorded->storage_blocks)
    learn_index(context, program, GL_SHADER_STORAGE_BLOCK, name, index);
  for (const format::Subroutine& subroutine : recorded->subroutines)
    learn_subroutine(context, program, subroutine);
  for (const format::Subroutine& uniform : recorded->subroutine_uniforms)
    learn_subroutine_uniform(context, program, uniform);
}

void note_location(const format::Call& call, uint32_t program, int32_t answer, Context& context) {
  const int32_t recorded = call.as_int(call.result_index());
  LocationMap& uniforms = context.shared->locations[program].uniforms;
  if (call.id() == Function::glGetUniformLocation) return learn(context, uniforms, recorded, answer);

  const OwnCalls own(context);
  const std::string name = call.text(call.function->parameter_count() - 1);
  switch (call.id()) {
    case Function::glGetAttribLocation:
      if (recorded != answer && bind_attributes(program, {{name, recorded}})) gl::LinkProgram(program);
      return;
    case Function::glGetUniformBlockIndex:
      return learn_index(context, program, GL_UNIFORM_BLOCK, name, recorded);
    case Function::glGetProgramResourceIndex:
      if (recorded >= 0) context.shared->locations[program].listed[{call.as_uint(1), recorded}].name = name;
      return learn_index(context, program, call.as_uint(1), name, recorded);
    case Function::glGetSubroutineIndex:
      return learn_subroutine(context, program, {call.as_uint(1), name, recorded});
    case Function::glGetSubroutineUniformLocation:
      return learn_subroutine_uniform(context, program, {call.as_uint(1), name, recorded});
    default: return learn_listed_location(context, program, call.as_uint(1), {name, recorded});
  }
}

void note_listing(const format::Call& call, uint32_t program, Context& context) {
  const OwnCalls own(context);
  const bool is_of_uniforms =
      call.id() == Function::glGetActiveUniform || call.id() == Function::glGetActiveUniformName;
  const bool is_of_blocks = call.id() == Function::glGetActiveUniformBlockName;
  const int32_t index = call.as_int(is_of_uniforms || is_of_blocks ? 1 : 2);
  const uint32_t interface = is_of_uniforms ? GL_UNIFORM
                             : is_of_blocks ? GL_UNIFORM_BLOCK
                             : call.id() == Function::glGetActiveSubroutineName
                                 ? subroutine_interface(call.as_uint(1))
                             : call.id() == Function::glGetActiveSubroutineUniformName
                                 ? subroutine_uniform_interface(call.as_uint(1))
                                 : call.as_uint(1);
  ListedResource& resource = context.shared->locations[program].listed[{interface, index}];
  if (call.id() == Function::glGetProgramResourceiv) {
    resource.location = std::max(resource.location, listed_location(call));
  } else {
    std::string name = call.text(call.function->parameter_count() - 1);
    name.resize(std::min(name.size(), name.find('\0')));
    // A name that fills its buffer may have been cut short.
    const bool may_be_cut = static_cast<int64_t>(name.size()) + 1 >= NamedArguments(call)("bufSize");
    if (name.empty() || (may_be_cut && !has_resource(program, interface, name))) return;
    learn_index(context, program, interface, resource.name = name, index);
  }
  learn_listed_location(context, program, interface, resource);
}

}  // namespace glfathom::replay::driver
