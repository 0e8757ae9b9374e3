// glInvalidateFramebuffer and its kin. Invalidated contents are undefined, and keeping them is one way to be
// so. That leaves only their errors (GL 4.6, section 17.4.4).
#include "replay/calls/framebuffers.h"

namespace glfathom::replay {
namespace {

Refusal validate_window_part(const Gl& gl, uint32_t part) {
  if (is_one_of(part, {GL_COLOR, GL_DEPTH, GL_STENCIL})) return {};
  const bool is_desktop = gl.features().info().profile != format::Profile::Es;
  if (is_desktop && is_one_of(part, {GL_FRONT_LEFT, GL_FRONT_RIGHT, GL_BACK_LEFT, GL_BACK_RIGHT})) return {};
  if (is_desktop && is_one_of(part, {GL_ACCUM, GL_AUX0, GL_AUX1, GL_AUX2, GL_AUX3})) return unsure();
  return not_a(part, "a part of the window; use GL_COLOR, GL_DEPTH or GL_STENCIL");
}

Refusal validate_object_part(const Gl& gl, const Request& request, uint32_t part) {
  if (is_one_of(part, {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT})) return {};
  const bool is_color = part > GL_COLOR_ATTACHMENT0 && part <= GL_COLOR_ATTACHMENT31;
  if (!is_color && part != GL_DEPTH_STENCIL_ATTACHMENT) return not_a(part, "an attachment");
  // EXT_discard_framebuffer lists only the three above, and drivers differ over the rest.
  if (request.name_has("Discard")) return unsure();
  return is_color && part - GL_COLOR_ATTACHMENT0 >= gl.features().limit(GL_MAX_COLOR_ATTACHMENTS, 32)
             ? invalid_operation("the driver has fewer colour attachments")
             : Refusal{};
}

}  // namespace

Refusal validate_invalidation(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_framebuffer_subject(gl, request));
  GLFATHOM_CHECK(require_not_negative(request.as_int(1), "the number of attachments"));
  GLFATHOM_CHECK(require_not_negative(request.get_int("width"), "the width"));
  GLFATHOM_CHECK(require_not_negative(request.get_int("height"), "the height"));
  const bool is_window = !framebuffer_subject(gl, request);
  const format::Bytes parts = request.data(2);
  for (size_t i = 0; i < parts.count<uint32_t>(); ++i) {
    const auto part = parts.element<uint32_t>(i);
    GLFATHOM_CHECK(is_window ? validate_window_part(gl, part) : validate_object_part(gl, request, part));
  }
  return {};
}

}  // namespace glfathom::replay
