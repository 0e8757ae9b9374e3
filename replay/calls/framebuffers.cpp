// Framebuffer objects: names, attachments, and the choice of colour buffers.
#include "replay/calls/framebuffers.h"

#include <algorithm>

#include "replay/calls/objects.h"
#include "replay/calls/textures.h"
#include "replay/calls/verdicts.h"
#include "replay/choices/framebuffer_status.h"
#include "replay/choices/image_formats.h"

namespace glfathom::replay {
namespace {

Refusal require_framebuffer_target(uint32_t target) {
  return require_one_of(target, {GL_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER, GL_READ_FRAMEBUFFER},
                        "a framebuffer target");
}

bool names_window(const Gl& gl, const Request& request) {
  return request.get("framebuffer") == 0 && !framebuffer_subject(gl, request);
}

Ref<Framebuffer> obtain_framebuffer(Gl& gl, const Request& request) {
  return request.has("framebuffer") ? gl.find_or_create<Framebuffer>(request.get("framebuffer"))
                                    : framebuffer_subject(gl, request);
}

Refusal validate_bind_framebuffer(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_framebuffer_target(request.as_uint(0)));
  return require_generated<Framebuffer>(gl, request.as_uint(1), "framebuffer");
}

void bind_framebuffer(Gl& gl, const Request& request) {
  const Bound<Framebuffer> binding{gl.find_or_create<Framebuffer>(request.as_uint(1)), gl.call()};
  if (request.as_uint(0) != GL_READ_FRAMEBUFFER) gl.context().draw_framebuffer = binding;
  if (request.as_uint(0) != GL_DRAW_FRAMEBUFFER) gl.context().read_framebuffer = binding;
}

void unbind_framebuffer(Gl& gl, Ref<Framebuffer> doomed) {
  unbind_if(gl, gl.context().draw_framebuffer, doomed);
  unbind_if(gl, gl.context().read_framebuffer, doomed);
}

// The attachment points that a name covers, as [first, last].
std::pair<int, int> points_of(uint32_t name) {
  if (name == GL_DEPTH_STENCIL_ATTACHMENT) return {kDepthAttachment, kStencilAttachment};
  const int point = name == GL_DEPTH_ATTACHMENT     ? kDepthAttachment
                    : name == GL_STENCIL_ATTACHMENT ? kStencilAttachment
                                                    : name - GL_COLOR_ATTACHMENT0;
  return {point, point};
}

Refusal validate_attachment_point(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_framebuffer_subject(gl, request));
  if (names_window(gl, request))
    return invalid_operation("the window's framebuffer has no attachments; bind a framebuffer object first");
  const uint32_t name = request.get("attachment");
  if (name - GL_COLOR_ATTACHMENT0 < 32)
    return name - GL_COLOR_ATTACHMENT0 < kColorAttachments
               ? Refusal{}
               : invalid_operation("there are not so many colour attachments");
  return require_one_of(
      name, {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT, GL_DEPTH_STENCIL_ATTACHMENT},
      "an attachment point");
}

void attach(Gl& gl, const Request& request, Attachment attachment) {
  Framebuffer& framebuffer = gl.edit(obtain_framebuffer(gl, request));
  attachment.set_by = gl.call();
  const auto [first, last] = points_of(request.get("attachment"));
  for (int point = first; point <= last; ++point) framebuffer.attachments[point] = attachment;
  framebuffer.driver = {};
}

bool has_layers(uint32_t target) {
  return is_one_of(target, {GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_1D_ARRAY, GL_TEXTURE_2D_ARRAY,
                            GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_2D_MULTISAMPLE_ARRAY});
}

int layer_of(const Request& request) {
  return request.get_int("layer", request.get_int("zoffset", cube_face(request.get("textarget"))));
}

Refusal validate_attach_texture(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_attachment_point(gl, request));
  if (request.get("texture") == 0) return {};
  const Ref<Texture> texture = gl.find<Texture>(request.get("texture"));
  const bool is_layered = !request.has("textarget") && !request.has("layer");
  if (!texture)
    return no_such("texture", request.get("texture"), is_layered ? GL_INVALID_VALUE : GL_INVALID_OPERATION);
  const uint32_t target = gl[texture].target, given = request.get("textarget");
  const bool fits = request.has("textarget")
                        ? (target == GL_TEXTURE_CUBE_MAP ? is_cube_face(given) : given == target)
                    : is_layered ? target != GL_TEXTURE_BUFFER
                                 : has_layers(target);
  if (!fits)
    return invalid_operation("texture " + std::to_string(request.get("texture")) + " is a " +
                             name_of(target));
  GLFATHOM_CHECK(require_below(
      layer_of(request),
      target == GL_TEXTURE_CUBE_MAP ? 6 : gl.features().limit(GL_MAX_ARRAY_TEXTURE_LAYERS, 2048),
      "the layer"));
  return require_level(gl, target, request.get_int("level"));
}

