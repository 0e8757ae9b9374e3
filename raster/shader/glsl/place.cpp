#include "raster/shader/glsl/place.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace glfathom::raster::shader {
namespace {

uint32_t block_count(const Type& type) {
  return type.kind == Type::Array ? type.count * block_count(type.element()) : 1;
}

// The members, elements, columns and rows that lead to the scalar at `offset`.
std::vector<uint32_t> path_to(const Type& outermost, uint32_t offset) {
  std::vector<uint32_t> path;
  for (const Type* type = &outermost; type->kind != Type::Scalar;) {
    uint32_t index = 0;
    if (type->kind == Type::Struct) {
      while (index + 1 < type->parts.size() && offset - type->parts[index].offset >= type->parts[index].size)
        ++index;
      type = &type->parts[index];
      offset -= type->offset;
    } else {
      const bool is_by_rows = type->kind == Type::Matrix && type->row_major;
      index = (is_by_rows ? offset % type->element().stride : offset) / std::max(type->stride, 1U);
      offset -= index * type->stride;
      type = &type->element();
    }
    path.push_back(index);
  }
  return path;
}

}  // namespace

Place Memory::member(Place place, const std::string& name) {
  const auto found = std::ranges::find(place.type->parts, name, &Type::name);
  if (found == place.type->parts.end())
    throw CompileError("the member " + name + ", which is declared unevenly");
  if (place.space == Place::Block) place.chain.push_back(graph_.constant(found - place.type->parts.begin()));
  place.type = &*found;
  place.offset += found->offset;
  return place;
}

Place Memory::swizzle(Place place, std::vector<uint32_t> components) {
  if (!place.swizzle.empty()) {
    for (uint32_t& component : components) component = place.swizzle[component % place.swizzle.size()];
  }
  place.swizzle = std::move(components);
  return place;
}

void Memory::branch_on(Place& place, Number index, const std::vector<uint32_t>& offsets) {
  flow_.charge(place.choices.size() * offsets.size());
  for (const Place::Choice& outer : std::exchange(place.choices, {})) {
    for (uint32_t i = 0; i < offsets.size(); ++i) {
      place.choices.push_back(
          {graph_.both(outer.condition, equal(index, i).value), outer.offset + offsets[i]});
    }
  }
}

// An index out of range is undefined in GLSL. Here it stays within the variable, or the buffer.
Place Memory::element(Place place, Number index) {
  const Type& outer = *place.type;
  if (outer.kind == Type::Scalar) return swizzle(std::move(place), {0});
  if (outer.kind == Type::Struct) throw CompileError("an array that is declared unevenly");
  const std::vector<uint32_t> order = std::exchange(place.swizzle, {});
  const uint32_t count = order.empty() ? outer.count : order.size();
  const uint32_t stride = place.space == Place::BlockArray ? block_count(outer.element()) : outer.stride;
  const auto offset_of = [&](uint32_t i) { return (order.empty() ? i : order[i]) * stride; };
  place.type = &outer.element();
  index = index.to(ScalarType::Int);

  if (place.vertices && &outer == place.vertices->array) {
    const Number vertex = index.as(ScalarType::Uint),
                 last = Number{&graph_, place.vertices->count, ScalarType::Uint} - 1;
    place.variable_offset = graph_.add(Op::IntAdd, {place.variable_offset, min(vertex, last).value});
  } else if (const auto known = graph_.bits(index.value)) {
    const uint32_t position = std::min(*known, count - 1), offset = offset_of(position);
    if (place.space == Place::Block)
      place.chain.push_back(graph_.constant(order.empty() ? position : order[position]));
    if (place.space == Place::BlockArray) {
      for (Place::Choice& choice : place.choices) choice.offset += offset;
    } else {
      place.offset += offset;
    }
  } else if (place.space >= Place::Uniforms && place.space <= Place::Block) {
    if (place.array_size == 0)
      std::tie(place.array_first, place.array_size) = std::pair(place.offset, outer.size);
    Number position = index;
    for (uint32_t i = 0; i < order.size(); ++i) position = select(equal(index, i), order[i], position);
    if (place.space == Place::Block) place.chain.push_back(position.value);
    place.variable_offset = graph_.add(Op::IntAdd, {place.variable_offset, (position * stride).value});
  } else {
    std::vector<uint32_t> offsets;
    for (uint32_t i = 0; i < count; ++i) offsets.push_back(offset_of(i));
    branch_on(place, index, offsets);
  }
  if (place.space == Place::BlockArray && place.type->kind != Type::Array) place.space = Place::Block;
  return place;
}

