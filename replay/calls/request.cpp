#include "replay/calls/request.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/registry/enums.h"

namespace glfathom::replay {
namespace {

using format::ValueType;

double normalized(double number, ValueType type) {
  const auto range = static_cast<double>(~0U >> (32 - 8 * std::min<size_t>(format::size_of(type), 4)));
  switch (type) {
    case ValueType::Uint8:
    case ValueType::Uint16:
    case ValueType::Uint32: return number / range;
    case ValueType::Int8:
    case ValueType::Int16:
    case ValueType::Int32: return (2 * number + 1) / range;
    default: return number;
  }
}

bool comes_from_extension(uint32_t value) {
  const std::string name = format::enum_name(value);
  const std::string_view vendor = std::string_view(name).substr(name.rfind('_') + 1);
  for (const std::string_view known :
       {"ARB", "EXT", "KHR",  "OES",   "NV",  "NVX",  "AMD",  "ATI", "APPLE", "INTEL", "MESA", "MESAX", "IBM",
        "IMG", "ARM", "QCOM", "ANGLE", "SGI", "SGIS", "SGIX", "SUN", "HP",    "OVR",   "3DFX", "S3TC"}) {
    if (vendor == known) return true;
  }
  return false;
}

}  // namespace

Numbers Request::numbers(size_t first, bool normalize, int most, Numbers fill) const {
  const ValueType type = function->values[first].type;
  size_t count = 0;
  if (function->values[first].is_pointer) {
    const format::Bytes bytes = data(first);
    count = std::min<size_t>(most, bytes.size() / format::size_of(type));
    for (size_t i = 0; i < count; ++i)
      fill[i] = format::word_to_number(format::element_word(bytes, type, i), type);
  } else {
    count = std::min<size_t>(most, function->parameter_count() - first);
    for (size_t i = 0; i < count; ++i) fill[i] = as_number(first + i);
  }
  for (size_t i = 0; normalize && i < count; ++i) fill[i] = normalized(fill[i], type);
  return fill;
}

Refusal invalid_enum(std::string reason) { return {GL_INVALID_ENUM, std::move(reason)}; }
Refusal invalid_value(std::string reason) { return {GL_INVALID_VALUE, std::move(reason)}; }
Refusal invalid_operation(std::string reason) { return {GL_INVALID_OPERATION, std::move(reason)}; }

std::string name_of(uint32_t value) { return format::enum_name(value); }

bool is_one_of(uint32_t value, std::initializer_list<uint32_t> values) {
  return std::ranges::find(values, value) != values.end();
}

Refusal not_a(uint32_t value, std::string_view what) {
  return invalid_enum(fmt::format("{} is not {}", name_of(value), what));
}

Refusal not_a_known(uint32_t value, std::string_view what) {
  Refusal refusal = not_a(value, what);
  if (comes_from_extension(value)) refusal.error = Refusal::kUnknown;
  return refusal;
}

Refusal require_one_of(uint32_t value, std::initializer_list<uint32_t> allowed, std::string_view what) {
  if (is_one_of(value, allowed)) return {};
  Refusal refusal = not_a_known(value, what);
  constexpr size_t kMostListed = 8;
  for (size_t i = 0; allowed.size() <= kMostListed && i < allowed.size(); ++i) {
    refusal.reason += i == 0 ? "; use " : i + 1 == allowed.size() ? " or " : ", ";
    refusal.reason += allowed.begin()[i] == 0 ? "GL_ZERO" : name_of(allowed.begin()[i]);
  }
  return refusal;
}

Refusal require_not_negative(int64_t value, std::string_view what) {
  return value >= 0 ? Refusal{}
                    : invalid_value(fmt::format("{} is {}, and must not be negative", what, value));
}

Refusal require_below(uint64_t value, int64_t limit, std::string_view what) {
  if (limit > 0 && value < static_cast<uint64_t>(limit)) return {};
  return invalid_value(
      fmt::format("{} is {}, and must be from 0 to {}", what, static_cast<int64_t>(value), limit - 1));
}

Refusal no_such(std::string_view kind, uint32_t name, uint32_t error) {
  return {error, fmt::format("there is no {} {}", kind, name)};
}

}  // namespace glfathom::replay
