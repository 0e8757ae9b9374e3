#include "raster/shader/glsl/reflection.h"

#include <algorithm>
#include <functional>

#include "raster/shader/fixed_function.h"
#include "raster/shader/syntax/folding.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxStorageWords = size_t{1} << 20, kMaxNames = 100'000, kMaxBlocks = 4096;

using Visitor = std::function<void(const std::string& name, const Type& type, uint32_t offset)>;

std::string subscript(const std::string& name, uint32_t i) { return name + "[" + std::to_string(i) + "]"; }
uint32_t array_size(const Type& type) { return type.kind == Type::Array ? type.count : 0; }

class Reflector {
 public:
  Reflector(Units units, std::span<const KnownBlockMember> known, Program& program)
      : units_(units), known_(known), program_(program) {}

  SharedVariables run() {
    for (const auto& unit : units_) {
      for (const Function& function : unit->functions) declare_subroutine(function, unit->stage);
    }
    for (const auto& unit : units_) {
      for (const Variable* variable : unit->globals) {
        if (!variable->name.starts_with("gl_")) declare(*variable, *unit);
      }
    }
    return std::move(shared_);
  }

 private:
  void declare(const Variable& variable, const Unit& unit) {
    const Storage storage = variable.qualifiers.storage;
    if (storage == Storage::Uniform || storage == Storage::Buffer) {
      const auto [entry, is_new] = shared_.try_emplace(global_key(variable, unit.stage));
      const bool is_block = variable.type.structure != nullptr && variable.type.structure->is_block;
      if (is_new)
        is_block ? declare_block(variable, entry->second) : declare_uniform(variable, unit, entry->second);
      is_block ? note_writes(variable, entry->second) : initialize(variable, entry->second);
    } else if (unit.stage == Stage::Vertex && storage == Storage::In) {
      declare_interface(variable, program_.attributes);
    } else if (unit.stage == Stage::Fragment && (storage == Storage::Out || storage == Storage::InOut)) {
      declare_interface(variable, program_.outputs);
    }
  }

  // Visits each variable that GL's queries would list.
  void flatten(const Type& type, const std::string& name, uint32_t offset, const Visitor& visit) {
    if (++names_ > kMaxNames) throw CompileError("a program with over 100000 uniforms");
    if (type.is_basic()) {
      visit(name, type, offset);
    } else if (type.kind == Type::Array) {
      for (uint32_t i = 0; i < std::max(type.count, 1U); ++i) {
        flatten(type.element(), subscript(name, i), offset + i * type.stride, visit);
      }
    } else {
      for (const Type& member : type.parts) {
        flatten(member, name.empty() ? member.name : name + "." + member.name, offset + member.offset, visit);
      }
    }
  }

  static void declare_interface(const Variable& variable, std::vector<InterfaceVariable>& list) {
    if (std::ranges::find(list, variable.name, &InterfaceVariable::name) != list.end()) return;
    const Type type = lay_out(variable, Packing::Components);
    const LayoutQualifiers& layout = variable.qualifiers.layout;

    const uint32_t elements = type.size / (type.value.rows * type.value.columns);
    list.push_back({type.name, type.value, type.kind == Type::Array ? elements : 0,
                    layout.get("index", 0) != 0 ? kSecondSource : layout.get("location")});
  }

  void declare_subroutine(const Function& function, Stage stage) {
    const Qualifiers& qualifiers = function.result.qualifiers;
    if (!qualifiers.subroutine_types.empty() && function.body != nullptr)
      program_.subroutines.push_back({stage, std::string(function.name), qualifiers.layout.get("index")});
  }

  // GL starts it at any function that fits.
  void declare_subroutine_uniform(const Variable& variable, const Unit& unit, const SharedVariable& shared) {
    const uint32_t size = variable.type.is_array() ? shared.type.size : 0;
    program_.subroutine_uniforms.push_back(
        {unit.stage, variable.name, size, shared.first, variable.qualifiers.layout.get("location")});
    const auto first = std::ranges::find_if(unit.functions, [&](const Function& function) {
      return implements(function, *variable.subroutine_type);
    });
    const auto position = std::ranges::find_if(program_.subroutines, [&](const Subroutine& subroutine) {
      return first != unit.functions.end() && subroutine.stage == unit.stage &&
             subroutine.name == first->name;
    });
    std::fill_n(program_.initial_storage.begin() + shared.first, shared.type.size,
                position - program_.subroutines.begin());
  }

  void declare_uniform(const Variable& variable, const Unit& unit, SharedVariable& shared) {
    shared = {lay_out(variable, Packing::Words), static_cast<uint32_t>(program_.initial_storage.size())};
    if (shared.first + shared.type.size > kMaxStorageWords) throw CompileError("over 4 MiB of uniforms");
    program_.initial_storage.resize(shared.first + shared.type.size);
    if (variable.subroutine_type != nullptr) return declare_subroutine_uniform(variable, unit, shared);
    const int location = variable.qualifiers.layout.get("location"),
              binding = variable.qualifiers.layout.get("binding");
    const bool is_counter = variable.type.value.scalar == ScalarType::Atomic;
    int position = 0;
    flatten(shared.type, variable.name, shared.first,
            [&](const std::string& path, const Type& type, uint32_t at) {
              const int elements = static_cast<int>(std::max(array_size(type), 1U));
              const Uniform& uniform = program_.uniforms.emplace_back(
                  Uniform{path, type.value, array_size(type), at, location < 0 ? -1 : location + position,
                          binding < 0 || is_counter ? binding : binding + position});
              for (int i = 0; i < elements && binding >= 0 && !is_counter; ++i)
                program_.initial_storage[at + i] = uniform.binding + i;
              position += elements;
            });
    if (is_counter) place_counter(variable, shared);
  }

