#include "raster/shader/glsl/operations.h"

#include <algorithm>
#include <unordered_map>

#include "raster/shader/ir/precision.h"

namespace glfathom::raster::shader {
namespace {

size_t parameter_count(const BuiltIn& built_in) {
  return std::ranges::count_if(built_in.signature.substr(built_in.signature.find(':')),
                               [](char c) { return c >= 'A'; });
}

// The arguments of an array's or a struct's constructor have their types already.
Numbers construct(const Call& call, bool is_numeric) {
  Numbers given;
  for (const Numbers& argument : call.arguments) given.insert(given.end(), argument.begin(), argument.end());
  if (!is_numeric || given.empty()) return given;
  const ValueType &shape = call.result, &source = call.first_argument;
  const bool is_matrix = shape.columns > 1;
  Numbers result;
  for (size_t i = 0; i < size_t{shape.rows} * shape.columns; ++i) {
    const size_t row = i % shape.rows, column = i / shape.rows;
    Number component = given[std::min(i, given.size() - 1)];
    if (is_matrix && given.size() == 1 && row != column) component = component.like(0);
    if (is_matrix && source.columns > 1 && call.arguments.size() == 1) {
      component = row < source.rows && column < source.columns ? given[column * source.rows + row]
                                                               : component.like(row == column ? 1 : 0);
    }
    result.push_back(component.to(shape.scalar));
  }
  return result;
}

Numbers run_code(const BuiltIn::Code& code, Call call) {
  size_t width = 0;
  for (const Numbers& argument : call.arguments) width = std::max(width, argument.size());
  for (Numbers& argument : call.arguments) {
    if (argument.empty()) return {};
    if (argument.size() == 1) argument.resize(width, argument[0]);
  }
  if (const auto* whole = std::get_if<Numbers (*)(const Call&)>(&code)) return (*whole)(call);
  Numbers result;
  for (size_t i = 0; i < width; ++i) {
    const auto at = [&](size_t which) { return call.arguments[which].at(i); };
    result.push_back(code.index() == 1   ? std::get<1>(code)(at(0))
                     : code.index() == 2 ? std::get<2>(code)(at(0), at(1))
                                         : std::get<3>(code)(at(0), at(1), at(2)));
  }
  return result;
}

}  // namespace

const BuiltIn* find_built_in(std::string_view name, size_t arguments) {
  static const auto table = [] {
    std::unordered_multimap<std::string_view, const BuiltIn*> by_name;
    for (const auto part :
         {arithmetic_built_ins(), vector_built_ins(), bit_built_ins(), special_built_ins()}) {
      for (const BuiltIn& built_in : part) by_name.emplace(built_in.name, &built_in);
    }
    return by_name;
  }();
  for (auto [entry, end] = table.equal_range(name); entry != end; ++entry) {
    if (entry->second->role == BuiltIn::Image || parameter_count(*entry->second) == arguments)
      return entry->second;
  }
  return nullptr;
}

Numbers apply_operation(const Expression& expression, std::vector<Numbers> arguments) {
  Call call{std::move(arguments), expression.operands[0]->type.value, expression.type.value};
  if (expression.kind == Expression::Construct) return construct(call, expression.type.is_numeric());
  const BuiltIn& built_in = *expression.built_in;
  const bool is_half = expression.precision == Precision::Half && !expression.is_constant;
  if (is_half && built_in.role == BuiltIn::Comparison) {
    for (Numbers& argument : call.arguments) argument = rounded_to_half(argument);
  }
  Numbers result = run_code(built_in.code, std::move(call));
  return is_half && built_in.role == BuiltIn::Arithmetic ? with_unknown_precision(std::move(result)) : result;
}

}  // namespace glfathom::raster::shader
