#include "replay/choices/introspection.h"

#include "replay/calls/programs.h"
#include "replay/choices/locations.h"

namespace glfathom::replay {
namespace {

// The calls here all name their program first.
class Learner {
 public:
  Learner(Gl& gl, const Request& request) : gl_(gl), ref_(gl.find<Program>(request.as_uint(0))) {
    const Executable* known = ref_ && request.returned() ? gl[ref_].executable.get() : nullptr;
    needs_locations_ = known != nullptr && !known->locations_complete;
    needs_layouts_ = known != nullptr && !known->layouts_complete;
  }

  explicit operator bool() const { return needs_locations_ || needs_layouts_; }

  void location(uint32_t interface, const std::string& name, int32_t place) {
    if (!needs_locations_) return;
    const Executable& known = *gl_[ref_].executable;
    Executable learnt = known;
    if (interface == GL_PROGRAM_INPUT) place_attribute(learnt, name, place);
    if (interface == GL_UNIFORM) place_uniform(learnt, name, place);
    if (interface == GL_UNIFORM_BLOCK || interface == GL_SHADER_STORAGE_BLOCK)
      place_block(learnt, interface != GL_UNIFORM_BLOCK, name, place);
    if (learnt.uniform_locations.size() != known.uniform_locations.size() ||
        learnt.attribute_locations != known.attribute_locations ||
        learnt.uniform_block_indices != known.uniform_block_indices ||
        learnt.storage_block_indices != known.storage_block_indices) {
      gl_.edit(ref_).executable = std::make_shared<const Executable>(std::move(learnt));
    }
  }

  void name(uint32_t interface, uint32_t index, const std::string& text) {
    if (index == GL_INVALID_INDEX || text.empty()) return;
    if (interface == GL_UNIFORM_BLOCK || interface == GL_SHADER_STORAGE_BLOCK)
      return location(interface, text, static_cast<int32_t>(index));
    change(interface, index, [&](QueriedResource& resource) { resource.member.name = text; });
  }

  void property(uint32_t interface, uint32_t index, uint32_t name, int32_t value) {
    if (value < 0) return;
    change(interface, index, [&](QueriedResource& resource) {
      raster::KnownBlockMember& member = resource.member;
      if (name == GL_LOCATION) resource.location = value;
      if (name == GL_OFFSET || name == GL_UNIFORM_OFFSET) member.offset = value;
      if (name == GL_ARRAY_STRIDE || name == GL_UNIFORM_ARRAY_STRIDE) member.array_stride = value;
      if (name == GL_MATRIX_STRIDE || name == GL_UNIFORM_MATRIX_STRIDE) member.matrix_stride = value;
      if (name == GL_IS_ROW_MAJOR || name == GL_UNIFORM_IS_ROW_MAJOR) member.row_major = value != 0;
      if (name == GL_TOP_LEVEL_ARRAY_STRIDE) member.top_level_array_stride = value;
    });
  }

 private:
  // A resource's name and its properties may come in either order.
  template <typename Change>
  void change(uint32_t interface, uint32_t index, const Change& apply) {
    if (!is_one_of(interface, {GL_UNIFORM, GL_BUFFER_VARIABLE, GL_PROGRAM_INPUT})) return;
    Program& program = gl_.edit(ref_);
    QueriedResource& resource = program.queried[{interface, index}];
    const QueriedResource before = resource;
    resource.member.storage = interface == GL_BUFFER_VARIABLE;
    apply(resource);
    if (resource == before || resource.member.name.empty()) return;
    program.has_new_layout |= needs_layouts_ && resource.member.offset;
    if (resource.location) location(interface, resource.member.name, *resource.location);
  }