  void place_counter(const Variable& variable, SharedVariable& shared) {
    const auto binding = static_cast<uint32_t>(variable.qualifiers.layout.get("binding", 0));
    auto block = std::ranges::find_if(
        program_.blocks, [&](const Block& other) { return other.is_counters && other.binding == binding; });
    if (block == program_.blocks.end()) {
      block = program_.blocks.insert(
          block, {"atomic counters " + std::to_string(binding), true, true, true, binding});
    }
    shared.counter_block = block - program_.blocks.begin();
    shared.counter_word = variable.qualifiers.layout.get("offset", 0) / 4;
  }

  // Any one declaration may have the initializer.
  void initialize(const Variable& variable, const SharedVariable& shared) {
    if (variable.constant.empty()) return;
    Graph graph;
    uint32_t word = shared.first;
    const auto put = [&](Value value) {
      if (word < shared.first + shared.type.size) program_.initial_storage[word++] = graph[value].immediate;
    };
    for (Number number : constant_values(graph, variable)) {
      if (number.type == ScalarType::Bool) number = number.to(ScalarType::Uint);
      put(graph.low(number.value));
      if (is_wide(number.type)) put(graph.high(number.value));
    }
  }

  void declare_block(const Variable& variable, SharedVariable& shared) {
    const LayoutQualifiers& layout = variable.qualifiers.layout;
    shared = {lay_out(variable, layout.has("std430") ? Packing::Std430 : Packing::Std140),
              static_cast<uint32_t>(program_.blocks.size())};
    const std::string prefix = variable.is_anonymous ? "" : variable.name;
    add_blocks(shared.type, {variable.name, variable.qualifiers.storage == Storage::Buffer}, prefix);
    place_members(shared, prefix, layout.has("std430") || layout.has("std140"));
    for (uint32_t i = shared.first; layout.has("binding") && i < program_.blocks.size(); ++i)
      program_.blocks[i].binding = layout.get("binding") + i - shared.first;
  }

  void note_writes(const Variable& variable, const SharedVariable& shared) {
    for (Block& block : std::span(program_.blocks).subspan(shared.first)) {
      if (block.name != variable.name && !block.name.starts_with(variable.name + "[")) break;
      block.is_written |= block.is_storage && variable.is_written;
    }
  }

  // No part of the member lies past this.
  static uint32_t reach_of(const BlockMember& member) {
    constexpr uint32_t kLongestVector = 32;
    return member.offset + member.array_size * member.array_stride + 3 * member.matrix_stride +
           kLongestVector;
  }

  void place_members(SharedVariable& variable, const std::string& prefix, bool is_standard) {
    const std::span blocks = std::span(program_.blocks).subspan(variable.first);
    const Type* type = &variable.type;
    while (type->kind == Type::Array) type = &type->element();
    const BlockLayout& layout = variable.layout.emplace(*type, blocks[0], prefix, is_standard, known_);
    for (Block& block : blocks) {
      for (BlockMember& member : block.members) {
        const uint32_t computed_reach = reach_of(member);
        layout.correct(member);
        if (reach_of(member) > computed_reach) block.size = std::max(block.size, reach_of(member));
      }
    }
  }

  void add_blocks(const Type& type, Block block, const std::string& prefix) {
    if (type.kind == Type::Array) {
      for (uint32_t i = 0; i < type.count; ++i) {
        add_blocks(type.element(), {subscript(block.name, i), block.is_storage}, prefix);
      }
      return;
    }
    block.size = type.size;
    if (const Type* tail = type.parts.empty() ? nullptr : &type.parts.back();
        tail != nullptr && tail->kind == Type::Array && tail->count == 0 && !tail->is_basic())
      std::tie(block.tail_offset, block.tail_stride) = std::pair(tail->offset, tail->stride);
    flatten(type, prefix, 0, [&block](const std::string& path, const Type& member, uint32_t offset) {
      const bool is_array = member.kind == Type::Array;
      const Type& value = is_array ? member.element() : member;
      const uint32_t matrix_stride =
          value.kind == Type::Matrix ? std::max(value.stride, value.element().stride) : 0;
      block.members.push_back({path, member.value, array_size(member), offset, is_array ? member.stride : 0,
                               matrix_stride, value.row_major});
    });
    if (program_.blocks.size() >= kMaxBlocks) throw CompileError("a program with over 4096 blocks");
    program_.blocks.push_back(std::move(block));
  }

  Units units_;
  std::span<const KnownBlockMember> known_;
  Program& program_;
  SharedVariables shared_;
  size_t names_ = 0;
};

}  // namespace

bool implements(const Function& function, const Function& type) {
  const auto& types = function.result.qualifiers.subroutine_types;
  return function.body != nullptr && std::ranges::find(types, type.name) != types.end() &&
         function.signature.substr(function.name.size()) == type.signature.substr(type.name.size());
}

SharedVariables reflect(Units units, std::span<const KnownBlockMember> known, Program& program) {
  return Reflector(units, known, program).run();
}

}  // namespace glfathom::raster::shader
