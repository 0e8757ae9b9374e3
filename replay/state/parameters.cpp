#include "replay/state/parameters.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace glfathom::replay {

int64_t to_integer(double number) {
  constexpr double kLargest = 9.2e18;
  if (std::isnan(number)) return 0;
  return static_cast<int64_t>(std::clamp(number + std::copysign(0.5, number), -kLargest, kLargest));
}

std::span<const Parameter> Parameter::all() {
  static const std::vector<Parameter> parameters = [] {
    std::vector<Parameter> list;
    Place place{0, 0};
    for (const ParameterSpec& spec : parameter_table::kRows) {
      list.push_back(Parameter(place));
      ++place.row;
      place.slot += instance_count(spec.scope);
    }
    return list;
  }();
  return parameters;
}

std::optional<Parameter> Parameter::find(Scope scope, uint32_t name) {
  const auto key = [](Scope of, uint32_t value) { return uint64_t{value} << 8 | static_cast<uint8_t>(of); };
  static const auto by_name = [&] {
    std::unordered_map<uint64_t, Parameter> map;
    for (const Parameter parameter : all())
      map.emplace(key(parameter.spec().scope, parameter.spec().name), parameter);
    return map;
  }();
  const auto found = by_name.find(key(scope, name));
  return found == by_name.end() ? std::nullopt : std::optional(found->second);
}

Numbers Parameter::initial(int index) const {
  const ParameterSpec& row = spec();
  if (row.scope == Scope::Light && index == 0 && (row.name == GL_DIFFUSE || row.name == GL_SPECULAR))
    return {1, 1, 1, 1};
  Numbers numbers = row.initial;
  if (row.scope == Scope::TexGen && row.count == 4 && index % 4 < 2) numbers[index % 4] = 1;
  return numbers;
}

ContextParameters::ContextParameters() {
  for (const Parameter parameter : Parameter::all()) {
    for (int index = 0; index < instance_count(parameter.spec().scope); ++index) {
      values_.push_back({parameter.initial(index)});
    }
  }
}

uint32_t ContextParameters::as_enum(Parameter parameter, int index) const {
  return static_cast<uint32_t>(to_integer(number(parameter, index)));
}

std::vector<ContextParameters::Saved> ContextParameters::save(uint32_t groups) const {
  std::vector<Saved> saved;
  for (const Parameter parameter : Parameter::all()) {
    if ((parameter.spec().groups & groups) == 0) continue;
    for (int index = 0; index < instance_count(parameter.spec().scope); ++index) {
      saved.push_back({parameter, index, numbers(parameter, index)});
    }
  }
  return saved;
}

void ContextParameters::restore(std::span<const Saved> saved, CallNumber call) {
  for (const Saved& entry : saved) {
    if (numbers(entry.parameter, entry.index) != entry.numbers)
      set(entry.parameter, entry.index, {entry.numbers, call});
  }
}

Value TextureParameters::value(uint32_t name) const {
  for (const auto& [stored_name, stored] : values_) {
    if (stored_name == name) return stored;
  }
  return {Parameter::find(Scope::Texture, name).value().initial(0)};
}

uint32_t TextureParameters::as_enum(uint32_t name) const {
  return static_cast<uint32_t>(to_integer(number(name)));
}

void TextureParameters::set(uint32_t name, const Value& value) {
  std::erase_if(values_, [name](const auto& entry) { return entry.first == name; });
  values_.emplace_back(name, value);
}

}  // namespace glfathom::replay
