#include "raster/shader/fixed/stages.h"
#include "raster/shader/fixed/state_values.h"
#include "raster/shader/ir/notes.h"
#include "raster/shader/ir/transcendental.h"

namespace glfathom::raster::shader {
namespace {

class VertexBuilder {
 public:
  VertexBuilder(StageCode& code, const PipelineKey& key)
      : code_(code),
        key_(key),
        state_(code.graph),
        vertex_(code.attribute(AttributeKind::Position)),
        eye_(matrix_product(state_.matrix(kModelview), vertex_, 4)) {}

  void build(bool with_varyings) {
    note_value(code_, "gl_Vertex", vertex_, NoteKind::Input);
    if (code_.takes_notes) {
      note_value(code_, "gl_Color", code_.attribute(AttributeKind::Color), NoteKind::Input);
      note_value(code_, "gl_MultiTexCoord0", code_.attribute(AttributeKind::TexCoord), NoteKind::Input);
    }
    note_value(code_, "eye position", eye_);
    add_output("gl_Position", state_.clip_position(vertex_));
    append_named(outputs_, "gl_ClipVertex", eye_);
    if (key_.point_attenuation) add_output("gl_PointSize", {attenuated_point_size()});
    if (with_varyings) add_varyings();
    derive_vertex_outputs(code_.graph, outputs_);
    code_.set_outputs(outputs_);
  }

 private:
  void note_output(const std::string& name, const Numbers& value) {
    note_value(code_, name, value);
    note_value(code_, name, value, NoteKind::Output);
  }

  void add_output(const std::string& name, const Numbers& value, bool is_used = true) {
    append_named(outputs_, name, value);
    if (is_used) note_output(name, value);
  }

  void add_varyings() {
    normal_ = matrix_product(state_.normal_matrix(), first(code_.attribute(AttributeKind::Normal), 3), 3);
    if (key_.normalize) {
      normal_ = normalize(normal_);
    } else if (key_.rescale_normal) {
      for (Number& component : normal_) component = component * state_.normal_scale();
    }
    if (key_.lighting) {
      note_value(code_, "gl_Normal", first(code_.attribute(AttributeKind::Normal), 3), NoteKind::Input);
      note_value(code_, "eye normal", normal_);
      light_side(0, "gl_Front");
      if (key_.two_side) light_side(1, "gl_Back");
    } else {
      add_output("gl_FrontColor", code_.attribute(AttributeKind::Color));
      append_named(outputs_, "gl_FrontSecondaryColor", code_.attribute(AttributeKind::SecondaryColor));
    }
    add_output("gl_FogFragCoord", {fog_distance()}, key_.fog != FogMode::Off);
    for (int unit = 0; unit < kFixedTextureUnits; ++unit) {
      const Numbers coordinates = texture_coordinates(unit);
      append_named(outputs_, "gl_TexCoord", coordinates, unit * 4);
      const TextureUnitKey& own = key_.units[unit];
      if (unit == 0 || own.enabled || own.texgen != TextureUnitKey().texgen)
        note_output("gl_TexCoord[" + std::to_string(unit) + "]", coordinates);
    }
  }

  Number fog_distance() {
    switch (key_.fog_source) {
      case FogSource::Coordinate: return abs(code_.attribute(AttributeKind::FogCoord)[0]);
      case FogSource::Distance: return length(first(eye_, 3));
      case FogSource::Depth: return eye_[2];
      default: return abs(eye_[2]);
    }
  }

  // Like Mesa, this takes the distance along the view axis.
  Number attenuated_point_size() const {
    const PointValues& point = state_->point;
    const Numbers factors = state_.read(point.attenuation);
    const Number distance = abs(eye_[2]);
    const Number scale = 1 / sqrt((factors[2] * distance + factors[1]) * distance + factors[0]);
    return clamp(state_.read(point.size) * scale, state_.read(point.min_size), state_.read(point.max_size));
  }

  Numbers material_color(int side, ColorMaterial which, const Vec4& member) {
    const ColorMaterial tracked = key_.color_material[side];
    const bool follows_color =
        tracked == which || (tracked == ColorMaterial::AmbientAndDiffuse &&
                             (which == ColorMaterial::Ambient || which == ColorMaterial::Diffuse));
    if (follows_color) return code_.attribute(AttributeKind::Color);
    return key_.material_arrays
               ? code_.attribute(AttributeKind::Material, side * kMaterialParts + static_cast<int>(which) - 1)
               : state_.read(member);
  }

  struct LightFactors {
    Number ambient, diffuse, specular;
  };

