// Renderbuffer objects.
#include "replay/calls/framebuffers.h"
#include "replay/calls/objects.h"
#include "replay/calls/textures.h"
#include "replay/choices/foreign_images.h"
#include "replay/choices/image_formats.h"

namespace glfathom::replay {
namespace {

Refusal require_renderbuffer_target(const Request& request) {
  return require_one_of(request.get("target"), {GL_RENDERBUFFER}, "a renderbuffer target");
}

Ref<Renderbuffer> subject_renderbuffer(const Gl& gl, const Request& request) {
  return request.has("target") ? gl.context().renderbuffer.ref
                               : gl.find<Renderbuffer>(request.get("renderbuffer"));
}

Refusal validate_subject(const Gl& gl, const Request& request) {
  if (!request.has("target"))
    return require_object<Renderbuffer>(gl, request, request.get("renderbuffer"), "renderbuffer");
  GLFATHOM_CHECK(require_renderbuffer_target(request));
  return subject_renderbuffer(gl, request) ? Refusal{} : invalid_operation("no renderbuffer is bound");
}

Refusal validate_renderbuffer_storage(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_subject(gl, request));
  const uint32_t name = request.get("internalformat");
  const InternalFormat* format = find_internal_format(name);
  if (format == nullptr) return not_a_known(name, "a format for a renderbuffer");
  if (!suits_renderbuffer(*format, gl.features())) return not_a(name, "a format for a renderbuffer");
  const int64_t longest = gl.features().limit(GL_MAX_RENDERBUFFER_SIZE, kLargestDriversSide);
  GLFATHOM_CHECK(require_below(request.get_int("width"), longest + 1, "the width"));
  GLFATHOM_CHECK(require_below(request.get_int("height"), longest + 1, "the height"));
  GLFATHOM_CHECK(require_not_negative(request.get_int("samples"), "the number of samples"));
  return request.get_int("samples") > gl.features().limit(GL_MAX_SAMPLES, kMostDriversSamples)
             ? invalid_operation("the driver has fewer samples")
             : Refusal{};
}

void set_renderbuffer_storage(Gl& gl, const Request& request) {
  const Ref<Renderbuffer> ref = request.has("target")
                                    ? subject_renderbuffer(gl, request)
                                    : gl.find_or_create<Renderbuffer>(request.get("renderbuffer"));
  const Level asked{find_internal_format(request.get("internalformat")),
                    request.get("internalformat"),
                    request.get_int("width"),
                    request.get_int("height"),
                    1,
                    0,
                    request.get_int("samples")};
  const Level shape = as_driver_made(gl, request, asked);
  if (!is_within_limits(GL_RENDERBUFFER, shape)) return adopt_renderbuffer_image(gl, request);
  gl.edit(ref).storage = allocate_level(gl, GL_RENDERBUFFER, shape);
}

void answer_parameter(Gl& gl, const Request& request) {
  const Attachment image{.renderbuffer = subject_renderbuffer(gl, request)};
  if (request.get("pname") == GL_RENDERBUFFER_DEPTH_SIZE) learn_depth_bits(gl, request, image);
  if (request.get("pname") == GL_RENDERBUFFER_SAMPLES) learn_samples(gl, request, image);
  const Level& storage = gl.machine().attached_level(image);
  if (is_unusable(storage.doubt)) return answer_skipped(gl, request, "inexact: " + describe(storage.doubt));
  const auto give = [&](uint32_t number) { answer_with(gl, request, integer_reading(number)); };
  switch (request.get("pname")) {
    case GL_RENDERBUFFER_WIDTH: return give(storage.width);
    case GL_RENDERBUFFER_HEIGHT: return give(storage.height);
    case GL_RENDERBUFFER_SAMPLES: return give(storage.samples);
    case GL_RENDERBUFFER_INTERNAL_FORMAT:
      return storage.format != nullptr && !storage.format->sized ? answer_out_of_scope(gl, request)
                                                                 : give(storage.requested_format);
    case GL_RENDERBUFFER_DEPTH_SIZE:
      return give(storage.depth_plane != PlaneId::None ? storage.format->bits[0] : 0);
    case GL_RENDERBUFFER_STENCIL_SIZE: return give(storage.stencil_plane != PlaneId::None ? 8 : 0);
    case GL_RENDERBUFFER_RED_SIZE:
    case GL_RENDERBUFFER_GREEN_SIZE:
    case GL_RENDERBUFFER_BLUE_SIZE:
    case GL_RENDERBUFFER_ALPHA_SIZE: return answer_out_of_scope(gl, request);
    default: return answer_if_known(gl, request, std::nullopt);
  }
}

void unbind_renderbuffer(Gl& gl, Ref<Renderbuffer> doomed) {
  unbind_if(gl, gl.context().renderbuffer, doomed);
  detach_from_bound_framebuffers(gl, {.renderbuffer = doomed});
}

}  // namespace

void add_renderbuffer_handlers(HandlerTable& table) {
  table.add("glGenRenderbuffers", generating<Renderbuffer>());
  table.add("glCreateRenderbuffers", creating<Renderbuffer>());
  table.add("glDeleteRenderbuffers", deleting<Renderbuffer, unbind_renderbuffer>());
  table.add("glIsRenderbuffer", asking_existence<Renderbuffer>());
  table.add("glBindRenderbuffer",
            {[](const Gl& gl, const Request& request) {
               GLFATHOM_CHECK(require_renderbuffer_target(request));
               return require_generated<Renderbuffer>(gl, request.as_uint(1), "renderbuffer");
             },
             [](Gl& gl, const Request& request) {
               gl.context().renderbuffer = {gl.find_or_create<Renderbuffer>(request.as_uint(1)), gl.call()};
             }});
  table.add("gl{,Named}RenderbufferStorage{,Multisample}{,EXT,ANGLE,APPLE}",
            {validate_renderbuffer_storage, set_renderbuffer_storage});
  table.add("glGet{,Named}RenderbufferParameteriv{,EXT}", {validate_subject, nullptr, answer_parameter});
}

}  // namespace glfathom::replay
