#include "raster/shader/glsl/inputs.h"

#include <map>

#include "raster/buffers.h"
#include "raster/shader/glsl/operations.h"

namespace glfathom::raster::shader {
namespace {

using enum ScalarType;

Number read_component(StageCode& code, Input input, ScalarType type) {
  Number number = code.input(input, type);
  if (is_wide(type)) {
    input.port = high_word(input.port);
    number.value = code.graph.pair(number.value, code.input(input).value);
  }
  return number;
}

Numbers read_words(StageCode& code, InputKind kind, ScalarType type, uint32_t count, uint32_t first = 0) {
  Numbers result;
  for (uint32_t word = 0; word < count; ++word) result.push_back(code.system_value(kind, type, first + word));
  return result;
}

Numbers read_conventional_attribute(StageCode& code, std::string_view name) {
  if (name == "gl_Vertex") return code.attribute(AttributeKind::Position);
  if (name == "gl_Normal") return first(code.attribute(AttributeKind::Normal), 3);
  if (name == "gl_Color") return code.attribute(AttributeKind::Color);
  if (name == "gl_SecondaryColor") return code.attribute(AttributeKind::SecondaryColor);
  if (name == "gl_FogCoord") return first(code.attribute(AttributeKind::FogCoord), 1);
  if (name.starts_with("gl_MultiTexCoord"))
    return code.attribute(AttributeKind::TexCoord, (name.back() - '0') & 7);
  return {};
}

// Where in its pixel the fragment is shaded.
Numbers position_in_pixel(StageCode& code) {
  Numbers position = read_words(code, InputKind::FragCoord, Float, 2);
  for (Number& coordinate : position) coordinate = coordinate - floor(coordinate);
  return position;
}

Numbers read_fragment_input(StageCode& code, const std::string& name, const LayoutQualifiers& layout) {
  code.runs_per_sample |= name == "gl_SampleID" || name == "gl_SamplePosition";
  if (name == "gl_FrontFacing") return {code.system_value(InputKind::FrontFacing, Bool)};
  if (name == "gl_HelperInvocation") return {equal(code.system_value(InputKind::Coverage, Int), 0)};
  if (name == "gl_PointCoord") return read_words(code, InputKind::PointCoord, Float, 2);
  if (name == "gl_SamplePosition") return position_in_pixel(code);
  if (name != "gl_FragCoord") return {};
  Numbers result = read_words(code, InputKind::FragCoord, Float, 4);
  if (layout.has("origin_upper_left"))
    result[1] = code.system_value(InputKind::TargetHeight, Int).to(Float) - result[1];
  for (int i = 0; i < 2 && layout.has("pixel_center_integer"); ++i) result[i] = result[i] - 0.5;
  return result;
}

Numbers read_compute_input(StageCode& code, const std::string& name,
                           const std::array<uint32_t, 3>& group_size) {
  Numbers size = read_words(code, InputKind::GroupSize, Uint, 3),
          local = read_words(code, InputKind::LocalId, Uint, 3);
  for (size_t axis = 0; axis < 3 && group_size[0] != 0; ++axis)
    size[axis] = size[axis].like(group_size[axis]);
  Numbers group = read_words(code, InputKind::GroupId, Uint, 3);
  if (name == "gl_NumWorkGroups") return read_words(code, InputKind::GroupCount, Uint, 3);
  if (name == "gl_LocalGroupSize") return size;
  if (name == "gl_LocalInvocationID") return local;
  if (name == "gl_WorkGroupID") return group;
  if (name == "gl_LocalInvocationIndex") return {(local[2] * size[1] + local[1]) * size[0] + local[0]};
  if (name != "gl_GlobalInvocationID") return {};
  for (size_t axis = 0; axis < 3; ++axis) group[axis] = group[axis] * size[axis] + local[axis];
  return group;
}

// A varying times 1/w is linear across the window, so its derivatives carry it to any other place exactly.
Number moved(StageCode& code, Number value, const Component& component, const PixelOffset& offset) {
  if (component.interpolation == Interpolation::Flat) return value;
  const Numbers here = position_in_pixel(code);
  const Number across = offset[0] - (here[0] - 0.5), up = offset[1] - (here[1] - 0.5);
  const auto there = [&](Number linear) {
    return linear + derivative(linear, 0) * across + derivative(linear, kAlongY) * up;
  };
  const Number inverse_w = code.system_value(InputKind::FragCoord, Float, 3);
  const Number result = component.interpolation == Interpolation::NoPerspective
                            ? there(value)
                            : there(value * inverse_w) / there(inverse_w);
  return select(equal(across, 0) & equal(up, 0), value, result);
}

}  // namespace

Numbers read_built_in_input(StageCode& code, Stage stage, const Type& type,
                            const std::array<uint32_t, 3>& group_size) {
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
      {"gl_SampleMaskIn", InputKind::Coverage},
      {"gl_PatchVerticesIn", InputKind::PatchVertices}};
  const std::string name = plain_name(type.name);
  if (!name.starts_with("gl_")) return {};
  if (const auto found = kIntegers.find(name); found != kIntegers.end()) {
    const bool is_in_stage = stage == Stage::Fragment || found->second < InputKind::Coverage;
    return {is_in_stage ? code.system_value(found->second, Int) : literal(code.graph, 0, Int)};
  }
  if (stage == Stage::Vertex) return read_conventional_attribute(code, name);
  if (stage == Stage::Fragment) return read_fragment_input(code, name, type.qualifiers->layout);
  if (stage == Stage::Compute) return read_compute_input(code, name, group_size);
  if (stage != Stage::TessEvaluation) return {};
  if (name == "gl_TessCoord") return read_words(code, InputKind::TessCoord, Float, 3);
  if (name == "gl_TessLevelOuter") return read_words(code, InputKind::TessLevel, Float, 4);
  return name == "gl_TessLevelInner" ? read_words(code, InputKind::TessLevel, Float, 2, 4) : Numbers();
}