  LightFactors light_factors(const Light& light, const Numbers& normal, Number shininess) const {
    const Numbers position = state_.read(light.position);
    const Number is_directional = equal(position[3], 0);
    Numbers to_light;
    for (int i = 0; i < 3; ++i) {
      to_light.push_back(select(is_directional, position[i], position[i] / position[3] - eye_[i]));
    }
    // A light with a tiny w is out of range, and must not get NaN from a factor of 0.
    const Number distance = min(length(to_light), 0x1p63);
    to_light = normalize(to_light);

    const Number falloff = state_.read(light.constant_attenuation) +
                           distance * (state_.read(light.linear_attenuation) +
                                       distance * state_.read(light.quadratic_attenuation));
    const Number alignment = -dot(to_light, normalize(state_.read(light.spot_direction)));
    const Number spot =
        select(alignment < state_.spot_cosine(light), 0, pow(alignment, state_.read(light.spot_exponent)));
    const Number strength =
        select(is_directional, 1, 1 / falloff) * select(equal(state_.read(light.spot_cutoff), 180), 1, spot);

    Numbers half_vector = to_light;
    if (key_.local_viewer) {
      const Numbers from_viewer = normalize(first(eye_, 3));
      for (int i = 0; i < 3; ++i) half_vector[i] = half_vector[i] - from_viewer[i];
    } else {
      half_vector[2] = half_vector[2] + 1;
    }
    const Number facing = dot(normal, to_light);
    const Number highlight =
        select(equal(shininess, 0), 1, pow(max(dot(normal, normalize(half_vector)), 0), shininess));
    return {strength, strength * max(facing, 0), select(facing > 0, strength * highlight, 0)};
  }

  void light_side(int side, const std::string& prefix) {
    const Material& material = state_->materials[side];
    const Numbers ambient = material_color(side, ColorMaterial::Ambient, material.ambient);
    const Numbers diffuse = material_color(side, ColorMaterial::Diffuse, material.diffuse);
    const Numbers specular = material_color(side, ColorMaterial::Specular, material.specular);
    Numbers color = material_color(side, ColorMaterial::Emission, material.emission);
    Numbers normal = normal_;
    for (int i = 0; i < 3; ++i) {
      color[i] = color[i] + ambient[i] * state_.read(state_->light_model_ambient[i]);
      if (side == 1) normal[i] = -normal[i];
    }
    color[3] = diffuse[3];
    Numbers secondary(4, literal(code_.graph, 0));
    Numbers& highlights = key_.separate_specular ? secondary : color;
    const Number shininess =
        key_.material_arrays ? code_.attribute(AttributeKind::Material, side * kMaterialParts + kShininess)[0]
                             : state_.read(material.shininess);
    const std::string face = side == 0 ? "" : "back ";
    note_value(code_, face + "emission and ambient colour", color);
    for (int index = 0; index < kLightCount; ++index) {
      if ((key_.enabled_lights >> index & 1) == 0) continue;
      const Light& light = state_->lights[index];
      const LightFactors factors = light_factors(light, normal, shininess);
      for (int i = 0; i < 3; ++i) {
        color[i] = color[i] + factors.ambient * (ambient[i] * state_.read(light.ambient[i])) +
                   factors.diffuse * (diffuse[i] * state_.read(light.diffuse[i]));
        highlights[i] = highlights[i] + factors.specular * (specular[i] * state_.read(light.specular[i]));
      }
      note_value(code_, face + "ambient, diffuse and specular factors of GL_LIGHT" + std::to_string(index),
                 {factors.ambient, factors.diffuse, factors.specular});
      note_value(code_, face + "colour after GL_LIGHT" + std::to_string(index), color);
    }
    add_output(prefix + "Color", color);
    add_output(prefix + "SecondaryColor", secondary, key_.separate_specular);
  }

  Numbers reflection() const {
    Numbers ray = normalize(first(eye_, 3));
    const Number twice_along = 2 * dot(normal_, ray);
    for (int i = 0; i < 3; ++i) ray[i] = ray[i] - normal_[i] * twice_along;
    return ray;
  }

  Number sphere_map(int axis) const {
    Numbers ray = reflection();
    ray[2] = ray[2] + 1;
    return ray[axis] * (0.5 / length(ray)) + 0.5;
  }

  Numbers texture_coordinates(int unit) {
    const TextureUnitValues& values = state_->units[unit];
    Numbers result = code_.attribute(AttributeKind::TexCoord, unit);
    for (int axis = 0; axis < 4; ++axis) {
      switch (key_.units[unit].texgen[axis]) {
        case TexGenMode::Off: break;
        case TexGenMode::ObjectLinear:
          result[axis] = dot(state_.read(values.object_planes[axis]), vertex_);
          break;
        case TexGenMode::EyeLinear: result[axis] = dot(state_.read(values.eye_planes[axis]), eye_); break;
        case TexGenMode::SphereMap: result[axis] = sphere_map(axis % 3); break;
        case TexGenMode::NormalMap: result[axis] = normal_[axis % 3]; break;
        case TexGenMode::ReflectionMap: result[axis] = reflection()[axis % 3]; break;
      }
    }
    return matrix_product(state_.matrix(kTextureMatrix + unit), result, 4);
  }

  StageCode& code_;
  const PipelineKey& key_;
  StateValues state_;
  Numbers vertex_, eye_, normal_;
  std::vector<NamedValue> outputs_;
};

}  // namespace

StageCode fixed_vertex_stage(const PipelineKey& key, bool with_varyings) {
  StageCode code{.takes_notes = key.inspects};
  VertexBuilder(code, key).build(with_varyings);
  return code;
}

}  // namespace glfathom::raster::shader
