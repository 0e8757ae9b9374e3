// Selection and feedback. What they collect is not computed: the model follows them only to know when
// nothing is rasterized.
#include "replay/calls/objects.h"
#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

bool is_selecting(const Gl& gl) { return gl.parameters().as_enum(GL_RENDER_MODE) == GL_SELECT; }

Refusal validate_render_mode(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_enum<GL_RENDER, GL_SELECT, GL_FEEDBACK>(gl, request));
  const uint32_t mode = request.as_uint(0);
  const bool has_buffer = mode == GL_RENDER || (mode == GL_SELECT ? gl.context().has_select_buffer
                                                                  : gl.context().has_feedback_buffer);
  return has_buffer ? Refusal{} : invalid_operation("the mode's buffer has not been given");
}

// The variant is the render mode that the buffer is for.
Refusal validate_mode_buffer(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_not_negative(request.as_int(0), "the size"));
  if (gl.parameters().as_int(GL_RENDER_MODE) == request.variant)
    return invalid_operation("the buffer is in use");
  const uint32_t type = request.get("type", GL_2D);
  return type >= GL_2D && type <= GL_4D_COLOR_TEXTURE ? Refusal{} : not_a(type, "a type of feedback");
}

// The variant is the change in the name stack's depth.
Refusal validate_name_stack(const Gl& gl, const Request& request) {
  const int depth = gl.context().name_stack_depth;
  if (!is_selecting(gl)) return {};
  if (request.variant > 0)
    return depth < gl.features().limit(GL_MAX_NAME_STACK_DEPTH, 64)
               ? Refusal{}
               : Refusal{GL_STACK_OVERFLOW, "the name stack is full"};
  return depth > 0
             ? Refusal{}
             : Refusal{static_cast<uint32_t>(request.variant < 0 ? GL_STACK_UNDERFLOW : GL_INVALID_OPERATION),
                       "the name stack is empty"};
}

void change_name_stack(Gl& gl, const Request& request) {
  if (is_selecting(gl)) gl.context().name_stack_depth += request.variant;
}

}  // namespace

void add_render_mode_handlers(HandlerTable& table) {
  table.add("glRenderMode", {validate_render_mode,
                             [](Gl& gl, const Request& request) {
                               store<GL_RENDER_MODE>(gl, request);
                               gl.context().name_stack_depth = 0;
                             },
                             answer_out_of_scope});
  table.add("glSelectBuffer",
            {validate_mode_buffer,
             [](Gl& gl, const Request& request) { gl.context().has_select_buffer = request.as_int(0) > 0; },
             nullptr, GL_SELECT});
  table.add("glFeedbackBuffer",
            {validate_mode_buffer,
             [](Gl& gl, const Request& request) { gl.context().has_feedback_buffer = request.as_int(0) > 0; },
             nullptr, GL_FEEDBACK});
  table.add("glInitNames", {.apply = [](Gl& gl, const Request&) { gl.context().name_stack_depth = 0; }});
  table.add("glPushName", {validate_name_stack, change_name_stack, nullptr, 1});
  table.add("glPopName", {validate_name_stack, change_name_stack, nullptr, -1});
  table.add("glLoadName", {validate_name_stack});
  table.add("glPassThrough", {});
}

}  // namespace glfathom::replay