void attach_texture(Gl& gl, const Request& request) {
  const Ref<Texture> texture = gl.find<Texture>(request.get("texture"));
  if (!texture) return attach(gl, request, {});
  const bool is_layered =
      !request.has("textarget") && !request.has("layer") && has_layers(gl[texture].target);
  attach(gl, request,
         {.texture = texture,
          .level = request.get_int("level"),
          .layer = layer_of(request),
          .layered = is_layered,
          .doubt = request.get("samples") > 0
                       ? gl.doubt("multisampled rendering to a plain texture is not modelled")
                       : nullptr});
}

Refusal validate_attach_renderbuffer(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_one_of(request.as_uint(2), {GL_RENDERBUFFER}, "a renderbuffer target"));
  GLFATHOM_CHECK(validate_attachment_point(gl, request));
  const uint32_t name = request.get("renderbuffer");
  const Ref<Renderbuffer> renderbuffer = gl.find<Renderbuffer>(name);
  if (!renderbuffer) return name == 0 ? Refusal{} : no_such("renderbuffer", name);
  const InternalFormat* format = gl[renderbuffer].storage.format;
  const bool is_half = request.get("attachment") == GL_DEPTH_STENCIL_ATTACHMENT && format != nullptr &&
                       !is_unusable(gl[renderbuffer].storage.doubt) && format->base != GL_DEPTH_STENCIL;
  return is_half ? invalid_operation("the renderbuffer does not hold both depth and stencil") : Refusal{};
}

void answer_attachment(Gl& gl, const Request& request) {
  const uint32_t name = request.get("pname"), point = request.get("attachment");
  const Ref<Framebuffer> ref = framebuffer_subject(gl, request);
  const bool is_point =
      point - GL_COLOR_ATTACHMENT0 < kColorAttachments ||
      is_one_of(point, {GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT, GL_DEPTH_STENCIL_ATTACHMENT});
  if (!ref || !is_point) {
    const bool asks_size =
        name >= GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE && name <= GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE;
    if (ref || !asks_size || !is_one_of(point, {GL_FRONT_LEFT, GL_BACK_LEFT}))
      gl.note_unchecked(request.function->name);
    return answer_out_of_scope(gl, request);
  }
  const Attachment attachment = gl[ref].attachments[points_of(point).first];
  if (name == GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE) learn_depth_bits(gl, request, attachment);
  const InternalFormat* format = gl.machine().attached_level(attachment).format;
  const auto give = [&](uint32_t number) { answer_with(gl, request, integer_reading(number)); };
  if (name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)
    return give(attachment.texture ? GL_TEXTURE : attachment.renderbuffer ? GL_RENDERBUFFER : GL_NONE);
  if (name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)
    return give(attachment.texture.name.value + attachment.renderbuffer.name.value);
  if (format == nullptr || attachment.doubt || is_unusable(gl.machine().attached_level(attachment).doubt))
    return answer_if_known(gl, request, std::nullopt);
  if (name == GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE) return give(format->has_depth() ? format->bits[0] : 0);
  if (name == GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE) return give(format->has_stencil() ? 8 : 0);
  if (name >= GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING && name <= GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE)
    return answer_out_of_scope(gl, request);
  if (attachment.texture && name == GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL) return give(attachment.level);
  if (attachment.texture && name == GL_FRAMEBUFFER_ATTACHMENT_LAYERED)
    return give(attachment.layered ? 1 : 0);
  answer_if_known(gl, request, std::nullopt);
}

Refusal validate_color_buffer(const Gl& gl, const Request& request, uint32_t buffer) {
  const bool is_attachment = buffer - GL_COLOR_ATTACHMENT0 < 32;
  if (buffer == GL_NONE) return {};
  if (!is_attachment &&
      (buffer < GL_FRONT_LEFT || buffer > GL_AUX3 || (gl.features().is_es() && buffer != GL_BACK)))
    return not_a(buffer, "a colour buffer");
  if (!names_window(gl, request)) {
    return buffer - GL_COLOR_ATTACHMENT0 < kColorAttachments
               ? Refusal{}
               : invalid_operation("a framebuffer object has no " + name_of(buffer));
  }
  const auto window = gl.machine().windows.find(gl.context().draw_window);
  const bool has_back = gl.features().is_es() ||
                        (window != gl.machine().windows.end() && window->second.drawable.double_buffered);
  const bool exists = is_one_of(buffer, {GL_FRONT_LEFT, GL_FRONT, GL_LEFT, GL_FRONT_AND_BACK}) ||
                      (has_back && is_one_of(buffer, {GL_BACK, GL_BACK_LEFT}));
  return exists ? Refusal{} : invalid_operation("the window has no " + name_of(buffer));
}

