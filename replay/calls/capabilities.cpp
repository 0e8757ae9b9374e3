// glEnable, glDisable, glIsEnabled and glHint.
#include <fmt/core.h>

#include "replay/calls/answers.h"
#include "replay/calls/setters.h"
#include "replay/calls/vertex_arrays.h"

namespace glfathom::replay {
namespace {

// Capabilities of extensions that change rasterization in ways that are not modelled.
constexpr std::initializer_list<uint32_t> kUnmodelledCapabilities{GL_CONSERVATIVE_RASTERIZATION_NV,
                                                                  GL_CONSERVATIVE_RASTERIZATION_INTEL,
                                                                  GL_BLACKHOLE_RENDER_INTEL,
                                                                  GL_RASTER_MULTISAMPLE_EXT,
                                                                  GL_VERTEX_BLEND_ARB,
                                                                  GL_MATRIX_PALETTE_ARB,
                                                                  GL_SCISSOR_TEST_EXCLUSIVE_NV,
                                                                  GL_REPRESENTATIVE_FRAGMENT_TEST_NV,
                                                                  GL_TEXTURE_EXTERNAL_OES};

std::optional<Parameter> find_capability(uint32_t name) {
  if (name == GL_PRIMITIVE_RESTART_NV) name = GL_PRIMITIVE_RESTART;
  std::optional<Parameter> found = Parameter::find(Scope::Context, name);
  if (!found) found = Parameter::find(Scope::Unit, name);
  return found && found->spec().kind == Kind::Capability ? found : std::nullopt;
}

// The first capability that shares a word after "GL_" with the given name, as GL_DEPTH_TEST does with
// GL_DEPTH_FUNC.
std::string suggestion(const Gl& gl, uint32_t value) {
  const std::string given = name_of(value) + '_';
  const std::string stem = given.substr(0, given.find('_', 3) + 1);
  for (const Parameter parameter : Parameter::all()) {
    if (parameter.spec().kind != Kind::Capability || !gl.features().offers(parameter)) continue;
    const std::string name = name_of(parameter.spec().name);
    if (stem.size() <= 3 || !(name + '_').starts_with(stem)) continue;
    const bool on = parameter.spec().scope == Scope::Context && gl.parameters().is_on(parameter);
    return fmt::format("; did you mean {}? {} stays {}", name, name.ends_with("_TEST") ? "The test" : "It",
                       on ? "enabled" : "disabled");
  }
  return "";
}

bool is_indexed(const Request& request) { return request.function->parameter_count() == 2; }

int unit_for(const Gl& gl, const Request& request) {
  return is_indexed(request) ? request.as_int(1) : gl.context().active_unit();
}

Refusal validate_capability(const Gl& gl, const Request& request) {
  const uint32_t name = request.as_uint(0);
  const std::optional<Parameter> capability = find_capability(name);
  if (!capability) {
    if (gl.features().is_legacy() && client_array_slot(gl.context(), name) >= 0) return {};
    if (is_one_of(name, kUnmodelledCapabilities)) return unsure();
    Refusal refusal = not_a_known(name, "a capability");
    refusal.reason += suggestion(gl, name);
    return refusal;
  }
  if (!gl.features().offers(*capability)) {
    return not_a(name, gl.features().is_es() ? "a capability in OpenGL ES"
                       : gl.features().is_core() && !capability->spec().availability.core
                           ? "a capability in a core profile"
                           : "a capability of this driver");
  }
  if (capability->spec().scope == Scope::Unit) {
    const int unit = unit_for(gl, request);
    return unit >= 0 && unit < kFixedUnits ? Refusal{} : ignored();
  }
  if (!is_indexed(request)) return {};
  GLFATHOM_CHECK(require_one_of(name, {GL_BLEND, GL_SCISSOR_TEST}, "an indexed capability"));
  const int64_t count = name == GL_BLEND ? gl.features().limit(GL_MAX_DRAW_BUFFERS, 8)
                                         : gl.features().limit(GL_MAX_VIEWPORTS, 16);
  return require_below(request.as_uint(1), count, "the index");
}

void set_capability(Gl& gl, const Request& request) {
  const uint32_t name = request.as_uint(0);
  const bool on = request.variant != 0;
  const std::optional<Parameter> capability = find_capability(name);
  if (!capability) {
    if (const int slot = client_array_slot(gl.context(), name); slot >= 0)
      return enable_array(gl, gl.context().vertex_array.ref, slot, on);
    if (on) add_doubt(gl.context().doubt, gl.doubt(name_of(name) + " is not modelled"));
  } else if (capability->spec().scope == Scope::Unit) {
    gl.set_one(*capability, request.variant, unit_for(gl, request));
  } else if (name == GL_SCISSOR_TEST) {
    for (int index = 0; index < kViewports; ++index) {
      if (!is_indexed(request) || index == request.as_int(1))
        gl.set_one(of_viewport<GL_SCISSOR_TEST>(index), request.variant, index);
    }
  } else if (name == GL_BLEND) {
    for (int index = 0; index < raster::kDrawBuffers; ++index) {
      if (!is_indexed(request) || index == request.as_int(1))
        gl.set_one(of_draw_buffer<GL_BLEND>(index), request.variant, index);
    }
  } else {
    if (name == GL_COLOR_MATERIAL) track_color_material(gl);
    gl.set_one(*capability, request.variant);
  }
}

void answer_is_enabled(Gl& gl, const Request& request) {
  const uint32_t name = request.as_uint(0);
  const std::optional<Parameter> capability = find_capability(name);
  const int slot = client_array_slot(gl.context(), name);
  if (slot >= 0) return answer_with(gl, request, gl.vertex_array().attributes[slot].enabled);
  if (name == GL_SCISSOR_TEST && is_indexed(request) && request.as_uint(1) < kViewports)
    return answer_with(
        gl, request,
        gl.parameters().is_on(of_viewport<GL_SCISSOR_TEST>(request.as_int(1)), request.as_int(1)));
  if (name == GL_BLEND && is_indexed(request) && request.as_uint(1) < raster::kDrawBuffers)
    return answer_with(gl, request,
                       gl.parameters().is_on(of_draw_buffer<GL_BLEND>(request.as_int(1)), request.as_int(1)));
  const bool per_unit = capability && capability->spec().scope == Scope::Unit;
  if (!capability || (!per_unit && is_indexed(request) && request.as_uint(1) != 0)) {
    return answer_skipped(gl, request, "the capability is not modelled");
  }
  answer_with(gl, request, gl.parameters().is_on(*capability, per_unit ? unit_for(gl, request) : 0));
}

Refusal validate_hint(const Gl& gl, const Request& request) {
  const std::optional<Parameter> hint = Parameter::find(Scope::Context, request.as_uint(0));
  if (!hint || hint->spec().groups != GL_HINT_BIT) return not_a_known(request.as_uint(0), "a hint");
  if (!gl.features().offers(*hint)) return not_a(request.as_uint(0), "a hint in this profile");
  return require_one_of(request.as_uint(1), {GL_FASTEST, GL_NICEST, GL_DONT_CARE}, "a hint's mode");
}

}  // namespace

void add_capability_handlers(HandlerTable& table) {
  table.add("glEnable{,i}", {validate_capability, set_capability, nullptr, 1});
  table.add("glDisable{,i}", {validate_capability, set_capability, nullptr, 0});
  table.add("glIsEnabled{,i}", {validate_capability, nullptr, answer_is_enabled});
  table.add("glHint", {validate_hint, [](Gl& gl, const Request& request) {
                         gl.set_one(Parameter::find(Scope::Context, request.as_uint(0)).value(),
                                    request.as_uint(1));
                       }});
}

}  // namespace glfathom::replay