  Gl& gl_;
  Ref<Program> ref_;
  bool needs_locations_, needs_layouts_;
};

// The variant is the interface, where the function has no parameter for it.
uint32_t interface_of(const Request& request) {
  return request.variant != 0 ? request.variant : request.as_uint(1);
}

void learn_location(Gl& gl, const Request& request) {
  if (Learner learn{gl, request})
    learn.location(interface_of(request), request.text(request.last()),
                   request.as_int(request.result_index()));
}

void learn_index(Gl& gl, const Request& request) {
  if (Learner learn{gl, request})
    learn.name(interface_of(request), request.as_uint(request.result_index()), request.text(request.last()));
}

void learn_name(Gl& gl, const Request& request) {
  if (Learner learn{gl, request})
    learn.name(interface_of(request), request.as_uint(request.variant != 0 ? 1 : 2),
               request.text(request.last()));
}

void learn_uniform_indices(Gl& gl, const Request& request) {
  Learner learn(gl, request);
  if (!learn) return;
  const std::vector<std::string> names = request.strings(2);
  const format::Bytes indices = request.data(3);
  for (size_t i = 0; i < std::min(names.size(), indices.count<uint32_t>()); ++i)
    learn.name(GL_UNIFORM, indices.element<uint32_t>(i), names[i]);
}

void learn_uniform_property(Gl& gl, const Request& request) {
  Learner learn(gl, request);
  const format::Bytes indices = request.data(2), values = request.data(4);
  for (size_t i = 0; learn && i < std::min(indices.count<uint32_t>(), values.count<int32_t>()); ++i)
    learn.property(GL_UNIFORM, indices.element<uint32_t>(i), request.as_uint(3), values.element<int32_t>(i));
}

// Each property of a variable has one value.
void learn_resource_properties(Gl& gl, const Request& request) {
  Learner learn(gl, request);
  const format::Bytes names = request.data(4), values = request.data(request.last());
  for (size_t i = 0; learn && i < std::min(names.count<uint32_t>(), values.count<int32_t>()); ++i)
    learn.property(request.as_uint(1), request.as_uint(2), names.element<uint32_t>(i),
                   values.element<int32_t>(i));
}

void apply_learnt_layout(Gl& gl, Ref<Program> ref) {
  if (!ref || !gl[ref].has_new_layout) return;
  Program& program = gl.edit(ref);
  program.has_new_layout = false;
  std::vector<raster::KnownBlockMember> members;
  for (const auto& [place, resource] : program.queried) {
    if (resource.member.offset && !resource.member.name.empty()) members.push_back(resource.member);
  }
  // The sources are the same, so uniforms and blocks keep their places in the code.
  Executable learnt = *program.executable;
  learnt.known_members = std::move(members);
  learnt.code = compile_sources(gl, learnt).program;
  if (learnt.code) program.executable = std::make_shared<const Executable>(std::move(learnt));
}

}  // namespace

void apply_learnt_layouts(Gl& gl) {
  apply_learnt_layout(gl, gl.context().program.ref);
  if (const Ref<ProgramPipeline> pipeline = gl.context().program_pipeline.ref) {
    for (const Ref<Program> program : gl[pipeline].stages) apply_learnt_layout(gl, program);
  }
}

void add_introspection_handlers(HandlerTable& table) {
  const auto validate_program = [](const Gl& gl, const Request& request) {
    return require_program(gl, request.as_uint(0));
  };
  const auto validate_linked = [](const Gl& gl, const Request& request) {
    return require_linked_program(gl, request.as_uint(0));
  };
  const auto unchecked = [](const Gl&, const Request&) { return unsure(); };
  table.add("glGetUniformLocation", {validate_linked, learn_location, answer_out_of_scope, GL_UNIFORM});
  table.add("glGetAttribLocation", {validate_linked, learn_location, answer_out_of_scope, GL_PROGRAM_INPUT});
  table.add("glGetUniformBlockIndex", {validate_program, learn_index, answer_out_of_scope, GL_UNIFORM_BLOCK});
  table.add("glGetProgramResourceLocation", {unchecked, learn_location, answer_out_of_scope});
  table.add("glGetProgramResourceIndex", {unchecked, learn_index, answer_out_of_scope});
  table.add("glGetProgramResourceName", {unchecked, learn_name, answer_out_of_scope});
  table.add("glGetProgramResourceiv", {unchecked, learn_resource_properties, answer_out_of_scope});
  table.add("glGetActiveUniform{,Name}", {unchecked, learn_name, answer_out_of_scope, GL_UNIFORM});
  table.add("glGetActiveUniformBlockName", {unchecked, learn_name, answer_out_of_scope, GL_UNIFORM_BLOCK});
  table.add("glGetUniformIndices", {unchecked, learn_uniform_indices, answer_out_of_scope});
  table.add("glGetActiveUniformsiv", {unchecked, learn_uniform_property, answer_out_of_scope});
}

}  // namespace glfathom::replay
