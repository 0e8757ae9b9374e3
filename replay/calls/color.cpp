// Settings for colour: blending, masks, fog and the values of clears.
#include "replay/calls/setters.h"
#include "replay/color/accumulation.h"

namespace glfathom::replay {
namespace {

// The variant is 1 for the functions that take a draw buffer's index first.
Refusal validate_buffer_index(const Gl& gl, const Request& request) {
  return request.variant == 0 ? Refusal{}
                              : require_below(request.as_uint(0), gl.features().limit(GL_MAX_DRAW_BUFFERS, 8),
                                              "the draw buffer");
}

template <uint32_t Name>
void set_for_buffers(Gl& gl, const Request& request, const Numbers& numbers) {
  for (int index = 0; index < raster::kDrawBuffers; ++index) {
    if (request.variant == 0 || request.as_int(0) == index)
      gl.set(of_draw_buffer<Name>(index), numbers, index);
  }
}

template <uint32_t Name>
void set_enum_for_buffers(Gl& gl, const Request& request, size_t argument) {
  set_for_buffers<Name>(gl, request, {1.0 * request.as_uint(argument)});
}

Refusal validate_blend_func(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_buffer_index(gl, request));
  for (size_t i = request.variant; i <= request.last(); ++i) {
    const uint32_t factor = request.as_uint(i);
    if (factor > GL_ONE && (factor < GL_SRC_COLOR || factor > GL_SRC_ALPHA_SATURATE) &&
        (factor < GL_CONSTANT_COLOR || factor > GL_ONE_MINUS_CONSTANT_ALPHA) &&
        !is_one_of(factor,
                   {GL_SRC1_COLOR, GL_SRC1_ALPHA, GL_ONE_MINUS_SRC1_COLOR, GL_ONE_MINUS_SRC1_ALPHA})) {
      return not_a(factor, "a blend factor");
    }
  }
  return {};
}

void set_blend_func(Gl& gl, const Request& request) {
  set_enum_for_buffers<GL_BLEND_SRC_RGB>(gl, request, request.variant);
  set_enum_for_buffers<GL_BLEND_DST_RGB>(gl, request, request.variant + 1);
  set_enum_for_buffers<GL_BLEND_SRC_ALPHA>(gl, request, request.last() - 1);
  set_enum_for_buffers<GL_BLEND_DST_ALPHA>(gl, request, request.last());
}

Refusal validate_blend_equation(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_buffer_index(gl, request));
  for (size_t i = request.variant; i <= request.last(); ++i) {
    const uint32_t mode = request.as_uint(i);
    if (mode >= GL_MULTIPLY && mode <= GL_HSL_LUMINOSITY) return unsure();
    GLFATHOM_CHECK(require_one_of(
        mode, {GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_MAX}, "a blend equation"));
  }
  return {};
}

void set_blend_equation(Gl& gl, const Request& request) {
  set_enum_for_buffers<GL_BLEND_EQUATION_RGB>(gl, request, request.variant);
  set_enum_for_buffers<GL_BLEND_EQUATION_ALPHA>(gl, request, request.last());
}

void set_color_mask(Gl& gl, const Request& request) {
  set_for_buffers<GL_COLOR_WRITEMASK>(gl, request, saturated(request.numbers(request.variant)));
}

Refusal validate_clamp_color(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(
      validate_enum<GL_CLAMP_VERTEX_COLOR, GL_CLAMP_FRAGMENT_COLOR, GL_CLAMP_READ_COLOR>(gl, request));
  if (!gl.features().offers(Parameter::find(Scope::Context, request.as_uint(0)).value()))
    return not_a(request.as_uint(0), "in this profile");
  return is_one_of(request.as_uint(1), {GL_TRUE, GL_FALSE, GL_FIXED_ONLY})
             ? Refusal{}
             : not_a(request.as_uint(1), "a way to clamp");
}

Refusal validate_fog(const Gl& gl, const Request& request) {
  const std::optional<Parameter> parameter = Parameter::find(Scope::Context, request.as_uint(0));
  if (!parameter || parameter->spec().groups != GL_FOG_BIT || !gl.features().offers(*parameter)) {
    return not_a_known(request.as_uint(0), "a fog parameter");
  }
  switch (request.as_uint(0)) {
    case GL_FOG_MODE: return require_one_of(request.enum_at(1), {GL_LINEAR, GL_EXP, GL_EXP2}, "a fog mode");
    case GL_FOG_COORD_SRC:
      return require_one_of(request.enum_at(1), {GL_FOG_COORD, GL_FRAGMENT_DEPTH}, "a source of fog");
    case GL_FOG_DISTANCE_MODE_NV:
      return require_one_of(request.enum_at(1), {GL_EYE_RADIAL_NV, GL_EYE_PLANE, GL_EYE_PLANE_ABSOLUTE_NV},
                            "a way to measure fog's distance");
    case GL_FOG_DENSITY:
      return request.numbers(1)[0] < 0 ? invalid_value("the density must not be negative") : Refusal{};
    default: return {};
  }
}

Refusal validate_accum(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_enum<GL_ACCUM, GL_LOAD, GL_RETURN, GL_MULT, GL_ADD>(gl, request));
  const uint32_t window = gl.draw_framebuffer().target.window;
  if (window != 0 && gl.machine().windows.at(window).drawable.accum_bits > 0) return {};
  return invalid_operation("the framebuffer has no accumulation buffer");
}

}  // namespace

void add_color_handlers(HandlerTable& table) {
  table.add("glAlphaFunc",
            {[](const Gl&, const Request& request) { return require_compare_func(request.as_uint(0)); },
             [](Gl& gl, const Request& request) {
               gl.set_one(GL_ALPHA_TEST_FUNC, request.as_uint(0));
               gl.set(GL_ALPHA_TEST_REF, request.numbers(1));
             }});
  for (const int indexed : {0, 1}) {
    const std::string suffix = indexed != 0 ? "i" : "";
    table.add("glBlendFunc{,Separate}" + suffix, {validate_blend_func, set_blend_func, nullptr, indexed});
    table.add("glBlendEquation{,Separate}" + suffix,
              {validate_blend_equation, set_blend_equation, nullptr, indexed});
    table.add("glColorMask" + suffix, {validate_buffer_index, set_color_mask, nullptr, indexed});
  }
  table.add("glBlendColor", {.apply = store<GL_BLEND_COLOR>});
  table.add("glClearColor glClearColorI{i,ui}EXT", {.apply = store<GL_COLOR_CLEAR_VALUE>});
  table.add("glClearAccum", {.apply = store<GL_ACCUM_CLEAR_VALUE>});
  table.add("glClearIndex", {.apply = store<GL_INDEX_CLEAR_VALUE>});
  table.add("glIndexMask", {.apply = store<GL_INDEX_WRITEMASK>});
  table.add("glLogicOp", {[](const Gl&, const Request& request) {
                            return request.as_uint(0) - GL_CLEAR < 16
                                       ? Refusal{}
                                       : not_a(request.as_uint(0), "a logical operation");
                          },
                          store<GL_LOGIC_OP_MODE>});
  table.add("glClampColor", {validate_clamp_color, store_named_parameter});
  table.add("glFog{f,i}{,v}", {validate_fog, store_named_parameter});
  table.add("glAccum", {validate_accum, [](Gl& gl, const Request& request) {
                          accumulate(gl, request.as_uint(0), request.as_float(1));
                        }});
}

}  // namespace glfathom::replay