std::vector<Leaf> Memory::leaves_of(const Place& place) {
  std::vector<Leaf> all = leaves(*place.type), chosen;
  flow_.charge(all.size() * place.choices.size() / 4);
  if (place.swizzle.empty()) return all;
  chosen.reserve(place.swizzle.size());
  for (const uint32_t component : place.swizzle) chosen.push_back(all[component % all.size()]);
  return chosen;
}

// Of the scalar that the computed layout puts `offset` bytes into the place.
Value Memory::block_address(const Place& place, uint32_t offset) {
  std::vector<Value> chain = place.chain;
  for (const uint32_t index : path_to(*place.type, offset)) chain.push_back(graph_.constant(index));
  const Value computed =
      graph_.add(Op::IntAdd, {place.variable_offset, graph_.constant(place.offset + offset)});
  return place.layout->address(graph_, flow_, chain, computed);
}

Value Memory::read(Op op, std::initializer_list<Value> operands, MemoryCall call) {
  const bool may_change = op == Op::BlockLoad ? call.block == MemoryCall::kSharedMemory ||
                                                    (has_stores_ && program_.blocks.at(call.block).is_storage)
                                              : has_stores_;
  const auto immediate = std::bit_cast<uint32_t>(call);
  return may_change ? graph_.add_ordered(op, operands, immediate) : graph_.add(op, operands, immediate);
}

Value Memory::write(Op op, std::initializer_list<Value> operands, MemoryCall call) {
  return code_.effects.emplace_back(graph_.add_ordered(op, operands, std::bit_cast<uint32_t>(call)));
}

Value Memory::storing_lanes() {
  if (stage_ != Stage::Fragment) return flow_.mask();
  const Value is_real = code_.system_value(InputKind::Coverage, ScalarType::Uint).to(ScalarType::Bool).value;
  return graph_.both(graph_.both(flow_.mask(), is_real), graph_.invert(flow_.discarded()));
}

// In a block or in shared memory: which, and the byte offset.
std::pair<MemoryCall, Value> Memory::find_word(const Place& place, const Place::Choice& choice,
                                               uint32_t offset, uint32_t word) {
  if (place.space == Place::Block) {
    return {{static_cast<uint16_t>(choice.offset)},
            graph_.add(Op::IntAdd, {block_address(place, offset), graph_.constant(4 * word)})};
  }
  const Number position =
      Number{&graph_, place.variable_offset, ScalarType::Uint} + (place.offset + offset + word);
  const Number bounded = min(position, place.array_first + place.array_size - 1);
  return {{MemoryCall::kSharedMemory},
          (code_.system_value(InputKind::SharedOffset, ScalarType::Uint) + bounded * 4).value};
}

// Among vertices: the word's name, and its vertex's column.
std::pair<Port, Value> Memory::find_port(const Place& place, const Place::Choice& choice, uint32_t offset,
                                         uint32_t word) {
  const std::vector<Component>& components = place.vertices->components;
  offset += place.offset + choice.offset;
  const Port& port = components[offset % components.size()].port;
  return {word == 0 ? port : high_word(port),
          graph_.add(Op::IntAdd, {place.variable_offset, graph_.constant(offset / components.size())})};
}

Value Memory::load_word(const Place& place, const Place::Choice& choice, uint32_t offset, uint32_t word) {
  if (place.vertices) {
    const auto [port, column] = find_port(place, choice, offset, word);
    return place.space == Place::Corners
               ? graph_.add(Op::LoadVertex, {column}, code_.input_index({.port = port}))
               : graph_.add_ordered(Op::LoadOutput, {column}, code_.output_index(port));
  }
  if (place.space == Place::Uniforms) {
    offset += place.offset + word;
    if (place.variable_offset == kZero) return graph_.add(Op::Uniform, {}, offset);
    return graph_.add(
        Op::UniformIndexed,
        {place.variable_offset, graph_.constant(place.array_first), graph_.constant(place.array_size)},
        offset);
  }
  const auto [call, address] = find_word(place, choice, offset, word);
  return read(Op::BlockLoad, {address}, call);
}

