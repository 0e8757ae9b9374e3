// The settings of the depth and stencil tests, and polygon offset.
#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

Refusal validate_depth_func(const Gl& gl, const Request& request) {
  Refusal refusal = require_compare_func(request.as_uint(0));
  if (refusal)
    refusal.reason += ". The depth function stays " + name_of(gl.parameters().as_enum(GL_DEPTH_FUNC));
  return refusal;
}

void set_polygon_offset(Gl& gl, const Request& request) {
  const Numbers numbers = request.numbers(0);
  gl.set_one(GL_POLYGON_OFFSET_FACTOR, numbers[0]);
  gl.set_one(GL_POLYGON_OFFSET_UNITS, numbers[1]);
  gl.set_one(GL_POLYGON_OFFSET_CLAMP, numbers[2]);
}

// The variant is the position in StencilParameters of the first thing that the function sets.
enum StencilPart { kFunc = 0, kWriteMask = 3, kOperations = 4 };

size_t first_stencil_argument(const Request& request) { return request.name_has("Separate") ? 1 : 0; }

Refusal validate_stencil(const Gl&, const Request& request) {
  const size_t first = first_stencil_argument(request);
  if (first == 1) GLFATHOM_CHECK(require_face(request.as_uint(0)));
  if (request.variant == kFunc) return require_compare_func(request.as_uint(first));
  for (size_t i = first; request.variant == kOperations && i <= request.last(); ++i) {
    GLFATHOM_CHECK(require_one_of(
        request.as_uint(i),
        {GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR, GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP},
        "a stencil operation"));
  }
  return {};
}

void set_stencil(Gl& gl, const Request& request) {
  const size_t first = first_stencil_argument(request);
  const auto set_face = [&](const StencilParameters& face) {
    for (size_t i = first; i <= request.last(); ++i)
      gl.set_one(face[request.variant + i - first], request.as_number(i));
  };
  if (first == 0 && gl.parameters().as_enum(GL_ACTIVE_STENCIL_FACE_EXT) == GL_BACK)
    return set_face(kSecondBackStencil);
  const uint32_t face = first == 1 ? request.as_uint(0) : GL_FRONT_AND_BACK;
  if (face != GL_BACK) set_face(kFrontStencil);
  if (face != GL_FRONT) set_face(kBackStencil);
}

}  // namespace

void add_depth_stencil_handlers(HandlerTable& table) {
  table.add("glDepthFunc", {validate_depth_func, store<GL_DEPTH_FUNC>});
  table.add("glDepthMask", {.apply = store<GL_DEPTH_WRITEMASK>});
  table.add("glClearDepth{,f}", {.apply = [](Gl& gl, const Request& request) {
              gl.set(GL_DEPTH_CLEAR_VALUE, saturated(request.numbers(0)));
            }});
  table.add("glPolygonOffset{,Clamp}", {.apply = set_polygon_offset});
  table.add("glDepthBoundsEXT", {[](const Gl&, const Request& request) {
                                   return request.as_number(0) > request.as_number(1)
                                              ? invalid_value("the least depth is above the greatest")
                                              : Refusal{};
                                 },
                                 [](Gl& gl, const Request& request) {
                                   gl.set(GL_DEPTH_BOUNDS_EXT, saturated(request.numbers(0)));
                                 }});

  table.add("glStencilFunc{,Separate}", {validate_stencil, set_stencil, nullptr, kFunc});
  table.add("glStencilMask{,Separate}", {validate_stencil, set_stencil, nullptr, kWriteMask});
  table.add("glStencilOp{,Separate}", {validate_stencil, set_stencil, nullptr, kOperations});
  table.add("glStencilFuncSeparateATI",
            {[](const Gl&, const Request& request) {
               GLFATHOM_CHECK(require_compare_func(request.as_uint(0)));
               return require_compare_func(request.as_uint(1));
             },
             [](Gl& gl, const Request& request) {
               for (const int face : {0, 1}) {
                 const StencilParameters& parameters = face == 0 ? kFrontStencil : kBackStencil;
                 for (const int i : {0, 1, 2})
                   gl.set_one(parameters[i], request.as_number(i == 0 ? face : i + 1));
               }
             }});
  table.add("glClearStencil", {.apply = store<GL_STENCIL_CLEAR_VALUE>});
  table.add("glActiveStencilFaceEXT",
            {[](const Gl&, const Request& request) {
               return require_one_of(request.as_uint(0), {GL_FRONT, GL_BACK}, "a face");
             },
             store<GL_ACTIVE_STENCIL_FACE_EXT>});
}

}  // namespace glfathom::replay