// The variant is 1 for a read buffer. A list of draw buffers has its length before it.
std::vector<uint32_t> chosen_buffers(const Request& request) {
  if (!request.has("n")) return {request.as_uint(request.last())};
  std::vector<uint32_t> buffers(request.get("n"));
  for (size_t i = 0; i < buffers.size(); ++i) buffers[i] = request.data(request.last()).element<uint32_t>(i);
  return buffers;
}

// OpenGL ES 3.2, section 15.2.1.
Refusal validate_es_draw_buffers(bool is_window, const std::vector<uint32_t>& buffers) {
  if (is_window && buffers.size() != 1) return invalid_operation("the window takes exactly one draw buffer");
  for (uint32_t i = 0; i < buffers.size(); ++i) {
    if (buffers[i] != GL_NONE && buffers[i] != (is_window ? GL_BACK : GL_COLOR_ATTACHMENT0 + i))
      return invalid_operation("OpenGL ES does not allow " + name_of(buffers[i]) + " in this place");
  }
  return {};
}

Refusal validate_selection(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_framebuffer_subject(gl, request));
  GLFATHOM_CHECK(require_below(request.get_int("n"), kColorAttachments + 1, "the number of buffers"));
  const std::vector<uint32_t> buffers = chosen_buffers(request);
  for (const uint32_t buffer : buffers) {
    if (request.has("n") && is_one_of(buffer, {GL_FRONT, GL_LEFT, GL_RIGHT, GL_FRONT_AND_BACK}))
      return not_a(buffer, "a single buffer");
    if (buffer == GL_BACK && buffers.size() > 1) return invalid_operation("GL_BACK must stand alone");
    GLFATHOM_CHECK(validate_color_buffer(gl, request, buffer));
    if (buffer != GL_NONE && std::ranges::count(buffers, buffer) > 1)
      return invalid_operation(name_of(buffer) + " is given twice");
  }
  return request.has("n") && gl.features().is_es()
             ? validate_es_draw_buffers(names_window(gl, request), buffers)
             : Refusal{};
}

void select_buffers(Gl& gl, const Request& request) {
  const Ref<Framebuffer> ref = obtain_framebuffer(gl, request);
  ColorSelection& selection = ref ? gl.edit(ref).buffers : gl.context().window_buffers;
  const std::vector<uint32_t> buffers = chosen_buffers(request);
  if (request.variant == 1) {
    selection.read = buffers[0];
  } else {
    selection.draw = {};
    std::ranges::copy(buffers, selection.draw.begin());
  }
}

Refusal validate_framebuffer_parameter(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_framebuffer_subject(gl, request));
  if (names_window(gl, request)) return invalid_operation("the window's framebuffer has no such parameters");
  const uint32_t name = request.get("pname");
  if (name < GL_FRAMEBUFFER_DEFAULT_WIDTH || name > GL_FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS)
    return unsure();
  if (name == GL_FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS) return {};
  // The limits are in the same order as the parameters.
  const int64_t most =
      gl.features().limit(GL_MAX_FRAMEBUFFER_WIDTH + (name - GL_FRAMEBUFFER_DEFAULT_WIDTH), INT32_MAX);
  return require_below(request.as_int(2), std::min<int64_t>(most, INT32_MAX) + 1, name_of(name));
}

void set_parameter(Gl& gl, const Request& request) {
  Framebuffer& framebuffer = gl.edit(obtain_framebuffer(gl, request));
  const int value = request.as_int(2);
  switch (request.get("pname")) {
    case GL_FRAMEBUFFER_DEFAULT_WIDTH: framebuffer.default_extent.width = value; break;
    case GL_FRAMEBUFFER_DEFAULT_HEIGHT: framebuffer.default_extent.height = value; break;
    case GL_FRAMEBUFFER_DEFAULT_LAYERS: framebuffer.default_extent.layers = value; break;
    case GL_FRAMEBUFFER_DEFAULT_SAMPLES:
      framebuffer.default_extent.samples = likely_samples(gl.features(), value);
      break;
    case GL_FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS: break;
    default:
      framebuffer.doubt = value == 0 ? nullptr : gl.doubt(name_of(request.get("pname")) + " is not modelled");
  }
}

}  // namespace

Refusal require_complete(const ResolvedFramebuffer& framebuffer) {
  if (framebuffer.is_complete()) return {};
  return {GL_INVALID_FRAMEBUFFER_OPERATION,
          "the framebuffer is incomplete (" + name_of(framebuffer.status) + "): " + framebuffer.problem};
}

Refusal require_integers_alike(const ResolvedFramebuffer& source, bool destination_is_integer) {
  return source.reads_integers == destination_is_integer
             ? Refusal{}
             : invalid_operation("integer and other formats cannot be converted");
}

