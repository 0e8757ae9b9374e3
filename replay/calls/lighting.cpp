// Lights and materials.
#include <bit>

#include "replay/calls/answers.h"
#include "replay/calls/immediate.h"
#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

Refusal validate_light_name(const Gl&, const Request& request) {
  if (request.as_uint(0) - GL_LIGHT0 >= raster::kLightCount) return not_a(request.as_uint(0), "a light");
  return Parameter::find(Scope::Light, request.as_uint(1))
             ? Refusal{}
             : not_a(request.as_uint(1), "a parameter of a light");
}

Refusal validate_light(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_light_name(gl, request));
  const uint32_t name = request.as_uint(1);
  const double value = request.numbers(2)[0];
  if (name < GL_SPOT_EXPONENT) return {};
  const bool too_large =
      name == GL_SPOT_EXPONENT ? value > 128 : name == GL_SPOT_CUTOFF && value > 90 && value != 180;
  return value < 0 || too_large ? invalid_value(name_of(name) + " is out of range") : Refusal{};
}

void set_light(Gl& gl, const Request& request) {
  const Parameter parameter = Parameter::find(Scope::Light, request.as_uint(1)).value();
  Numbers numbers = parameter_numbers(request, parameter.spec());
  if (is_one_of(request.as_uint(1), {GL_POSITION, GL_SPOT_DIRECTION})) {
    raster::Vec4 object;
    std::ranges::copy(numbers, object.begin());
    std::copy_n((gl.context().matrices[kModelview].top() * object).begin(), parameter.spec().count,
                numbers.begin());
  }
  gl.set(parameter, numbers, request.as_int(0) - GL_LIGHT0);
}

Refusal validate_light_model(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_enum<GL_LIGHT_MODEL_AMBIENT, GL_LIGHT_MODEL_LOCAL_VIEWER, GL_LIGHT_MODEL_TWO_SIDE,
                               GL_LIGHT_MODEL_COLOR_CONTROL>(gl, request));
  if (request.as_uint(0) != GL_LIGHT_MODEL_COLOR_CONTROL) return {};
  return require_one_of(request.enum_at(1), {GL_SINGLE_COLOR, GL_SEPARATE_SPECULAR_COLOR},
                        "a colour control");
}

template <typename Visitor>
void for_each_material(uint32_t face, uint32_t name, Visitor&& visit) {
  for (const int index : {0, 1}) {
    if (face == (index == 0 ? GL_BACK : GL_FRONT)) continue;
    if (name == GL_AMBIENT_AND_DIFFUSE) visit(Parameter(Scope::Material, GL_AMBIENT), index);
    visit(Parameter::find(Scope::Material, name == GL_AMBIENT_AND_DIFFUSE ? GL_DIFFUSE : name).value(),
          index);
  }
}

Refusal validate_material(const Gl&, const Request& request) {
  GLFATHOM_CHECK(require_face(request.as_uint(0)));
  const uint32_t name = request.as_uint(1);
  if (name != GL_AMBIENT_AND_DIFFUSE && !Parameter::find(Scope::Material, name))
    return not_a(name, "a parameter of a material");
  const double value = request.numbers(2)[0];
  return name == GL_SHININESS && (value < 0 || value > 128)
             ? invalid_value("the shininess must be from 0 to 128")
             : Refusal{};
}

void set_material(Gl& gl, const Request& request) {
  for_each_material(request.as_uint(0), request.as_uint(1), [&](Parameter parameter, int index) {
    const Numbers numbers = parameter_numbers(request, parameter.spec());
    std::optional<OpenPrimitive>& primitive = gl.context().primitive;
    if (primitive && numbers != gl.parameters().numbers(parameter, index)) keep_materials(gl, *primitive);
    if (gl.machine().color.is_followed)
      gl.context().stale_material.note_material(gl.context(), parameter.spec().name, index, numbers);
    gl.set(parameter, numbers, index);
  });
}

Refusal validate_color_material(const Gl&, const Request& request) {
  GLFATHOM_CHECK(require_face(request.as_uint(0)));
  return require_one_of(request.as_uint(1),
                        {GL_EMISSION, GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_AMBIENT_AND_DIFFUSE},
                        "a material colour");
}

Refusal validate_get_material(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_enum<GL_FRONT, GL_BACK>(gl, request));
  return Parameter::find(Scope::Material, request.as_uint(1))
             ? Refusal{}
             : not_a(request.as_uint(1), "a parameter of a material");
}

Numbers current_color(const Context& context) {
  Numbers color;
  for (int i = 0; i < 4; ++i) color[i] = std::bit_cast<float>(context.current[kColorSlot].bits[i]);
  return color;
}

template <typename Visitor>
void for_each_tracking_material(const ContextParameters& state, Visitor&& visit) {
  if (!state.is_on(GL_COLOR_MATERIAL)) return;
  for_each_material(state.as_enum(GL_COLOR_MATERIAL_FACE), state.as_enum(GL_COLOR_MATERIAL_PARAMETER), visit);
}

void answer_material(Gl& gl, const Request& request) {
  const Parameter asked = Parameter::find(Scope::Material, request.as_uint(1)).value();
  const int face = request.as_uint(0) == GL_FRONT ? 0 : 1;
  Value value = gl.parameters().value(asked, face);
  for_each_tracking_material(gl.parameters(), [&](Parameter parameter, int index) {
    if (parameter.row() == asked.row() && index == face) value.numbers = current_color(gl.context());
  });
  answer_with(gl, request, reading_of(asked.spec(), value));
}

}  // namespace

void track_color_material(Gl& gl) {
  gl.context().stale_material.note_tracking(gl.context());
  for_each_tracking_material(gl.parameters(), [&](Parameter parameter, int index) {
    gl.set(parameter, current_color(gl.context()), index);
  });
}

void add_lighting_handlers(HandlerTable& table) {
  table.add("glShadeModel", {validate_enum<GL_FLAT, GL_SMOOTH>, store<GL_SHADE_MODEL>});
  table.add("glLight{f,i}{,v}", {validate_light, set_light});
  table.add("glLightModel{f,i}{,v}", {validate_light_model, store_named_parameter});
  table.add("glMaterial{f,i}{,v}", {validate_material, set_material});
  table.add("glColorMaterial", {validate_color_material, [](Gl& gl, const Request& request) {
                                  track_color_material(gl);
                                  gl.set_one(GL_COLOR_MATERIAL_FACE, request.as_uint(0));
                                  gl.set_one(GL_COLOR_MATERIAL_PARAMETER, request.as_uint(1));
                                }});
  table.add("glGetLight{f,i}v",
            {validate_light_name, nullptr, [](Gl& gl, const Request& request) {
               const Parameter asked = Parameter::find(Scope::Light, request.as_uint(1)).value();
               answer_with(
                   gl, request,
                   reading_of(asked.spec(), gl.parameters().value(asked, request.as_int(0) - GL_LIGHT0)));
             }});
  table.add("glGetMaterial{f,i}v", {validate_get_material, nullptr, answer_material});
}

}  // namespace glfathom::replay
