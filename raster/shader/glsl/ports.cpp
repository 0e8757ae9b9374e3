#include "raster/shader/glsl/ports.h"

#include <algorithm>
#include <map>
#include <string_view>

namespace glfathom::raster::shader {
namespace {

using enum ScalarType;

struct Component {
  Port port;  // of its low word
  ScalarType type;
  std::optional<Interpolation> interpolation;
  uint32_t column, word_in_column;
};

Port high_word(Port port) {
  ++port.word;
  if (port.location_word >= 0) ++port.location_word;
  return port;
}

// Extensions' names for built-ins end in the vendor's letters.
std::string plain_name(std::string name) {
  if (name.starts_with("gl_") && (name.ends_with("ARB") || name.ends_with("EXT")))
    name.resize(name.size() - 3);
  return name;
}

// Lists a variable's components with the names and locations by which stages are matched.
class ComponentList {
 public:
  ComponentList(const Type& variable, const Type& part) : location_(variable.location) {
    const std::string& name = variable.block_name.empty() ? variable.name : variable.block_name;
    add(part, plain_name(name), variable.interpolation, variable.component);
  }

  const std::vector<Component>& operator*() const { return components_; }

 private:
  void add(const Type& type, const std::string& name, std::optional<Interpolation> interpolation, int first) {
    if (type.is_basic()) {
      add_basic(type, name, interpolation, first);
    } else if (type.kind == Type::Array) {
      for (uint32_t i = 0; i < type.count; ++i) {
        add(type.element(), name + "[" + std::to_string(i) + "]", interpolation, first);
      }
    } else {
      for (const Type& member : type.parts) {
        if (member.location >= 0) location_ = member.location;
        add(member, member.name.starts_with("gl_") ? member.name : name + "." + member.name,
            member.interpolation ? member.interpolation : interpolation, member.component);
      }
    }
  }

  void add_basic(const Type& type, const std::string& name, std::optional<Interpolation> interpolation,
                 int first) {
    const ValueType& value = type.value;
    const uint32_t width = value.is_64_bit() ? 2 : 1, column_words = value.rows * width;
    if (value.scalar != Float) interpolation = Interpolation::Flat;
    if (components_.size() + type.size > 4096)
      throw CompileError("an input or output of over 4096 components");
    for (uint32_t column = 0; column < type.size / value.rows; ++column, ++column_) {
      for (uint32_t word = 0; word < column_words; word += width) {
        const int location_word = location_ < 0 ? -1 : location_ * 4 + first + static_cast<int>(word);
        components_.push_back({{name, column * column_words + word, location_word},
                               value.scalar,
                               interpolation,
                               column_,
                               word});
      }
      if (location_ >= 0) location_ += column_words > 4 ? 2 : 1;
    }
  }

