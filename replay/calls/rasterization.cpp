// The settings for clipping, points, lines, polygons, patches and multisampling.

#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

Refusal validate_clip_control(const Gl&, const Request& request) {
  GLFATHOM_CHECK(require_one_of(request.as_uint(0), {GL_LOWER_LEFT, GL_UPPER_LEFT}, "an origin"));
  return require_one_of(request.as_uint(1), {GL_NEGATIVE_ONE_TO_ONE, GL_ZERO_TO_ONE}, "a depth mode");
}

Refusal validate_polygon_mode(const Gl& gl, const Request& request) {
  if (request.as_uint(1) == GL_FILL_RECTANGLE_NV) return not_a_known(GL_FILL_RECTANGLE_NV, "a polygon mode");
  GLFATHOM_CHECK(require_one_of(request.as_uint(1), {GL_POINT, GL_LINE, GL_FILL}, "a polygon mode"));
  if (gl.features().is_legacy()) return require_face(request.as_uint(0));
  return require_one_of(request.as_uint(0), {GL_FRONT_AND_BACK}, "a face in this profile");
}

void set_polygon_mode(Gl& gl, const Request& request) {
  Numbers modes = gl.parameters().numbers(GL_POLYGON_MODE);
  if (request.as_uint(0) != GL_BACK) modes[0] = request.as_uint(1);
  if (request.as_uint(0) != GL_FRONT) modes[1] = request.as_uint(1);
  gl.set(GL_POLYGON_MODE, modes);
}

Refusal validate_positive_size(const Gl&, const Request& request) {
  return request.as_number(0) > 0 ? Refusal{} : invalid_value("the size must be greater than 0");
}

Refusal validate_line_width(const Gl& gl, const Request& request) {
  const bool forward_compatible = (gl.features().info().flags & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0;
  if (forward_compatible && gl.features().is_core() && request.as_number(0) > 1) {
    return invalid_value("a forward-compatible context has no wide lines");
  }
  return validate_positive_size(gl, request);
}

Refusal validate_point_parameter(const Gl& gl, const Request& request) {
  const uint32_t name = request.as_uint(0);
  GLFATHOM_CHECK(require_one_of(name,
                                {GL_POINT_SIZE_MIN, GL_POINT_SIZE_MAX, GL_POINT_FADE_THRESHOLD_SIZE,
                                 GL_POINT_DISTANCE_ATTENUATION, GL_POINT_SPRITE_COORD_ORIGIN},
                                "a point parameter"));
  if (!gl.features().offers(Parameter::find(Scope::Context, name).value()))
    return not_a(name, "a point parameter in this profile");
  if (name == GL_POINT_SPRITE_COORD_ORIGIN) {
    return is_one_of(request.enum_at(1), {GL_LOWER_LEFT, GL_UPPER_LEFT})
               ? Refusal{}
               : invalid_value("the origin is unknown");
  }
  return name != GL_POINT_DISTANCE_ATTENUATION && request.numbers(1)[0] < 0
             ? invalid_value("the size must not be negative")
             : Refusal{};
}

}  // namespace

void store_named_parameter(Gl& gl, const Request& request) {
  const Parameter parameter = Parameter::find(Scope::Context, request.as_uint(0)).value();
  gl.set(parameter, parameter_numbers(request, parameter.spec()));
}

void add_rasterization_handlers(HandlerTable& table) {
  table.add("glClipControl", {validate_clip_control, [](Gl& gl, const Request& request) {
                                gl.set_one(GL_CLIP_ORIGIN, request.as_uint(0));
                                gl.set_one(GL_CLIP_DEPTH_MODE, request.as_uint(1));
                              }});

  table.add("glCullFace", {[](const Gl&, const Request& request) { return require_face(request.as_uint(0)); },
                           store<GL_CULL_FACE_MODE>});
  table.add("glFrontFace", {validate_enum<GL_CW, GL_CCW>, store<GL_FRONT_FACE>});
  table.add("glPolygonMode", {validate_polygon_mode, set_polygon_mode});
  table.add("glProvokingVertex", {validate_enum<GL_FIRST_VERTEX_CONVENTION, GL_LAST_VERTEX_CONVENTION>,
                                  store<GL_PROVOKING_VERTEX>});

  table.add("glLineWidth", {validate_line_width, store<GL_LINE_WIDTH>});
  table.add("glLineStipple", {.apply = [](Gl& gl, const Request& request) {
              gl.set_one(GL_LINE_STIPPLE_REPEAT, std::clamp(request.as_int(0), 1, 256));
              gl.set_one(GL_LINE_STIPPLE_PATTERN, request.as_uint(1));
            }});
  table.add("glPointSize", {validate_positive_size, store<GL_POINT_SIZE>});
  table.add("glPointParameter{f,i}{,v}", {validate_point_parameter, store_named_parameter});

  table.add("glSampleCoverage", {.apply = [](Gl& gl, const Request& request) {
              gl.set_one(GL_SAMPLE_COVERAGE_VALUE, saturated(request.numbers(0))[0]);
              gl.set_one(GL_SAMPLE_COVERAGE_INVERT, request.as_bool(1) ? 1 : 0);
            }});
  table.add("glSampleMaski",
            {[](const Gl&, const Request& request) {
               return require_below(request.as_uint(0), 1, "the mask's number");
             },
             [](Gl& gl, const Request& request) { gl.set_one(GL_SAMPLE_MASK_VALUE, request.as_uint(1)); }});
  table.add("glMinSampleShading", {.apply = [](Gl& gl, const Request& request) {
              gl.set(GL_MIN_SAMPLE_SHADING_VALUE, saturated(request.numbers(0)));
            }});
  table.add("glPatchParameteri", {[](const Gl& gl, const Request& request) {
                                    GLFATHOM_CHECK(validate_enum<GL_PATCH_VERTICES>(gl, request));
                                    return require_below(request.as_int(1) - int64_t{1},
                                                         gl.features().limit(GL_MAX_PATCH_VERTICES, 32),
                                                         "one less than the number of vertices");
                                  },
                                  store_named_parameter});
  table.add("glPatchParameterfv", {validate_enum<GL_PATCH_DEFAULT_OUTER_LEVEL, GL_PATCH_DEFAULT_INNER_LEVEL>,
                                   store_named_parameter});
}

}  // namespace glfathom::replay