Numbers read_attribute(StageCode& code, const Type& type, uint16_t index) {
  Numbers result;
  for (const Component& component : components_of(type, type)) {
    const bool wide = is_wide(component.type);
    const Input input{.kind = wide ? InputKind::WideAttribute : InputKind::Attribute,
                      .port = {.word = wide ? component.word_in_column : component.word_in_column % 4},
                      .attribute = {AttributeKind::Generic, index, static_cast<uint16_t>(component.column)}};
    result.push_back(read_component(code, input, component.type));
  }
  return result;
}

Numbers read_varying(StageCode& code, const Type& type, const std::optional<PixelOffset>& offset) {
  Numbers result;
  for (const Component& component : components_of(type, type)) {
    code.runs_per_sample |= component.sample;
    const Number value = read_component(
        code, {.port = component.port, .interpolation = component.interpolation}, component.type);
    result.push_back(offset               ? moved(code, value, component, *offset)
                     : component.centroid ? moved(code, value, component, centroid_offset(code))
                                          : value);
  }
  return result;
}

Numbers read_destination(StageCode& code, const Type& type) {
  Numbers result;
  for (const Component& component : components_of(type, type)) {
    const int placed = component.port.location_word;
    const uint32_t word = placed >= 0 ? placed : component.column * 4 + component.word_in_column;
    result.push_back(code.system_value(InputKind::Destination, component.type, word % (4 * kDrawBuffers)));
  }
  return result;
}

PixelOffset centroid_offset(StageCode& code) {
  return {code.system_value(InputKind::CentroidOffset, Float, 0),
          code.system_value(InputKind::CentroidOffset, Float, 1)};
}

PixelOffset sample_offset(StageCode& code, Number sample) {
  PixelOffset offset{literal(code.graph, 0), literal(code.graph, 0)};
  for (uint32_t word = 0; word < 2 * kMaxSamples; ++word) {
    const uint32_t owner = word / 2;
    offset[word % 2] = select(equal(sample, owner), code.system_value(InputKind::SampleOffset, Float, word),
                              offset[word % 2]);
  }
  return offset;
}

}  // namespace glfathom::raster::shader
