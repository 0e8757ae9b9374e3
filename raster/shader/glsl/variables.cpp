// Gives each variable a place when the code first mentions it.
#include <algorithm>

#include "raster/shader/fixed/state_values.h"
#include "raster/shader/glsl/lowering.h"
#include "raster/shader/syntax/folding.h"

namespace glfathom::raster::shader {
namespace {

constexpr uint32_t kMaxSharedBytes = 1 << 20;

// Marks the variable as referenced, and returns its index.
size_t mention(std::vector<InterfaceVariable>& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &InterfaceVariable::name);
  if (found != list.end()) found->referenced = true;
  return found - list.begin();
}

bool is_of_patch(const Variable& variable) {
  const Structure* block = variable.type.structure;
  return variable.qualifiers.patch || (block != nullptr && block->members[0]->qualifiers.patch);
}

void declare_output(StageCode& code, const std::vector<Component>& components, bool is_of_patch) {
  for (const Component& component : components)
    code.declared_outputs.try_emplace(component.port.name,
                                      NamedRows{component.port.name, component.type, {}, is_of_patch});
}

bool is_built_in_varying(std::string_view name) {
  constexpr std::string_view kNames[] = {"gl_Color",         "gl_SecondaryColor", "gl_TexCoord",
                                         "gl_FogFragCoord",  "gl_ClipDistance",   "gl_CullDistance",
                                         "gl_ViewportIndex", "gl_Layer",          "gl_in"};
  return std::ranges::find(kNames, name) != std::end(kNames);
}

}  // namespace

const Type& Lowering::type_of(const SourceType& type) {
  const auto [entry, is_new] = types_.try_emplace(&type);
  if (is_new) entry->second = lay_out(type);
  return entry->second;
}

Place Lowering::allocate(const Type& type, Numbers initial) {
  const std::vector<Leaf> components = leaves(type);
  initial.resize(components.size(), {&graph_});
  for (size_t i = 0; i < components.size(); ++i) initial[i].type = components[i].type;
  return {.type = &type, .offset = flow_.allocate(initial)};
}

Place Lowering::variable(const Variable& variable) {
  const Storage storage = variable.qualifiers.storage;
  if (offset_ && storage == Storage::In && !variable.name.starts_with("gl_")) {
    const Type& type = variable_types_.emplace_back(lay_out(variable, Packing::Components));
    return {.space = Place::Temporary,
            .type = &type,
            .temporary = std::make_shared<const Numbers>(read_varying(code_, type, offset_))};
  }
  if (const auto found = places_.find(&variable); found != places_.end()) return found->second;
  Place place;
  if (storage == Storage::Const && !variable.constant.empty()) {
    place = temporary(variable.type, constant_values(graph_, variable));
  } else if (!variable.is_global) {
    place = allocate(variable_types_.emplace_back(lay_out(variable, Packing::Components)));
  } else {
    const auto [entry, is_new] = globals_.try_emplace(global_key(variable, stage_));
    if (is_new) entry->second = global(variable);
    place = entry->second;
  }
  return places_[&variable] = place;
}

Place Lowering::shared_variable(const Variable& variable) {
  const SharedVariable& shared = shared_.at(global_key(variable, stage_));
  const Type& type = shared.type;
  if (shared.layout) {
    return {.space = type.kind == Type::Array ? Place::BlockArray : Place::Block,
            .type = &type,
            .choices = {{kTrue, shared.first}},
            .layout = &*shared.layout};
  }
  if (variable.type.value.scalar != ScalarType::Atomic)
    return {.space = Place::Uniforms, .type = &type, .offset = shared.first};
  return {.space = Place::Counters,
          .type = &type,
          .offset = shared.counter_word,
          .choices = {{kTrue, shared.counter_block}}};
}