  std::vector<Component> components_;
  int location_;
  uint32_t column_ = 0;
};

Number read_component(StageCode& code, Input input, ScalarType type) {
  Number number = code.input(input, type);
  if (is_wide(type)) {
    input.port = high_word(input.port);
    number.value = code.graph.pair(number.value, code.input(input).value);
  }
  return number;
}

Numbers read_varyings(StageCode& code, const Type& variable, const Type& part, uint32_t vertex) {
  Numbers result;
  const ComponentList components(variable, part);
  for (const Component& component : *components) {
    result.push_back(read_component(
        code, {.port = component.port, .vertex = vertex, .interpolation = component.interpolation},
        component.type));
  }
  return result;
}

Numbers read_attribute(StageCode& code, const Type& type, uint16_t index) {
  Numbers result;
  const ComponentList components(type, type);
  for (const Component& component : *components) {
    const bool wide = is_wide(component.type);
    const uint32_t word = component.word_in_column + type.component;
    const Input input{.kind = wide ? InputKind::WideAttribute : InputKind::Attribute,
                      .port = {.word = wide ? word : word % 4},
                      .attribute = {AttributeKind::Generic, index, static_cast<uint16_t>(component.column)}};
    result.push_back(read_component(code, input, component.type));
  }
  return result;
}

Numbers read_conventional_attribute(StageCode& code, std::string_view name) {
  if (name == "gl_Vertex") return code.attribute(AttributeKind::Position);
  if (name == "gl_Normal") return first(code.attribute(AttributeKind::Normal), 3);
  if (name == "gl_Color") return code.attribute(AttributeKind::Color);
  if (name == "gl_SecondaryColor") return code.attribute(AttributeKind::SecondaryColor);
  if (name == "gl_FogCoord") return first(code.attribute(AttributeKind::FogCoord), 1);
  if (name.starts_with("gl_MultiTexCoord")) return code.attribute(AttributeKind::TexCoord, name.back() - '0');
  return {};
}

Numbers read_fragment_coordinate(StageCode& code, InputConventions convention) {
  Numbers result;
  for (uint32_t word = 0; word < 4; ++word)
    result.push_back(code.system_value(InputKind::FragCoord, Float, word));
  if (convention.origin_upper_left) {
    result[1] = code.system_value(InputKind::TargetHeight, Int).to(Float) - result[1];
  }
  for (int i = 0; i < 2 && convention.pixel_center_integer; ++i) result[i] = result[i] - 0.5;
  return result;
}

Numbers read_system_value(StageCode& code, const std::string& name, InputConventions convention) {
  static const std::map<std::string_view, InputKind> kIntegers{
      {"gl_VertexID", InputKind::VertexId},
      {"gl_InstanceID", InputKind::InstanceId},
      {"gl_BaseVertex", InputKind::BaseVertex},
      {"gl_BaseInstance", InputKind::BaseInstance},
      {"gl_DrawID", InputKind::DrawId},
      {"gl_PrimitiveID", InputKind::PrimitiveId},
      {"gl_PrimitiveIDIn", InputKind::PrimitiveId},
      {"gl_InvocationID", InputKind::InvocationId},
      {"gl_SampleID", InputKind::SampleId},
      {"gl_NumSamples", InputKind::SampleCount},
      {"gl_Layer", InputKind::Layer},
  };
  if (const auto found = kIntegers.find(name); found != kIntegers.end()) {
    return {code.system_value(found->second, Int)};
  }
  if (name == "gl_FragCoord") return read_fragment_coordinate(code, convention);
  if (name == "gl_FrontFacing") return {code.system_value(InputKind::FrontFacing, Bool)};
  if (name == "gl_ViewportIndex") return {literal(code.graph, 0, Int)};
  if (name == "gl_PointCoord") {
    return {code.system_value(InputKind::PointCoord, Float, 0),
            code.system_value(InputKind::PointCoord, Float, 1)};
  }
  if (name != "gl_SamplePosition") return {};
  Numbers position = first(read_fragment_coordinate(code, {}), 2);
  for (Number& coordinate : position) coordinate = coordinate - floor(coordinate);
  return position;
}

bool is_built_in_varying(std::string_view name) {
  return name == "gl_Color" || name == "gl_SecondaryColor" || name == "gl_TexCoord" ||
         name == "gl_FogFragCoord" || name == "gl_ClipDistance" || name == "gl_CullDistance" ||
         name == "gl_in";
}

}  // namespace

Numbers read_input(StageCode& code, Stage stage, const Type& type, uint16_t attribute,
                   InputConventions convention) {
  const std::string name = plain_name(type.name);
  if (type.per_sample || name == "gl_SampleID" || name == "gl_SamplePosition") code.runs_per_sample = true;
  code.has_centroid_input |= type.centroid;
  const bool built_in = name.starts_with("gl_");
  if (built_in && (stage == Stage::Vertex || !is_built_in_varying(name))) {
    const Numbers value = read_system_value(code, name, convention);
    return value.empty() ? read_conventional_attribute(code, name) : value;
  }
  if (stage == Stage::Vertex) return read_attribute(code, type, attribute);
  if (stage == Stage::Fragment) {
    Type qualified = type;
    if (name == "gl_Color" ? convention.smooth_color
                           : name == "gl_SecondaryColor" && convention.smooth_secondary_color) {
      qualified.interpolation = Interpolation::Smooth;
    }
    return read_varyings(code, qualified, qualified, 0);
  }
  Numbers result;
  for (uint32_t vertex = 0; stage == Stage::Geometry && type.kind == Type::Array && vertex < type.count;
       ++vertex) {
    const Numbers one = read_varyings(code, type, type.element(), vertex);
    result.insert(result.end(), one.begin(), one.end());
  }
  return result;
}

void append_output(std::vector<NamedValue>& values, const Type& type, const Numbers& components) {
  const ComponentList list(type, type);
  for (size_t i = 0; i < components.size(); ++i) {
    const auto [graph, value, scalar] = components[i];
    const Port& port = (*list)[i].port;
    values.push_back({port, {graph, graph->low(value)}});
    if (is_wide(scalar)) values.push_back({high_word(port), {graph, graph->high(value)}});
  }
}

}  // namespace glfathom::raster::shader
