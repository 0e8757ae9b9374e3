#include "raster/shader/ir/fragment_facts.h"

namespace glfathom::raster::shader {
namespace {

// The inputs that an optimizing compiler keeps: those on which some output, or a discard, depends.
std::vector<Input> live_inputs(const StageCode& code) {
  const Graph& graph = code.graph;
  std::vector<Value> pending = code.endless_loops;
  pending.insert(pending.end(), code.effects.begin(), code.effects.end());
  pending.push_back(code.discarded);
  for (const Output& output : code.outputs) pending.push_back(output.value);
  std::vector<bool> is_live(graph.size());
  std::vector<Input> inputs;
  while (!pending.empty()) {
    const Value value = pending.back();
    pending.pop_back();
    if (is_live[value]) continue;
    is_live[value] = true;
    const Node& node = graph[value];
    if (node.op == Op::Input) inputs.push_back(code.inputs[node.immediate]);
    for (const Value operand : graph.operands(value)) pending.push_back(operand);
    for (uint32_t loop = node.loop; loop != 0; loop = graph.loops()[loop].parent)
      pending.push_back(graph.loops()[loop].condition);
  }
  return inputs;
}

// What the vertex stage writes to a varying, when the two stages are linked next to each other.
const Node* source_of(const Input& input, const ProgramCode& code, const Program& program) {
  if (input.kind != InputKind::Varying || input.port.name.starts_with("gl_") ||
      program.has_stage(Stage::Geometry) || program.has_stage(Stage::TessEvaluation))
    return nullptr;
  const StageCode& vertex = code[Stage::Vertex];
  const auto output = vertex.find_output(input.port);
  return output ? &vertex.graph[vertex.outputs[*output].value] : nullptr;
}

// Mesa's linker removes a varying that holds a constant, and makes flat one that holds a uniform.
bool is_flat(const Input& input, const Node* source) {
  if (source != nullptr && source->op == Op::Constant) return false;
  if (source != nullptr && source->op == Op::Uniform) return true;
  return input.interpolation == Interpolation::Flat || input.kind == InputKind::PrimitiveId ||
         (input.kind == InputKind::Varying && input.port.name == "gl_Layer");
}

}  // namespace

void describe_fragment_stage(const ProgramCode& code, Program& program) {
  const StageCode& fragment = code[Stage::Fragment];

  for (const Input& input : live_inputs(fragment)) {
    const bool is_color = input.port.name == "gl_Color" || input.port.name == "gl_SecondaryColor";
    program.reads_flat_input |= is_flat(input, source_of(input, code, program));
    program.reads_shade_model_color |= is_color && !input.interpolation;
  }
}

}  // namespace glfathom::raster::shader
