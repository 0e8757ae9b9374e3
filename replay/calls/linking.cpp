// Linking: compiles the sources, and ties the driver's locations to what they declare.
#include <algorithm>
#include <charconv>

#include "replay/calls/programs.h"
#include "replay/engine.h"

namespace glfathom::replay {
namespace {

// "a[3]" is element 3 of "a".
std::pair<std::string_view, uint32_t> split_subscript(std::string_view name) {
  const size_t open = name.rfind('[');
  uint32_t element = 0;
  if (!name.ends_with(']') || open == std::string_view::npos) return {name, 0};
  std::from_chars(name.data() + open + 1, name.data() + name.size(), element);
  return {name.substr(0, open), element};
}

template <typename Item>
int index_of(const std::vector<Item>& items, std::string_view name) {
  const auto found = std::ranges::find(items, name, &Item::name);
  return found == items.end() ? -1 : static_cast<int>(found - items.begin());
}

void place_uniform(Executable& executable, std::string_view name, int32_t location) {
  if (location < 0) return;
  const auto [stem, element] = split_subscript(name);
  const int index = executable.code ? index_of(executable.code->uniforms, stem) : -1;
  const bool is_known = index >= 0 && element < std::max(executable.code->uniforms[index].array_size, 1U);
  executable.uniform_locations[location] = {is_known ? static_cast<uint32_t>(index) : UniformSlot::kUnknown,
                                            element};
}

void place_attribute(Executable& executable, std::string_view name, int32_t location) {
  const int index = executable.code ? index_of(executable.code->attributes, split_subscript(name).first) : -1;
  if (index >= 0 && location >= 0 && split_subscript(name).second == 0)
    executable.attribute_locations[index] = location;
}

void place_block(Executable& executable, bool is_storage, std::string_view name, int32_t driver_index) {
  const int index = executable.code ? index_of(executable.code->blocks, name) : -1;
  if (index >= 0 && driver_index >= 0)
    (is_storage ? executable.storage_block_indices : executable.uniform_block_indices)[driver_index] = index;
}

void place_declared(const Program& program, Executable& executable) {
  const raster::Program& code = *executable.code;
  for (const raster::InterfaceVariable& attribute : code.attributes) {
    const auto bound = program.bound_attributes.find(attribute.name);
    executable.attribute_locations.push_back(
        attribute.location >= 0 || bound == program.bound_attributes.end() ? attribute.location
                                                                           : bound->second);
  }
  for (uint32_t index = 0; index < code.uniforms.size(); ++index) {
    const raster::Uniform& uniform = code.uniforms[index];
    for (uint32_t element = 0; uniform.location >= 0 && element < std::max(uniform.array_size, 1U);
         ++element) {
      executable.uniform_locations[uniform.location + static_cast<int>(element)] = {index, element};
    }
  }
  for (size_t index = 0; index < code.outputs.size(); ++index) {
    const auto bound = program.bound_outputs.find(code.outputs[index].name);
    if (bound != program.bound_outputs.end() && bound->second == 0) executable.color_output = index;
  }
}

const format::ProgramInterface* driver_view(const Request& request) {
  for (const format::Event& event : request.events) {
    if (const auto* view = std::get_if<std::shared_ptr<const format::ProgramInterface>>(&event))
      return view->get();
  }
  return nullptr;
}

}  // namespace

void link(Gl& gl, const Request& request, Ref<Program> ref, std::vector<raster::ShaderSource> sources,
          Doubt doubt) {
  Program& program = gl.edit(ref);
  const format::ProgramInterface* driver = driver_view(request);
  program.link_status = driver == nullptr || driver->linked;
  if (!program.link_status) return;

  auto executable = std::make_shared<Executable>();
  executable->separable = program.separable;
  executable->locations_complete = driver != nullptr;
  for (const raster::ShaderSource& source : sources)
    executable->stages |= 1 << static_cast<int>(source.stage);
  if (!doubt) {
    const Features& features = gl.features();
    const raster::LinkResult& linked =
        gl.engine().link(sources, {features.is_es(),
                                   features.is_legacy(),
                                   {features.extensions().begin(), features.extensions().end()}});
    executable->code = linked.program;
    if (!linked.program)
      doubt = gl.doubt("glfathom cannot compile its shaders: " +
                       linked.failure.substr(0, linked.failure.find('\n')));
  }
  const auto exports_stencil = [](const raster::ShaderSource& source) {
    return source.text.find("gl_FragStencilRef") != std::string::npos;
  };
  if (!doubt && std::ranges::any_of(sources, exports_stencil))
    doubt = gl.doubt("its shader sets the stencil reference, which is not modelled");
  executable->doubt = doubt;
  executable->sources = std::move(sources);
  if (executable->code) place_declared(program, *executable);
  if (driver != nullptr) {
    for (const auto& [name, location] : driver->uniforms) place_uniform(*executable, name, location);
    for (const auto& [name, location] : driver->attributes) place_attribute(*executable, name, location);
    for (const auto& [name, index] : driver->uniform_blocks) place_block(*executable, false, name, index);
    for (const auto& [name, index] : driver->storage_blocks) place_block(*executable, true, name, index);
  }

  program.linked_by = gl.call();
  program.uniform_doubt = nullptr;
  program.block_bindings.clear();
  if (const raster::Program* code = executable->code.get()) {
    program.uniform_storage = code->initial_storage;
    program.uniform_set_by.assign(code->uniforms.size(), kNeverSet);
    for (const raster::Block& block : code->blocks) program.block_bindings.push_back(block.binding);
  }
  program.executable = std::move(executable);
}

void learn_location(Gl& gl, const Request& request) {
  const Ref<Program> ref = gl.find<Program>(request.as_uint(0));
  const std::shared_ptr<const Executable>& known = gl[ref].executable;
  if (!request.returned() || !known || known->locations_complete) return;
  Executable learnt = *known;
  const std::string name = request.text(request.last());
  const int32_t location = request.as_int(request.result_index());
  const uint32_t interface = request.function->parameter_count() == 3 ? request.as_uint(1) : request.variant;
  if (interface == GL_PROGRAM_INPUT) place_attribute(learnt, name, location);
  if (interface == GL_UNIFORM && request.name_has("Location")) place_uniform(learnt, name, location);
  if (interface == GL_UNIFORM_BLOCK || interface == GL_SHADER_STORAGE_BLOCK)
    place_block(learnt, interface != GL_UNIFORM_BLOCK, name, location);
  if (learnt.uniform_locations.size() != known->uniform_locations.size() ||
      learnt.attribute_locations != known->attribute_locations ||
      learnt.uniform_block_indices != known->uniform_block_indices ||
      learnt.storage_block_indices != known->storage_block_indices) {
    gl.edit(ref).executable = std::make_shared<const Executable>(std::move(learnt));
  }
}

}  // namespace glfathom::replay
