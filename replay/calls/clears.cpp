// glClear and glClearBuffer.
#include <bit>
#include "replay/calls/framebuffers.h"
#include "replay/draw/submit.h"

namespace glfathom::replay {
namespace {

Refusal validate_clear(const Gl& gl, const Request& request) {
  const uint32_t allowed = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT |
                           (gl.features().is_legacy() ? GL_ACCUM_BUFFER_BIT : 0);
  if ((request.as_uint(0) & ~allowed) == 0) return require_complete(gl.draw_framebuffer());
  std::string reason = "the mask has bits that name no buffer, so nothing is cleared";
  for (const uint32_t mistake : {GL_DEPTH_TEST, GL_DEPTH, GL_DEPTH_BITS, GL_DEPTH_COMPONENT}) {
    if ((request.as_uint(0) & ~allowed) != (mistake & ~allowed)) continue;
    reason += "; it looks as if " + name_of(mistake) + " stands where GL_DEPTH_BUFFER_BIT should";
    break;
  }
  return invalid_value(reason);
}

raster::Texel clear_color(const Numbers& values, bool is_integer) {
  raster::Texel color;
  for (int i = 0; i < 4; ++i)
    color[i] = is_integer ? static_cast<uint32_t>(to_integer(values[i]))
                          : std::bit_cast<uint32_t>(static_cast<float>(values[i]));
  return color;
}

// GL leaves this undefined for an integer buffer, and Mesa takes the floats' bits.
void clear(Gl& gl, const Request& request) {
  submit_clear(gl, gl.context().draw_framebuffer.ref, request.as_uint(0),
               {gl.parameters().number(GL_DEPTH_CLEAR_VALUE), gl.parameters().as_enum(GL_STENCIL_CLEAR_VALUE),
                clear_color(gl.parameters().numbers(GL_COLOR_CLEAR_VALUE), false)});
}

// The variant is the buffer, other than colour, that the function can clear.
Refusal validate_clear_buffer(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_framebuffer_subject(gl, request));
  const uint32_t buffer = request.get("buffer");
  const auto own = static_cast<uint32_t>(request.variant);
  if (buffer != own && (buffer != GL_COLOR || own == GL_DEPTH_STENCIL))
    return not_a(buffer, "a buffer that this function clears");
  GLFATHOM_CHECK(require_below(request.get_int("drawbuffer"),
                               buffer == GL_COLOR ? gl.features().limit(GL_MAX_DRAW_BUFFERS, 8) : 1,
                               "the draw buffer"));
  return require_complete(gl.resolve(framebuffer_subject(gl, request), gl.context().draw_window));
}

void clear_buffer(Gl& gl, const Request& request) {
  const uint32_t buffer = request.get("buffer");
  const Numbers values = request.numbers(request.at("drawbuffer") + 1);
  const uint32_t mask = buffer == GL_COLOR ? GL_COLOR_BUFFER_BIT
                                           : (buffer != GL_STENCIL ? GL_DEPTH_BUFFER_BIT : 0) |
                                                 (buffer != GL_DEPTH ? GL_STENCIL_BUFFER_BIT : 0);
  submit_clear(gl, framebuffer_subject(gl, request), mask,
               {values[0], static_cast<uint32_t>(to_integer(values[buffer == GL_STENCIL ? 0 : 1])),
                clear_color(values, request.variant != GL_DEPTH),
                static_cast<uint8_t>(1U << std::min(request.get("drawbuffer"), 8U))});
}

}  // namespace

void add_clear_handlers(HandlerTable& table) {
  table.add("glClear", {validate_clear, clear});
  table.add_stand_in("glClear", clear);  // a driver may have buffers of its own to clear
  for (const auto& [suffix, buffer] :
       {std::pair{"fv", GL_DEPTH}, {"iv", GL_STENCIL}, {"uiv", GL_COLOR}, {"fi", GL_DEPTH_STENCIL}}) {
    table.add(std::string("glClear{Buffer,NamedFramebuffer}") + suffix,
              {validate_clear_buffer, clear_buffer, nullptr, buffer});
  }
}

}  // namespace glfathom::replay
