// The built-in functions that need more than their arguments' values: those with effects, and those that ask
// about the invocation.
#include <algorithm>
#include <bit>
#include <set>

#include "raster/shader/fixed/state_values.h"
#include "raster/shader/glsl/lowering.h"
#include "raster/shader/glsl/texture_functions.h"

namespace glfathom::raster::shader {
namespace {

const BuiltIn kSpecialBuiltIns[] = {
    {"ftransform", "F4:", {}, BuiltIn::Special},
    {"EmitVertex", "v:", {}, BuiltIn::Special},
    {"EndPrimitive", "v:", {}, BuiltIn::Special},
    {"EmitStreamVertex", "v:i1", {}, BuiltIn::Special},
    {"EndStreamPrimitive", "v:i1", {}, BuiltIn::Special},
    {"barrier", "v:", {}, BuiltIn::Special},
    {"memoryBarrier", "v:", {}, BuiltIn::Special},
    {"memoryBarrierAtomicCounter", "v:", {}, BuiltIn::Special},
    {"memoryBarrierBuffer", "v:", {}, BuiltIn::Special},
    {"memoryBarrierImage", "v:", {}, BuiltIn::Special},
    {"memoryBarrierShared", "v:", {}, BuiltIn::Special},
    {"groupMemoryBarrier", "v:", {}, BuiltIn::Special},
    {"beginInvocationInterlock", "v:", {}, BuiltIn::Special},
    {"endInvocationInterlock", "v:", {}, BuiltIn::Special},
    {"helperInvocation", "b1:", {}, BuiltIn::Special},
    {"interpolateAtCentroid", "F:F", {}, BuiltIn::Special},
    {"interpolateAtSample", "F:Fi1", {}, BuiltIn::Special},
    {"interpolateAtOffset", "F:FF2", {}, BuiltIn::Special},
    {"noise1", "F1:F", {}, BuiltIn::Special},
    {"noise2", "F2:F", {}, BuiltIn::Special},
    {"noise3", "F3:F", {}, BuiltIn::Special},
    {"noise4", "F4:F", {}, BuiltIn::Special},
    {"anyInvocation", "b1:b1", {}, BuiltIn::Special},
    {"allInvocations", "b1:b1", {}, BuiltIn::Special},
    {"allInvocationsEqual", "b1:b1", {}, BuiltIn::Special},
    {"ballot", "U1:b1", {}, BuiltIn::Special},
    {"readInvocation", "g:gu1", {}, BuiltIn::Special},
    {"readFirstInvocation", "g:g", {}, BuiltIn::Special},
    {"clock", "U1:", {}, BuiltIn::Special},
    {"clock2x32", "u2:", {}, BuiltIn::Special},
    {"atomicAdd", "g1:gg1", {}, BuiltIn::Atomic},
    {"atomicMin", "g1:gg1", {}, BuiltIn::Atomic},
    {"atomicMax", "g1:gg1", {}, BuiltIn::Atomic},
    {"atomicAnd", "g1:gg1", {}, BuiltIn::Atomic},
    {"atomicOr", "g1:gg1", {}, BuiltIn::Atomic},
    {"atomicXor", "g1:gg1", {}, BuiltIn::Atomic},
    {"atomicExchange", "g1:gg1", {}, BuiltIn::Atomic},
    {"atomicCompSwap", "g1:gg1g1", {}, BuiltIn::Atomic},
    {"atomicCounter", "g1:g", {}, BuiltIn::Counter},
    {"atomicCounterIncrement", "g1:g", {}, BuiltIn::Counter},
    {"atomicCounterDecrement", "g1:g", {}, BuiltIn::Counter},
    {"atomicCounterAdd", "g1:gg1", {}, BuiltIn::Counter},
    {"atomicCounterMin", "g1:gg1", {}, BuiltIn::Counter},
    {"atomicCounterMax", "g1:gg1", {}, BuiltIn::Counter},
    {"atomicCounterAnd", "g1:gg1", {}, BuiltIn::Counter},
    {"atomicCounterOr", "g1:gg1", {}, BuiltIn::Counter},
    {"atomicCounterXor", "g1:gg1", {}, BuiltIn::Counter},
    {"atomicCounterExchange", "g1:gg1", {}, BuiltIn::Counter},
    {"atomicCounterCompSwap", "g1:gg1g1", {}, BuiltIn::Counter},
    {"atomicCounterSubtract", "g1:gg1", {}, BuiltIn::Counter},
    {"imageSize", "i1:g", {}, BuiltIn::Image},
    {"imageSamples", "i1:g", {}, BuiltIn::Image},
    {"imageLoad", "g4:g", {}, BuiltIn::Image},
    {"imageStore", "v:gg4", {}, BuiltIn::Image},
    {"imageAtomicAdd", "g1:gg1", {}, BuiltIn::Image},
    {"imageAtomicMin", "g1:gg1", {}, BuiltIn::Image},
    {"imageAtomicMax", "g1:gg1", {}, BuiltIn::Image},
    {"imageAtomicAnd", "g1:gg1", {}, BuiltIn::Image},
    {"imageAtomicOr", "g1:gg1", {}, BuiltIn::Image},
    {"imageAtomicXor", "g1:gg1", {}, BuiltIn::Image},
    {"imageAtomicExchange", "g1:gg1", {}, BuiltIn::Image},
    {"imageAtomicCompSwap", "g1:gg1g1", {}, BuiltIn::Image},
};

bool is_uniform(const Graph& graph, Value value) {
  std::set<Value> seen;
  for (std::vector pending{value}; !pending.empty();) {
    const Value next = pending.back();
    pending.pop_back();
    if (graph[next].is_ordered || (graph[next].op > Op::BlockSize && graph[next].op != Op::Pair))
      return false;
    for (const Value operand : graph.operands(next)) {
      if (seen.insert(operand).second) pending.push_back(operand);
    }
  }
  return true;
}

// Any other, such as atomicCounterSubtract, is an addition.
AtomicFunction atomic_function(std::string_view name) {
  constexpr std::string_view kEndings[] = {"Add", "Min", "Max", "And", "Or", "Xor", "Exchange", "CompSwap"};
  const auto* found =
      std::ranges::find_if(kEndings, [&](std::string_view ending) { return name.ends_with(ending); });
  return found == std::end(kEndings) ? AtomicFunction::Add : static_cast<AtomicFunction>(found - kEndings);
}

}  // namespace

std::span<const BuiltIn> special_built_ins() { return kSpecialBuiltIns; }

Numbers Lowering::evaluate_special(const Expression& call) {
  const std::string_view name = call.name;
  if (name.starts_with("interpolateAt")) return interpolate_at(call);
  const std::vector<Numbers> arguments = evaluate_all(call.operands);
  if (name == "ftransform" && stage_ == Stage::Vertex)
    return StateValues(graph_).clip_position(code_.attribute(AttributeKind::Position));
  if (name == "helperInvocation")
    return {{&graph_, graph_.invert(memory_.storing_lanes()), ScalarType::Bool}};
  // Which invocations run together is the driver's choice, and does not matter to a value that all share.
  if ((name.starts_with("any") || name.starts_with("all") || name.starts_with("read")) &&
      std::ranges::all_of(arguments[0], [this](Number x) { return is_uniform(graph_, x.value); }))
    return name == "allInvocationsEqual" ? Numbers{{&graph_, kTrue, ScalarType::Bool}} : arguments[0];
  if (name == "barrier" && stage_ == Stage::Compute && flow_.mask() != kTrue)
    memory_.write(Op::Barrier, {flow_.mask()}, {});
  if (name.starts_with("Emit") || name.starts_with("End")) note(NoteKind::Emit, call.line, name);
  if (name.starts_with("Emit") && stage_ == Stage::Geometry)
    emit_vertex(arguments.empty()
                    ? 0
                    : static_cast<int>(graph_.bits(arguments[0][0].value).value_or(0) % kVertexStreams));
  if (name.starts_with("End")) flow_.set(starts_strip_slot_, kTrue);
  // Lanes run in step and stores land at once, which leaves memory barriers and interlocks nothing to do.
  if (call.type.is_void) return {};
  const std::string reason =
      name.starts_with("noise") ? "a noise function" : "the function " + std::string(name);
  return {component_count(call.type), {&graph_, graph_.unknown(reason), call.type.value.scalar}};
}

void Lowering::emit_vertex(int stream) {
  const Number count{&graph_, flow_.get(emitted_slot_), ScalarType::Int};
  const Value has_room = graph_.both(flow_.mask(), (count < code_.max_vertices).value);
  const Value column = graph_.select(
      has_room, (code_.system_value(InputKind::FirstOutput, ScalarType::Int) + count).value, kTrue);
  std::vector<NamedValue> values = output_values(stream);
  append_named(values, kStartsStrip, {{&graph_, flow_.get(starts_strip_slot_)}});
  if (stream != 0) append_named(values, kStream, {literal(graph_, stream, ScalarType::Int)});
  flow_.charge(values.size());
  note_variables(NoteKind::Output, outputs_, has_room);
  for (const auto& [port, number] : values)
    code_.stores.push_back(graph_.add(Op::Store, {column, number.value}, code_.output_index(port)));
  flow_.set(emitted_slot_, (count + 1).value);
  flow_.set(starts_strip_slot_, kFalse);
}

Numbers Lowering::interpolate_at(const Expression& call) {
  if (stage_ != Stage::Fragment) return {};
  const Numbers where = call.operands.size() > 1 ? evaluate(*call.operands[1]) : Numbers();
  offset_ = where.empty()                                        ? centroid_offset(code_)
            : where.size() == 1 && call.name.ends_with("Sample") ? sample_offset(code_, where[0])
                                                                 : PixelOffset{where[0], where.back()};
  Numbers result = evaluate(*call.operands[0]);
  offset_.reset();
  return result;
}

// A comparison's value comes before the one to store.
Numbers Lowering::evaluate_atomic(const Expression& call) {
  const Place place = locate(*call.operands[0]);
  const std::vector<Numbers> values = evaluate_all(Arguments(call.operands).subspan(1));
  return {memory_.atomic(place, atomic_function(call.name), values.back()[0], values[0][0])};
}

Numbers Lowering::evaluate_counter(const Expression& call) {
  const std::vector<Numbers> values = evaluate_all(call.operands);
  const Value counter = values[0][0].value;
  const auto block = graph_.bits(graph_.high(counter));
  if (!block || *block >= program_.blocks.size() || !program_.blocks[*block].is_counters) return {};
  const Number address = Number{&graph_, graph_.low(counter), ScalarType::Uint} * 4;
  const MemoryCall access{static_cast<uint16_t>(*block), atomic_function(call.name),
                          static_cast<uint8_t>(ScalarType::Uint)};
  if (call.name == "atomicCounter")
    return {{&graph_, memory_.read(Op::BlockLoad, {address.value}, {access.block}), ScalarType::Uint}};
  const bool counts_down = call.name.ends_with("Decrement");
  Number value = values.size() > 1 ? values.back()[0] : address.like(1);
  if (counts_down || call.name.ends_with("Subtract")) value = -value;
  const Value compared = values.size() > 2 ? values[1][0].value : kZero;
  const Number before{
      &graph_,
      memory_.write(Op::Atomic, {memory_.storing_lanes(), address.value, value.value, compared}, access),
      ScalarType::Uint};
  return {counts_down ? before - 1 : before};
}

Numbers Lowering::evaluate_image(const Expression& call) {
  const std::vector<Numbers> values = evaluate_all(call.operands);
  const ValueType& type = call.operands[0]->type.value;
  const Value image = values[0][0].value;
  const auto access = [&](uint8_t detail) {
    return MemoryCall{static_cast<uint16_t>(type.target), atomic_function(call.name), detail};
  };
  Numbers result;
  if (call.name == "imageSize" || call.name == "imageSamples") {
    for (uint8_t axis = 0; axis < call.type.value.rows; ++axis) {
      const auto immediate = std::bit_cast<uint32_t>(access(call.name == "imageSize" ? axis : 3));
      result.push_back({&graph_, graph_.add(Op::ImageSize, {image}, immediate), ScalarType::Int});
    }
    if (type.target == TextureTarget::CubeArray && result.size() == 3) result[2] = result[2] / 6;
    return result;
  }

  Numbers at = values[1];
  at.resize(3, {&graph_});
  const Value texel = graph_.add(Op::ImageAddress,
                                 {image, at[0].value, at[1].value, at[2].value,
                                  is_multisample(type.target) ? values[2][0].value : kZero},
                                 std::bit_cast<uint32_t>(MemoryCall{access(0).block}));
  const Numbers& data = values.back();
  const auto note_texel = [&](NoteKind kind, const Numbers& value) {
    if (!code_.takes_notes) return;
    Numbers place{{&graph_, image}, at[0], at[1], at[2]};
    for (Number& number : place) number.type = ScalarType::Int;
    add_note(code_, site(kind, call.line, std::string(call.name)), noted_lanes(),
             {.value = value, .details = place});
  };
  if (call.name == "imageLoad") {
    for (uint8_t channel = 0; channel < 4; ++channel)
      result.push_back({&graph_, memory_.read(Op::ImageLoad, {image, texel}, access(channel)), type.sampled});
    note_texel(NoteKind::ImageLoad, result);
  } else if (call.name == "imageStore") {
    note_texel(NoteKind::ImageStore, data);
    memory_.write(
        Op::ImageWrite,
        {memory_.storing_lanes(), image, texel, data[0].value, data[1].value, data[2].value, data[3].value},
        access(0));
  } else {
    const Value compared = values[values.size() - 2][0].value;
    const Value stored =
        memory_.write(Op::ImageAtomic, {memory_.storing_lanes(), image, texel, data[0].value, compared},
                      access(static_cast<uint8_t>(type.sampled)));
    result.push_back({&graph_, stored, type.sampled});
  }
  return result;
}

}  // namespace glfathom::raster::shader