Refusal validate_read_source(const Gl& gl, bool depth, bool stencil) {
  const ResolvedFramebuffer source = gl.read_framebuffer();
  GLFATHOM_CHECK(require_complete(source));
  if (source.predicted_status == 0 || source.predicted_status != source.status)
    return unknown("the read framebuffer is not modelled");
  const Ref<Framebuffer> ref = gl.context().read_framebuffer.ref;
  if (ref && source.target.extent.samples > 1)
    return invalid_operation("a multisampled framebuffer must be resolved with glBlitFramebuffer first");
  if (depth && !source.target.has_depth())
    return invalid_operation("the read framebuffer has no depth buffer");
  if (stencil && !source.target.has_stencil())
    return invalid_operation("the read framebuffer has no stencil buffer");
  const uint32_t color = ref ? gl[ref].buffers.read : gl.context().window_buffers.read;
  const bool has_color =
      color != GL_NONE && (!ref || gl[ref].attachments[color - GL_COLOR_ATTACHMENT0].is_attached());
  return depth || stencil || has_color ? Refusal{} : invalid_operation("there is no colour buffer to read");
}

Ref<Framebuffer> framebuffer_subject(const Gl& gl, const Request& request) {
  if (request.has("framebuffer")) return gl.find<Framebuffer>(request.get("framebuffer"));
  const bool reads = request.has("target") ? request.get("target") == GL_READ_FRAMEBUFFER
                                           : request.id() == format::Function::glReadBuffer;
  return reads ? gl.context().read_framebuffer.ref : gl.context().draw_framebuffer.ref;
}

Refusal validate_framebuffer_subject(const Gl& gl, const Request& request) {
  if (request.has("target")) GLFATHOM_CHECK(require_framebuffer_target(request.get("target")));
  return request.get("framebuffer") == 0
             ? Refusal{}
             : require_object<Framebuffer>(gl, request, request.get("framebuffer"), "framebuffer");
}

void attach_in_unknown_way(Gl& gl, const Request& request) {
  const Doubt doubt = unmodelled_call_doubt(gl, request);
  if (!request.has("attachment") || validate_attachment_point(gl, request))
    return add_doubt(gl.context().doubt, doubt);
  const Ref<Texture> texture = gl.find<Texture>(request.get("texture"));
  attach(gl, request,
         texture ? Attachment{.texture = texture, .level = request.get_int("level"), .doubt = doubt}
                 : Attachment{});
}

void detach_from_bound_framebuffers(Gl& gl, const Attachment& doomed) {
  for (const Ref<Framebuffer> ref : {gl.context().draw_framebuffer.ref, gl.context().read_framebuffer.ref}) {
    if (!ref) continue;
    for (Attachment& attachment : gl.edit(ref).attachments) {
      if (attachment.texture == doomed.texture && attachment.renderbuffer == doomed.renderbuffer)
        attachment = {.set_by = gl.call()};
    }
  }
}

void add_framebuffer_handlers(HandlerTable& table) {
  table.add("glGenFramebuffers", generating<Framebuffer>());
  table.add("glCreateFramebuffers", creating<Framebuffer>());
  table.add("glDeleteFramebuffers", deleting<Framebuffer, unbind_framebuffer>());
  table.add("glIsFramebuffer", asking_existence<Framebuffer>());
  table.add("glBindFramebuffer", {validate_bind_framebuffer, bind_framebuffer});
  table.add("gl{,Named}FramebufferTexture{,1D,2D,3D,Layer}{,EXT,OES} glFramebufferTexture2DMultisampleEXT",
            {validate_attach_texture, attach_texture});
  table.add("gl{,Named}FramebufferRenderbuffer{,EXT}",
            {validate_attach_renderbuffer, [](Gl& gl, const Request& request) {
               attach(gl, request, {.renderbuffer = gl.find<Renderbuffer>(request.get("renderbuffer"))});
             }});
  table.add("glCheck{,Named}FramebufferStatus{,EXT}",
            {validate_framebuffer_subject, take_answered_status, answer_status});
  table.add("glGet{,Named}FramebufferAttachmentParameteriv{,EXT}",
            {validate_framebuffer_subject, nullptr, answer_attachment});
  table.add("gl{,NamedFramebuffer,Framebuffer}DrawBuffer{,s}{,EXT,NV}",
            {validate_selection, select_buffers, nullptr, 0});
  table.add("gl{,NamedFramebuffer,Framebuffer}ReadBuffer{,EXT}",
            {validate_selection, select_buffers, nullptr, 1});
  table.add("gl{,Named}FramebufferParameteri{,EXT,MESA}", {validate_framebuffer_parameter, set_parameter});
  table.add("glInvalidate{,Sub}Framebuffer glInvalidateNamedFramebuffer{,Sub}Data glDiscardFramebufferEXT",
            {validate_invalidation});
}

}  // namespace glfathom::replay
