#include "raster/shader/glsl/linkage.h"

#include <algorithm>

namespace glfathom::raster::shader {
namespace {

void join_sizes(const std::vector<Variable*>& declarations) {
  uint32_t declared = 0, used = 0;
  for (const Variable* variable : declarations) {
    if (variable->type.is_array()) declared = std::max(declared, variable->type.sizes[0]);
    used = std::max(used, variable->least_size);
  }
  for (Variable* variable : declarations) {
    variable->least_size = used;
    if (variable->type.is_array() && variable->type.sizes[0] == 0) variable->type.sizes[0] = declared;
  }
}

}  // namespace

std::string global_key(const Variable& variable, Stage stage) {
  const Storage storage = variable.qualifiers.storage;
  const bool is_shared =
      (storage == Storage::Uniform && variable.subroutine_type == nullptr) || storage == Storage::Buffer;
  const bool is_block = variable.type.structure != nullptr && variable.type.structure->is_block;
  return std::string{static_cast<char>('a' + static_cast<int>(storage)),
                     is_shared ? '-' : static_cast<char>('0' + static_cast<int>(stage)),
                     is_block ? '{' : ' '} +
         variable.name;
}

void join_declarations(Units units) {
  std::map<std::string, std::vector<Variable*>> by_key;
  for (const auto& unit : units) {
    for (Variable* variable : unit->globals) {
      const std::string key = global_key(*variable, unit->stage);
      by_key[key].push_back(variable);
      const Structure* block = variable->type.structure;
      for (size_t i = 0; block != nullptr && block->is_block && i < block->members.size(); ++i)
        by_key[key + '.' + block->members[i]->name].push_back(block->members[i]);
    }
  }
  for (const auto& [key, declarations] : by_key) {
    join_sizes(declarations);
    Variable& first = *declarations[0];
    for (const Variable* other : std::span(declarations).subspan(1)) {
      first.qualifiers.layout.add(other->qualifiers.layout);
      if (!first.qualifiers.interpolation) first.qualifiers.interpolation = other->qualifiers.interpolation;
    }
    for (Variable* other : std::span(declarations).subspan(1)) other->qualifiers = first.qualifiers;
  }
}

LayoutQualifiers stage_layout(Units units, LayoutQualifiers Unit::*which) {
  LayoutQualifiers layout;
  for (const auto& unit : units) layout.add(*unit.*which);
  return layout;
}

}  // namespace glfathom::raster::shader