Value Memory::load_leaf(const Place& place, const Place::Choice& choice, const Leaf& leaf) {
  const uint32_t offset = place.offset + leaf.offset;
  if (place.space == Place::Slots) return flow_.get(offset + choice.offset);
  if (place.space == Place::Temporary) return (*place.temporary)[offset + choice.offset].value;
  if (leaf.type >= ScalarType::Sampler) {
    if (place.space != Place::Uniforms && place.space != Place::Counters)
      throw CompileError("a bindless texture");
    // A sampler's value is the address of the word that holds its unit. A counter's is its word and its
    // block.
    return graph_.pair(graph_.add(Op::IntAdd, {place.variable_offset, graph_.constant(offset)}),
                       graph_.constant(choice.offset));
  }
  const Value low = load_word(place, choice, leaf.offset, 0);
  if (leaf.type == ScalarType::Bool) return Number{&graph_, low, ScalarType::Uint}.to(ScalarType::Bool).value;
  if (!is_wide(leaf.type)) return low;
  return graph_.pair(low, load_word(place, choice, leaf.offset, 1));
}

Numbers Memory::load(const Place& place) {
  Numbers result;
  for (const Leaf& leaf : leaves_of(place)) {
    Value value = load_leaf(place, place.choices[0], leaf);
    for (const Place::Choice& choice : std::span(place.choices).subspan(1)) {
      value = graph_.select(choice.condition, load_leaf(place, choice, leaf), value);
    }
    result.push_back({&graph_, value, leaf.type});
  }
  return result;
}

void Memory::store_word(const Place& place, const Place::Choice& choice, uint32_t offset, uint32_t word,
                        Value value) {
  const Value mask = graph_.both(storing_lanes(), choice.condition);
  if (place.space == Place::PatchOutputs) {
    const auto [port, column] = find_port(place, choice, offset, word);
    code_.stores.push_back(
        graph_.add_ordered(Op::Store, {graph_.select(mask, column, kTrue), value}, code_.output_index(port)));
  } else {
    const auto [call, address] = find_word(place, choice, offset, word);
    write(Op::Write, {mask, address, value}, call);
  }
}

void Memory::store(const Place& place, const Numbers& values) {
  const bool is_memory = place.space == Place::Shared || place.space == Place::PatchOutputs ||
                         (place.space == Place::Block && program_.blocks[place.choices[0].offset].is_storage);
  if (place.space != Place::Slots && !is_memory) return;
  const std::vector<Leaf> targets = leaves_of(place);
  for (const Place::Choice& choice : place.choices) {
    for (size_t i = 0; i < std::min(targets.size(), values.size()); ++i) {
      const auto [offset, type] = targets[i];
      const Number value =
          type < ScalarType::Sampler && values[i].type < ScalarType::Sampler ? values[i].to(type) : values[i];
      if (is_memory) {
        store_word(place, choice, offset, 0,
                   graph_.low((type == ScalarType::Bool ? value.to(ScalarType::Uint) : value).value));
        if (is_wide(type)) store_word(place, choice, offset, 1, graph_.high(value.value));
        continue;
      }
      const uint32_t slot = place.offset + choice.offset + offset;
      flow_.set(slot, graph_.select(choice.condition, value.value, flow_.get(slot)));
    }
  }
}

Number Memory::atomic(const Place& place, AtomicFunction function, Number value, Number compared) {
  if (place.space != Place::Block && place.space != Place::Shared)
    throw CompileError("an atomic operation on a plain variable");
  if (is_wide(value.type)) throw CompileError("a 64-bit atomic operation");
  const uint32_t offset = leaves_of(place).at(0).offset;
  Value result = kZero;
  for (const Place::Choice& choice : place.choices) {
    const auto [call, address] = find_word(place, choice, offset, 0);
    const Value stored = write(
        Op::Atomic, {graph_.both(storing_lanes(), choice.condition), address, value.value, compared.value},
        {call.block, function, static_cast<uint8_t>(value.type)});
    result = graph_.select(choice.condition, stored, result);
  }
  return {&graph_, result, value.type};
}

Number Memory::array_length(const Place& place) {
  if (place.type->count != 0 || place.space != Place::Block)
    return literal(graph_, place.type->count, ScalarType::Int);
  Number bytes{&graph_, kZero, ScalarType::Int};
  for (const Place::Choice& choice : place.choices) {
    bytes.value =
        graph_.select(choice.condition,
                      graph_.add(Op::BlockSize, {},
                                 std::bit_cast<uint32_t>(MemoryCall{static_cast<uint16_t>(choice.offset)})),
                      bytes.value);
  }
  const Number start{&graph_, block_address(place, 0), ScalarType::Int};
  const Number second{&graph_, block_address(place, place.type->stride), ScalarType::Int};
  return max(bytes - start, 0) / (second - start);
}

}  // namespace glfathom::raster::shader
