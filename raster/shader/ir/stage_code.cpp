#include "raster/shader/ir/stage_code.h"

#include <algorithm>
#include <bit>

#include "raster/shader/fixed/state_values.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxPorts = 4096;

Numbers find_named(const std::vector<NamedValue>& values, std::string_view name) {
  Numbers found;
  for (const NamedValue& value : values) {
    if (value.port.name == name) found.push_back(value.number);
  }
  return found;
}

}  // namespace

uint32_t StageCode::input_index(const Input& wanted) {
  const size_t index = std::find(inputs.begin(), inputs.end(), wanted) - inputs.begin();
  if (index >= kMaxPorts) throw CompileError("a shader with more than 4096 input components");
  if (index == inputs.size()) inputs.push_back(wanted);
  return index;
}

Number StageCode::input(const Input& wanted, ScalarType type) {
  return {&graph, graph.add(Op::Input, {}, input_index(wanted)), type};
}

Number StageCode::system_value(InputKind kind, ScalarType type, uint32_t word) {
  return input({.kind = kind, .port = {.word = word}}, type);
}

Numbers StageCode::attribute(AttributeKind kind, uint16_t index) {
  Numbers result;
  for (uint32_t word = 0; word < 4; ++word) {
    result.push_back(
        input({.kind = InputKind::Attribute, .port = {.word = word}, .attribute = {kind, index}}));
  }
  return result;
}

Numbers StageCode::varying(const std::string& name, uint32_t first_word) {
  Numbers result;
  for (uint32_t word = 0; word < 4; ++word) result.push_back(input({.port = {name, first_word + word}}));
  return result;
}

std::optional<uint32_t> StageCode::find_output(const Port& port) const {
  for (size_t i = 0; i < outputs.size(); ++i) {
    const Port& other = outputs[i].port;
    const bool by_location = port.location_word >= 0 && other.location_word >= 0;
    if (by_location ? port.location_word == other.location_word
                    : port.word == other.word && port.name == other.name) {
      return i;
    }
  }
  return std::nullopt;
}

uint32_t StageCode::output_index(const Port& port) {
  for (size_t i = 0; i < outputs.size(); ++i) {
    if (outputs[i].port.word == port.word && outputs[i].port.name == port.name) return i;
  }
  if (outputs.size() >= kMaxPorts) throw CompileError("a shader with more than 4096 output components");
  outputs.push_back({port});
  return outputs.size() - 1;
}

void StageCode::set_outputs(const std::vector<NamedValue>& values) {
  for (const NamedValue& value : values) {
    const uint32_t index = output_index(value.port);
    outputs[index].value = value.number.value;
  }
}

void append_named(std::vector<NamedValue>& values, std::string_view name, const Numbers& numbers,
                  uint32_t first_word) {
  for (const Number& number : numbers) values.push_back({{std::string(name), first_word++}, number});
}

void derive_vertex_outputs(Graph& graph, std::vector<NamedValue>& values) {
  Numbers clip_vertex = find_named(values, "gl_ClipVertex");
  // Without gl_ClipVertex the result is undefined, and Mesa uses the position.
  if (clip_vertex.empty()) clip_vertex = find_named(values, "gl_Position");
  if (clip_vertex.size() == 4) {
    const StateValues state(graph);
    for (int plane = 0; plane < kClipPlaneCount; ++plane) {
      append_named(values, kPlaneDistance, {dot(state.read(state->clip_planes[plane]), clip_vertex)}, plane);
    }
  }
  for (const char* name :
       {"gl_FrontColor", "gl_BackColor", "gl_FrontSecondaryColor", "gl_BackSecondaryColor"}) {
    Numbers color = find_named(values, name);
    for (Number& channel : color) channel = clamp(channel, 0, 1);
    append_named(values, std::string(kClampedPrefix) + name, color);
  }
}

void set_implicit_gradients(Graph& graph, TextureTarget target, LookupValues& arguments) {
  for (int axis = 0; axis < direction_count(target); ++axis) {
    const Value coordinate = arguments[kCoordinate + axis];
    arguments[kGradientX + axis] = graph.add(Op::Derivative, {coordinate}, kCoarse);
    arguments[kGradientY + axis] = graph.add(Op::Derivative, {coordinate}, kCoarse | kAlongY);
  }
}

Value add_lookup(Graph& graph, Lookup lookup, const LookupValues& arguments, Value sampler) {
  std::array<Value, kLookupArgumentCount + 1> operands{};
  std::copy(arguments.begin(), arguments.end(), operands.begin());
  operands.back() = sampler;
  return graph.add(Op::Lookup, operands, std::bit_cast<uint32_t>(lookup));
}

}  // namespace glfathom::raster::shader
