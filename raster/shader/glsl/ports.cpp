#include "raster/shader/glsl/ports.h"

namespace glfathom::raster::shader {
namespace {

// The second source of blending, and variables of the patch, have locations of their own.
constexpr int kOtherLocations = 1 << 16;

class ComponentList {
 public:
  ComponentList(const Type& variable, const Type& part) {
    add(part, plain_name(variable.block_name.empty() ? variable.name : variable.block_name),
        qualified({}, *variable.qualifiers));
  }

  std::vector<Component> components;

 private:
  // `word_in_column` holds the first component's, until the components are made.
  Component qualified(Component inherited, const Qualifiers& qualifiers) {
    const LayoutQualifiers& layout = qualifiers.layout;
    is_other_ |= qualifiers.patch || layout.get("index", 0) != 0;
    if (layout.has("location"))
      location_ = layout.get("location") % kOtherLocations + (is_other_ ? kOtherLocations : 0);
    if (qualifiers.interpolation) inherited.interpolation = qualifiers.interpolation;
    inherited.centroid |= qualifiers.centroid;
    inherited.sample |= qualifiers.sample;
    inherited.word_in_column = layout.get("component", 0) % 4;
    return inherited;
  }

  void add(const Type& type, const std::string& name, const Component& inherited) {
    if (type.is_basic()) {
      add_basic(type, name, inherited);
    } else if (type.kind == Type::Array) {
      for (uint32_t i = 0; i < type.count; ++i)
        add(type.element(), name + "[" + std::to_string(i) + "]", inherited);
    } else {
      for (const Type& member : type.parts)
        add(member, member.name.starts_with("gl_") ? member.name : name + "." + member.name,
            qualified(inherited, *member.qualifiers));
    }
  }

  void add_basic(const Type& type, const std::string& name, Component component) {
    const ValueType& value = type.value;
    const uint32_t width = value.is_64_bit() ? 2 : 1, column_words = value.rows * width,
                   first = component.word_in_column;
    if (components.size() + type.size > 4096)
      throw CompileError("an input or output of over 4096 components");
    if (value.scalar != ScalarType::Float) component.interpolation = Interpolation::Flat;
    component.type = value.scalar;
    component.variable = &type;
    for (uint32_t column = 0; column < type.size / value.rows; ++column, ++column_) {
      for (uint32_t word = 0; word < column_words; word += width) {
        component.port = {name, column * column_words + word,
                          location_ < 0 ? -1 : location_ * 4 + static_cast<int>(first + word)};
        component.column = column_;
        component.word_in_column = first + word;
        components.push_back(component);
      }
      if (location_ >= 0) location_ += column_words > 4 ? 2 : 1;
    }
  }

  int location_ = -1;
  bool is_other_ = false;
  uint32_t column_ = 0;
};

}  // namespace

std::vector<Component> components_of(const Type& variable, const Type& part) {
  return ComponentList(variable, part).components;
}

Port high_word(Port port) {
  ++port.word;
  if (port.location_word >= 0) ++port.location_word;
  return port;
}

std::string plain_name(std::string name) {
  if (name.starts_with("gl_") && (name.ends_with("ARB") || name.ends_with("EXT") || name.ends_with("OES")))
    name.resize(name.size() - 3);
  return name;
}

void append_output(std::vector<NamedValue>& values, const Type& type, const Numbers& components) {
  const std::vector<Component> list = components_of(type, type);
  for (size_t i = 0; i < components.size(); ++i) {
    const auto [graph, value, scalar] = components[i];
    const Port& port = list[i].port;
    values.push_back({port, {graph, graph->low(value)}});
    if (is_wide(scalar)) values.push_back({high_word(port), {graph, graph->high(value)}});
  }
}

}  // namespace glfathom::raster::shader
