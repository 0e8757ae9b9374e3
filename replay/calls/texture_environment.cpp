// Fixed-function texturing: each unit's environment and coordinate generation.
#include "replay/calls/answers.h"
#include "replay/calls/getters.h"
#include "replay/calls/matrices.h"
#include "replay/calls/setters.h"
#include "replay/draw/derived_state.h"

namespace glfathom::replay {
namespace {

uint32_t unit_of(const Gl& gl, const Request& request) {
  return request.has("texunit") ? request.get("texunit") - GL_TEXTURE0 : gl.context().active_unit();
}

Refusal validate_environment_name(const Gl& gl, const Request& request) {
  const uint32_t target = request.get("target"), name = request.get("pname");
  GLFATHOM_CHECK(require_one_of(target, {GL_TEXTURE_ENV, GL_TEXTURE_FILTER_CONTROL, GL_POINT_SPRITE},
                                "a texture environment"));
  const uint32_t owner = name == GL_TEXTURE_LOD_BIAS ? GL_TEXTURE_FILTER_CONTROL
                         : name == GL_COORD_REPLACE  ? GL_POINT_SPRITE
                                                     : GL_TEXTURE_ENV;
  if (!Parameter::find(Scope::TexEnv, name) || target != owner)
    return not_a_known(name, "a parameter of " + name_of(target));
  return unit_of(gl, request) < kFixedUnits ? Refusal{} : ignored();
}

Refusal validate_environment(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_environment_name(gl, request));
  const uint32_t name = request.get("pname"), value = request.enum_at(request.last());
  if (is_vendor_combiner(value)) return unsure();
  if (name == GL_TEXTURE_ENV_MODE) {
    return require_one_of(value, {GL_MODULATE, GL_REPLACE, GL_DECAL, GL_BLEND, GL_ADD, GL_COMBINE},
                          "a texture function");
  }
  if (name == GL_COMBINE_RGB &&
      is_one_of(value, {GL_DOT3_RGB, GL_DOT3_RGBA, GL_DOT3_RGB_EXT, GL_DOT3_RGBA_EXT}))
    return {};
  if (name == GL_COMBINE_RGB || name == GL_COMBINE_ALPHA) {
    return require_one_of(value,
                          {GL_REPLACE, GL_MODULATE, GL_ADD, GL_ADD_SIGNED, GL_INTERPOLATE, GL_SUBTRACT},
                          "a combiner function");
  }
  if (name >= GL_SRC0_RGB && name <= GL_SOURCE3_ALPHA_NV && value - GL_TEXTURE0 >= kFixedUnits) {
    return require_one_of(value, {GL_TEXTURE, GL_CONSTANT, GL_PRIMARY_COLOR, GL_PREVIOUS, GL_ZERO, GL_ONE},
                          "a combiner source");
  }
  if (name >= GL_OPERAND0_RGB && name <= GL_OPERAND3_RGB_NV &&
      is_one_of(value, {GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR}))
    return {};
  if (name >= GL_OPERAND0_RGB && name <= GL_OPERAND3_ALPHA_NV)
    return require_one_of(value, {GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA}, "an operand");
  if ((name == GL_RGB_SCALE || name == GL_ALPHA_SCALE) && !is_one_of(value, {1, 2, 4}))
    return invalid_value("the scale must be 1, 2 or 4");
  return {};
}

void set_environment(Gl& gl, const Request& request) {
  const Parameter parameter = Parameter::find(Scope::TexEnv, request.get("pname")).value();
  Numbers numbers = parameter_numbers(request, parameter.spec());
  if (numbers[0] == GL_DOT3_RGB_EXT || numbers[0] == GL_DOT3_RGBA_EXT)
    numbers[0] += GL_DOT3_RGB - GL_DOT3_RGB_EXT;
  gl.set(parameter, numbers, unit_of(gl, request));
}

Refusal validate_generation_name(const Gl& gl, const Request& request) {
  if (unit_of(gl, request) >= kFixedUnits) return invalid_operation("the texture unit has no coordinates");
  GLFATHOM_CHECK(require_one_of(request.get("coord"), {GL_S, GL_T, GL_R, GL_Q}, "a texture coordinate"));
  return require_one_of(request.get("pname"), {GL_TEXTURE_GEN_MODE, GL_OBJECT_PLANE, GL_EYE_PLANE},
                        "a parameter of coordinate generation");
}

Refusal validate_generation(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_generation_name(gl, request));
  if (request.get("pname") != GL_TEXTURE_GEN_MODE) return {};
  const uint32_t mode = request.enum_at(request.last()), coordinate = request.get("coord");
  const bool fits = mode == GL_SPHERE_MAP
                        ? coordinate <= GL_T
                        : is_one_of(mode, {GL_OBJECT_LINEAR, GL_EYE_LINEAR}) ||
                              (is_one_of(mode, {GL_NORMAL_MAP, GL_REFLECTION_MAP}) && coordinate != GL_Q);
  return fits ? Refusal{} : not_a(mode, "a way to generate " + name_of(coordinate));
}

int generation_index(const Gl& gl, const Request& request) {
  return unit_of(gl, request) * 4 + request.get("coord") - GL_S;
}

void set_generation(Gl& gl, const Request& request) {
  const Parameter parameter = Parameter::find(Scope::TexGen, request.get("pname")).value();
  const Numbers numbers = parameter_numbers(request, parameter.spec());
  gl.set(parameter, request.get("pname") == GL_EYE_PLANE ? eye_plane(gl.context(), numbers) : numbers,
         generation_index(gl, request));
}

void answer_unit_parameter(Gl& gl, const Request& request) {
  const bool generation = request.has("coord");
  const Parameter asked =
      Parameter::find(generation ? Scope::TexGen : Scope::TexEnv, request.get("pname")).value();
  const int index = generation ? generation_index(gl, request) : unit_of(gl, request);
  answer_with(
      gl, request,
      as_queried(gl, request.get("pname"), reading_of(asked.spec(), gl.parameters().value(asked, index))));
}

}  // namespace

void add_texture_environment_handlers(HandlerTable& table) {
  table.add("glTexEnv{f,i}{,v} glMultiTexEnv{f,i}{,v}EXT", {validate_environment, set_environment});
  table.add("glTexGen{d,f,i}{,v} glMultiTexGen{d,f,i}{,v}EXT", {validate_generation, set_generation});
  table.add("glGetTexEnv{f,i}v glGetMultiTexEnv{f,i}vEXT",
            {validate_environment_name, nullptr, answer_unit_parameter});
  table.add("glGetTexGen{d,f,i}v glGetMultiTexGen{d,f,i}vEXT",
            {validate_generation_name, nullptr, answer_unit_parameter});
}

}  // namespace glfathom::replay
