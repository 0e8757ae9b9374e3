#include "raster/shader/syntax/tree.h"

#include <algorithm>

#include "raster/shader/ir/graph.h"

namespace glfathom::raster::shader {
namespace {

size_t count_components(const SourceType& type, size_t& budget) {
  constexpr size_t kMaxComponents = 65536;
  size_t count = type.is_void || type.structure != nullptr ? 0 : size_t{type.value.rows} * type.value.columns;
  if (budget-- == 0) throw CompileError("too intricate a type");
  for (size_t i = 0; type.structure != nullptr && i < type.structure->members.size(); ++i)
    count += count_components(type.structure->members[i]->type, budget);
  for (const uint32_t size : type.sizes) count = std::min(count * size, kMaxComponents + 1);
  if (count > kMaxComponents) throw CompileError("a value of more than 65536 components");
  return count;
}

}  // namespace

int LayoutQualifiers::get(std::string_view name, int otherwise) const {
  const auto found = values_.find(name);
  return found == values_.end() ? otherwise : found->second;
}

void LayoutQualifiers::set(std::string_view name, int value) {
  static const std::vector<std::string> kRivals[] = {{"row_major", "column_major"},
                                                     {"shared", "packed", "std140", "std430"}};
  for (const std::vector<std::string>& rivals : kRivals) {
    if (std::ranges::find(rivals, name) == rivals.end()) continue;
    for (const std::string& rival : rivals) values_.erase(rival);
  }
  values_[std::string(name)] = value;
}

void LayoutQualifiers::add(const LayoutQualifiers& later) {
  for (const auto& [name, value] : later.values_) set(name, value);
}

std::string type_name(const SourceType& type) {
  const ValueType& value = type.value;
  std::string name;
  if (type.structure != nullptr) {
    name = type.structure->name;
  } else {
    for (const int field :
         {static_cast<int>(value.scalar), int{value.rows}, int{value.columns}, static_cast<int>(value.target),
          value.shadow ? 1 : 0, static_cast<int>(value.sampled)})
      name += static_cast<char>('0' + field);
  }
  for (const uint32_t size : type.sizes) name.append("[").append(std::to_string(size));
  return name;
}

size_t component_count(const SourceType& type) {
  size_t budget = 10'000;
  return count_components(type, budget);
}

SourceType element_type(SourceType type) {
  if (type.is_array()) {
    type.sizes.erase(type.sizes.begin());
  } else {
    (type.value.columns > 1 ? type.value.columns : type.value.rows) = 1;
  }
  return type;
}

uint32_t component_named(char letter) {
  const size_t position = std::string_view("xyzwrgbastpq").find(letter);
  return position == std::string_view::npos ? 4 : position % 4;
}

uint32_t first_line(const Expression& expression) {
  uint32_t line = expression.line;
  for (const Expression* part = &expression; !part->operands.empty();) {
    part = part->operands[0];
    line = std::min(line, part->line);
  }
  return line;
}

Variable* root_variable(const Expression& expression) {
  const Expression* part = &expression;
  while (part->kind >= Expression::Member && part->kind <= Expression::Index) part = part->operands[0];
  return part->kind == Expression::Name ? part->variable : nullptr;
}

uint32_t input_vertices(const LayoutQualifiers& input_layout) {
  constexpr std::pair<std::string_view, uint32_t> kPrimitives[] = {
      {"points", 1}, {"lines", 2}, {"triangles", 3}, {"lines_adjacency", 4}, {"triangles_adjacency", 6}};
  for (const auto& [name, count] : kPrimitives) {
    if (input_layout.has(name)) return count;
  }
  return 0;
}

}  // namespace glfathom::raster::shader
