#include "raster/shader/glsl/reflection.h"

#include <algorithm>
#include <functional>

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxStorageWords = size_t{1} << 20, kMaxNames = 100'000;

using Visitor = std::function<void(const std::string& name, const Type& type, uint32_t offset)>;

std::string subscript(const std::string& name, uint32_t i) { return name + "[" + std::to_string(i) + "]"; }
uint32_t array_size(const Type& type) { return type.kind == Type::Array ? type.count : 0; }

class Reflector {
 public:
  Reflector(std::span<const Unit> units, std::span<const KnownBlockMember> known, Program& program)
      : units_(units), known_(known), program_(program) {}

  SharedVariables run() {
    for (const Unit& unit : units_) {
      for (const glslang::TIntermSymbol* symbol : unit.globals) {
        if (!name_of(*symbol).starts_with("gl_")) declare(*symbol, unit.stage);
      }
    }
    return std::move(shared_);
  }

 private:
  void declare(const glslang::TIntermSymbol& symbol, Stage stage) {
    const glslang::TQualifier& qualifier = symbol.getQualifier();
    if (qualifier.isUniformOrBuffer()) {
      symbol.getBasicType() == glslang::EbtBlock ? declare_block(symbol) : declare_uniform(symbol);
    } else if (stage == Stage::Vertex && qualifier.isPipeInput()) {
      declare_interface(symbol, program_.attributes);
    } else if (stage == Stage::Fragment && qualifier.isPipeOutput()) {
      declare_interface(symbol, program_.outputs);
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

  static void declare_interface(const glslang::TIntermSymbol& symbol, std::vector<InterfaceVariable>& list) {
    const Type type = lay_out(symbol.getType(), name_of(symbol), Packing::Components);
    auto found = std::ranges::find(list, type.name, &InterfaceVariable::name);
    if (found == list.end()) {
      const uint32_t elements = type.size / (type.value.rows * type.value.columns);
      found = list.insert(found, {type.name, type.value, type.kind == Type::Array ? elements : 0});
    }
    found->location = std::max(found->location, type.location);
  }

  void declare_uniform(const glslang::TIntermSymbol& symbol) {
    const std::string name = name_of(symbol);
    const auto [entry, is_new] = shared_.uniforms.try_emplace(name);
    SharedVariable& variable = entry->second;
    if (is_new) {
      variable = {lay_out(fullest_declaration(symbol, units_).getType(), name, Packing::Words),
                  static_cast<uint32_t>(program_.initial_storage.size())};
      if (variable.first + variable.type.size > kMaxStorageWords)
        throw CompileError("over 4 MiB of uniforms");
      program_.initial_storage.resize(variable.first + variable.type.size);
      flatten(variable.type, name, variable.first,
              [this](const std::string& path, const Type& type, uint32_t at) {
                program_.uniforms.push_back({path, type.value, array_size(type), at});
              });
    }
    // Any one declaration may carry these.
    apply_qualifiers(symbol.getQualifier(), variable);
    initialize(symbol, variable);
  }

  void apply_qualifiers(const glslang::TQualifier& qualifier, const SharedVariable& variable) {
    int position = 0;
    auto uniform = std::ranges::lower_bound(program_.uniforms, variable.first, {}, &Uniform::offset);
    for (; uniform != program_.uniforms.end() && uniform->offset < variable.first + variable.type.size;
         ++uniform) {
      const int elements = static_cast<int>(std::max(uniform->array_size, 1U));
      if (qualifier.hasLocation()) uniform->location = qualifier.layoutLocation + position;
      if (qualifier.hasBinding()) {
        const bool is_counter = uniform->type.scalar == ScalarType::Atomic;
        uniform->binding = qualifier.layoutBinding + (is_counter ? 0 : position);
        for (int i = 0; i < elements && !is_counter; ++i) {
          program_.initial_storage[uniform->offset + i] = uniform->binding + i;
        }
      }
      position += elements;
    }
  }

  void initialize(const glslang::TIntermSymbol& symbol, const SharedVariable& variable) {
    if (symbol.getConstArray().empty()) return;
    Graph graph;
    uint32_t word = variable.first;
    for (Number number : constant_values(graph, symbol.getConstArray(), variable.type)) {
      if (number.type == ScalarType::Bool) number = number.to(ScalarType::Uint);
      program_.initial_storage[word++] = graph[graph.low(number.value)].immediate;
      if (is_wide(number.type)) program_.initial_storage[word++] = graph[graph.high(number.value)].immediate;
    }
  }

  void declare_block(const glslang::TIntermSymbol& symbol) {
    const glslang::TQualifier& qualifier = symbol.getQualifier();
    const bool is_storage = qualifier.storage == glslang::EvqBuffer;
    const std::string name = name_of(symbol);
    const auto [entry, is_new] =
        (is_storage ? shared_.storage_blocks : shared_.uniform_blocks).try_emplace(name);
    SharedVariable& variable = entry->second;
    if (is_new) {
      const Packing packing =
          qualifier.layoutPacking == glslang::ElpStd430 ? Packing::Std430 : Packing::Std140;
      variable = {lay_out(fullest_declaration(symbol, units_).getType(), name, packing),
                  static_cast<uint32_t>(program_.blocks.size())};
      const std::string prefix = glslang::IsAnonymous(symbol.getName()) ? "" : name;
      add_blocks(variable.type, {name, is_storage}, prefix);
      place_members(variable, prefix,
                    packing == Packing::Std430 || qualifier.layoutPacking == glslang::ElpStd140);
    }
    for (uint32_t i = variable.first; qualifier.hasBinding() && i < program_.blocks.size(); ++i) {
      const std::string& other = program_.blocks[i].name;
      if (other != name && !other.starts_with(name + "[")) break;
      program_.blocks[i].binding = qualifier.layoutBinding + i - variable.first;
    }
  }

  void place_members(SharedVariable& variable, const std::string& prefix, bool is_standard) {
    const std::span blocks = std::span(program_.blocks).subspan(variable.first);
    const Type* type = &variable.type;
    while (type->kind == Type::Array) type = &type->element();
    const BlockLayout& layout = variable.layout.emplace(*type, blocks[0], prefix, is_standard, known_);
    for (Block& block : blocks) {
      for (BlockMember& member : block.members) layout.correct(member);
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
    flatten(type, prefix, 0, [&block](const std::string& path, const Type& member, uint32_t offset) {
      const bool is_array = member.kind == Type::Array;
      const Type& value = is_array ? member.element() : member;
      const uint32_t matrix_stride =
          value.kind == Type::Matrix ? std::max(value.stride, value.element().stride) : 0;
      block.members.push_back({path, member.value, array_size(member), offset, is_array ? member.stride : 0,
                               matrix_stride, value.row_major});
    });
    program_.blocks.push_back(std::move(block));
  }

  std::span<const Unit> units_;
  std::span<const KnownBlockMember> known_;
  Program& program_;
  SharedVariables shared_;
  size_t names_ = 0;
};

}  // namespace

SharedVariables reflect(std::span<const Unit> units, std::span<const KnownBlockMember> known,
                        Program& program) {
  return Reflector(units, known, program).run();
}

}  // namespace glfathom::raster::shader
