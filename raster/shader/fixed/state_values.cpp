#include "raster/shader/fixed/state_values.h"

#include <numbers>

#include "raster/shader/ir/transcendental.h"

namespace glfathom::raster::shader {
namespace {

// Only the positions of its members matter.
constexpr FixedFunctionValues kLayout;

Numbers join(std::initializer_list<Numbers> parts) {
  Numbers result;
  for (const Numbers& part : parts) result.insert(result.end(), part.begin(), part.end());
  return result;
}

bool consume(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// A light's colour times a material's, with the material's alpha.
Numbers tint(const Numbers& light, Numbers material) {
  for (int i = 0; i < 3; ++i) material[i] = material[i] * light[i];
  return material;
}

}  // namespace

const FixedFunctionValues* StateValues::operator->() const { return &kLayout; }

Number StateValues::read(const float& member) const {
  const auto offset = reinterpret_cast<const char*>(&member) - reinterpret_cast<const char*>(&kLayout);
  return {&graph_, graph_.add(Op::Uniform, {}, constant_address(kFixedValues, offset / 4))};
}

Numbers StateValues::matrix(int name, bool inverted) const {
  const uint32_t source = kDerivedMatrix + name * 2 + (inverted ? 1 : 0);
  Numbers result;
  for (uint32_t word = 0; word < 16; ++word) {
    result.push_back({&graph_, graph_.add(Op::Uniform, {}, constant_address(source, word))});
  }
  return result;
}

Numbers StateValues::normal_matrix() const {
  const Numbers inverse = matrix(kModelview, true);
  Numbers result;
  for (int i = 0; i < 9; ++i) result.push_back(inverse[i % 3 * 4 + i / 3]);
  return result;
}

Number StateValues::normal_scale() const {
  const Numbers normal = normal_matrix();
  return 1 / length(std::span(normal).last(3));
}

Number StateValues::spot_cosine(const Light& light) const {
  return cos(read(light.spot_cutoff) * (std::numbers::pi / 180));
}

Numbers StateValues::clip_position(const Numbers& vertex) const {
  return matrix_product(matrix(kModelviewProjection), vertex, 4);
}

Numbers StateValues::built_in_matrix(std::string_view name) const {
  int first_matrix = kTextureMatrix, count = 1;
  if (consume(name, "ModelViewMatrix")) {
    first_matrix = kModelview;
  } else if (consume(name, "ProjectionMatrix")) {
    first_matrix = kProjection;
  } else if (consume(name, "ModelViewProjectionMatrix")) {
    first_matrix = kModelviewProjection;
  } else if (consume(name, "TextureMatrix")) {
    count = kFixedTextureUnits;
  } else {
    return {};
  }
  const bool inverted = consume(name, "Inverse");
  Numbers result;
  for (int i = 0; i < count; ++i) {
    const Numbers one = matrix(first_matrix + i, inverted);
    result = join({result, name == "Transpose" ? transposed(one, 4) : one});
  }
  return result;
}

Numbers StateValues::light_source(const Light& light) const {
  Numbers half_vector = normalize(first(read(light.position), 3));
  half_vector[2] = half_vector[2] + 1;
  return join({read(light.ambient),
               read(light.diffuse),
               read(light.specular),
               read(light.position),
               normalize(half_vector),
               {literal(graph_, 1)},
               read(light.spot_direction),
               {read(light.spot_exponent), read(light.spot_cutoff), spot_cosine(light),
                read(light.constant_attenuation), read(light.linear_attenuation),
                read(light.quadratic_attenuation)}});
}

Numbers StateValues::built_in_lighting(std::string_view name) const {
  Numbers result;
  if (name == "LightModel") return read(kLayout.light_model_ambient);
  if (name == "LightSource") {
    for (const Light& light : kLayout.lights) result = join({result, light_source(light)});
    return result;
  }
  const bool back = consume(name, "Back");
  if (!back && !consume(name, "Front")) return {};
  const Material& material = kLayout.materials[back ? 1 : 0];
  const Numbers emission = read(material.emission), ambient = read(material.ambient);
  const Numbers diffuse = read(material.diffuse), specular = read(material.specular);
  if (name == "Material") return join({emission, ambient, diffuse, specular, {read(material.shininess)}});
  if (name == "LightModelProduct") {
    result = tint(read(kLayout.light_model_ambient), ambient);
    return {result[0] + emission[0], result[1] + emission[1], result[2] + emission[2], diffuse[3]};
  }
  if (name != "LightProduct") return {};
  for (const Light& light : kLayout.lights) {
    result = join({result, tint(read(light.ambient), ambient), tint(read(light.diffuse), diffuse),
                   tint(read(light.specular), specular)});
  }
  return result;
}

Numbers StateValues::built_in_uniform(std::string_view name) const {
  if (!consume(name, "gl_")) return {};
  if (name == "NormalMatrix") return normal_matrix();
  if (name == "NormalScale") return {normal_scale()};
  if (name == "DepthRange") {
    const Number near = read(kLayout.near_depth), far = read(kLayout.far_depth);
    return {near, far, far - near};
  }
  if (name == "Point") {
    const PointValues& point = kLayout.point;
    return join({{read(point.size), read(point.min_size), read(point.max_size), read(point.fade_threshold)},
                 read(point.attenuation)});
  }
  if (name == "Fog") {
    const Number start = read(kLayout.fog.start), end = read(kLayout.fog.end);
    return join({read(kLayout.fog.color), {read(kLayout.fog.density), start, end, 1 / (end - start)}});
  }
  Numbers result;
  if (name == "ClipPlane") {
    for (const Vec4& plane : kLayout.clip_planes) result = join({result, read(plane)});
  }
  const size_t coordinate = std::string_view("STRQ").find(name.back()) % 4;
  for (const TextureUnitValues& unit : kLayout.units) {
    if (name == "TextureEnvColor") result = join({result, read(unit.environment_color)});
    if (name.starts_with("EyePlane")) result = join({result, read(unit.eye_planes[coordinate])});
    if (name.starts_with("ObjectPlane")) result = join({result, read(unit.object_planes[coordinate])});
  }
  return join({result, built_in_matrix(name), built_in_lighting(name)});
}

}  // namespace glfathom::raster::shader
