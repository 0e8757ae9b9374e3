// Gives each variable a place when the code first mentions it.
#include <algorithm>

#include "raster/shader/fixed/state_values.h"
#include "raster/shader/glsl/lowering.h"

namespace glfathom::raster::shader {
namespace {

// Marks the variable as referenced, and returns its index.
size_t mention(std::vector<InterfaceVariable>& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &InterfaceVariable::name);
  if (found != list.end()) found->referenced = true;
  return found - list.begin();
}

}  // namespace

const Type& Lowering::type_of(const Typed& node) {
  const auto [entry, is_new] = node_types_.try_emplace(&node);
  if (is_new) entry->second = lay_out(node.getType(), "", Packing::Components);
  return entry->second;
}

Place Lowering::allocate(const Type& type, Numbers initial) {
  const std::vector<Leaf> components = leaves(type);
  initial.resize(components.size(), {&graph_});
  for (size_t i = 0; i < components.size(); ++i) initial[i].type = components[i].type;
  return {.type = &type, .offset = flow_.allocate(initial)};
}

Place Lowering::variable(const glslang::TIntermSymbol& symbol) {
  const glslang::TQualifier& qualifier = symbol.getQualifier();
  if (qualifier.isUniformOrBuffer() && symbol.getName().compare(0, 3, "gl_") != 0)
    return shared_variable(symbol);
  if (qualifier.isUniformOrBuffer() || qualifier.isPipeInput() || qualifier.isPipeOutput() ||
      qualifier.storage == glslang::EvqGlobal) {
    return global(name_of(symbol), fullest_declaration(symbol, units_).getType(), qualifier);
  }
  const auto [entry, is_new] = locals_.try_emplace({unit_, symbol.getId()});
  if (is_new) {
    const Type& type = type_of(symbol);
    entry->second = allocate(type, constant_values(graph_, symbol.getConstArray(), type));
  }
  return entry->second;
}

Place Lowering::shared_variable(const glslang::TIntermSymbol& symbol) {
  const bool is_block = symbol.getBasicType() == glslang::EbtBlock;
  const auto& table = !is_block                                             ? shared_.uniforms
                      : symbol.getQualifier().storage == glslang::EvqBuffer ? shared_.storage_blocks
                                                                            : shared_.uniform_blocks;
  const auto found = table.find(name_of(symbol));
  if (found == table.end()) throw CompileError("the uniform " + name_of(symbol) + ", which is not declared");
  const auto& [type, first, layout] = found->second;
  if (!is_block) return {.space = Place::Uniforms, .type = &type, .offset = first};
  return {.space = type.kind == Type::Array ? Place::BlockArray : Place::Block,
          .type = &type,
          .choices = {{kTrue, first}},
          .layout = layout ? &*layout : nullptr};
}

Place Lowering::global(const std::string& name, const glslang::TType& type,
                       const glslang::TQualifier& qualifier) {
  // A geometry shader's input and output blocks may have the same name.
  const auto [entry, is_new] = globals_.try_emplace(qualifier.isPipeInput() ? "in " + name : name);
  if (!is_new) return entry->second;
  const bool per_vertex = stage_ == Stage::Geometry && qualifier.isPipeInput();
  const Type& laid_out = global_types_.emplace_back(
      lay_out(type, name, Packing::Components, per_vertex ? modes_.input_vertices : 0));
  entry->second = allocate(laid_out, initial_value(laid_out, qualifier));
  if (qualifier.isPipeOutput()) {
    outputs_.push_back(entry->second);
    if (stage_ == Stage::Fragment) mention(program_.outputs, name);
  }
  return entry->second;
}

Numbers Lowering::initial_value(const Type& type, const glslang::TQualifier& qualifier) {
  Numbers value;
  if (qualifier.isPipeInput() || type.name == "gl_NumSamples") {
    const size_t attribute = stage_ == Stage::Vertex ? mention(program_.attributes, type.name) : 0;
    value = read_input(code_, stage_, type, attribute, modes_.convention);
  } else if (qualifier.isUniformOrBuffer()) {
    value = StateValues(graph_).built_in_uniform(type.name);
  } else if (qualifier.storage == glslang::EvqFragDepth) {
    return {code_.system_value(InputKind::FragCoord, ScalarType::Float, 2)};
  } else {
    return {};
  }
  if (value.empty()) value.resize(leaves(type).size(), {&graph_, graph_.unknown(type.name)});
  return value;
}

std::vector<NamedValue> Lowering::output_values() {
  std::vector<NamedValue> values;
  for (const Place& output : outputs_) append_output(values, *output.type, memory_.load(output));
  if (stage_ != Stage::Fragment) derive_vertex_outputs(graph_, values);
  return values;
}

}  // namespace glfathom::raster::shader