Place Lowering::global(const Variable& variable) {
  const Storage storage = variable.qualifiers.storage;
  const bool is_built_in = variable.name.starts_with("gl_");
  if ((storage == Storage::Uniform || storage == Storage::Buffer) && !is_built_in)
    return shared_variable(variable);
  if (variable.name == "gl_LastFragData") {
    const Type& type = variable_types_.emplace_back(lay_out(variable, Packing::Components));
    return allocate(type, read_destination(code_, type));
  }
  if (storage == Storage::In) {
    Place place = input(variable);
    if (place.space == Place::Slots) inputs_.push_back(place);
    return place;
  }
  if (storage == Storage::Out && stage_ == Stage::TessControl) {
    Place place = among_vertices(variable, code_.output_vertices);
    declare_output(code_, place.vertices->components, place.vertices->array == nullptr);
    return place;
  }
  const Type& type = variable_types_.emplace_back(
      lay_out(variable, storage == Storage::Shared ? Packing::Words : Packing::Components));
  if (storage == Storage::Shared) {
    const uint32_t first = code_.shared_bytes / 4;
    if (type.size > kMaxSharedBytes / 4 - first) throw CompileError("over 1 MiB of shared variables");
    code_.shared_bytes += 4 * type.size;
    return {.space = Place::Shared,
            .type = &type,
            .offset = first,
            .array_first = first,
            .array_size = type.size};
  }

  Numbers initial;
  if (storage == Storage::Uniform) initial = StateValues(graph_).built_in_uniform(type.name);
  if (storage == Storage::Uniform && initial.empty())
    initial.resize(leaves(type).size(), {&graph_, graph_.unknown(type.name)});
  if (storage == Storage::InOut) initial = read_destination(code_, type);
  if (stage_ == Stage::Fragment && plain_name(type.name) == "gl_FragDepth")
    initial = {code_.system_value(InputKind::FragCoord, ScalarType::Float, 2)};
  Place place = allocate(type, std::move(initial));
  if (storage == Storage::Out || storage == Storage::InOut) {
    outputs_.push_back(place);
    declare_output(code_, components_of(type, type), false);
    if (stage_ == Stage::Fragment) mention(program_.outputs, type.name);
  }
  return place;
}

Place Lowering::input(const Variable& variable) {
  const Type& type = variable_types_.emplace_back(lay_out(variable, Packing::Components));
  Numbers value = read_built_in_input(code_, stage_, type, program_.group_size);
  const std::string name = plain_name(type.name);
  if (value.empty() && name.starts_with("gl_") && !is_built_in_varying(name))
    value.resize(leaves(type).size(), {&graph_, graph_.unknown(name)});
  if (!value.empty() || stage_ == Stage::Compute) return allocate(type, std::move(value));
  if (stage_ == Stage::Vertex)
    return allocate(type, name.starts_with("gl_")
                              ? value
                              : read_attribute(code_, type, mention(program_.attributes, name)));
  if (stage_ == Stage::Fragment) return allocate(type, read_varying(code_, type));
  return among_vertices(variable, stage_ == Stage::Geometry
                                      ? input_vertices(stage_layout(units_, &Unit::input_layout))
                                      : kMaxPatchVertices);
}

// A variable of the patch itself lies in the column after the last vertex's.
Place Lowering::among_vertices(const Variable& variable, uint32_t declared_count) {
  const bool is_input = variable.qualifiers.storage == Storage::In,
             is_arrayed = variable.type.is_array() && !is_of_patch(variable);
  const Type& type =
      variable_types_.emplace_back(lay_out(variable, Packing::Components, is_arrayed ? declared_count : 0));
  const Value count = is_input && stage_ != Stage::Geometry
                          ? code_.system_value(InputKind::CornerCount, ScalarType::Int).value
                          : graph_.constant(declared_count);
  const Value first =
      code_.system_value(is_input ? InputKind::FirstCorner : InputKind::FirstOutput, ScalarType::Int).value;
  return {.space = is_input ? Place::Corners : Place::PatchOutputs,
          .type = &type,
          .variable_offset = is_arrayed ? first : graph_.add(Op::IntAdd, {first, count}),
          .vertices = std::make_shared<const Place::Vertices>(Place::Vertices{
              is_arrayed ? &type : nullptr, count, components_of(type, is_arrayed ? type.element() : type)})};
}

std::vector<NamedValue> Lowering::output_values(int stream) {
  std::vector<NamedValue> values;
  for (const Place& output : outputs_) append_output(values, *output.type, memory_.load(output));
  if (stage_ != Stage::Fragment && stream == 0) derive_vertex_outputs(graph_, values);
  return values;
}

}  // namespace glfathom::raster::shader
