#include "capture/library/choices/image_formats.h"

#include <algorithm>
#include <functional>

#include "capture/library/choices/compressed_images.h"
#include "capture/library/core/call.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

// Leaves the value alone when the context does not know the parameter.
using ImageQuery = std::function<void(GLenum name, GLint* value)>;

uint32_t ask(const ImageQuery& query, GLenum name) {
  GLint value = 0;
  query(name, &value);
  return value;
}

uint8_t ask_small(const ImageQuery& query, GLenum name) { return static_cast<uint8_t>(ask(query, name)); }

format::ImageFormat texture_format(const ImageQuery& query) {
  format::ImageFormat image{ask(query, GL_TEXTURE_WIDTH), ask(query, GL_TEXTURE_HEIGHT),
                            std::max(ask(query, GL_TEXTURE_DEPTH), 1U),
                            ask(query, GL_TEXTURE_INTERNAL_FORMAT)};
  const Context& context = *current_context;
  image.color_bits = {ask_small(query, GL_TEXTURE_RED_SIZE), ask_small(query, GL_TEXTURE_GREEN_SIZE),
                      ask_small(query, GL_TEXTURE_BLUE_SIZE), ask_small(query, GL_TEXTURE_ALPHA_SIZE)};
  if (image.color_bits[0] == 0 && context.profile == format::Profile::Compatibility) {
    image.color_bits[0] =
        std::max(ask_small(query, GL_TEXTURE_LUMINANCE_SIZE), ask_small(query, GL_TEXTURE_INTENSITY_SIZE));
  }
  image.depth_bits = ask_small(query, GL_TEXTURE_DEPTH_SIZE);
  image.compressed = ask(query, GL_TEXTURE_COMPRESSED) != GL_FALSE;
  if (context.at_least(30, 31)) {
    image.stencil_bits = ask_small(query, GL_TEXTURE_STENCIL_SIZE);
    image.component_type = ask(query, image.depth_bits > 0 ? GL_TEXTURE_DEPTH_TYPE : GL_TEXTURE_RED_TYPE);
  }
  if (context.features.multisample_textures) image.samples = ask_small(query, GL_TEXTURE_SAMPLES);
  return image;
}

// Only a framebuffer can tell whether a renderbuffer's depth is floating-point.
format::ImageFormat renderbuffer_format(const ImageQuery& query) {
  return {
      .width = ask(query, GL_RENDERBUFFER_WIDTH),
      .height = ask(query, GL_RENDERBUFFER_HEIGHT),
      .depth = 1,
      .internal_format = ask(query, GL_RENDERBUFFER_INTERNAL_FORMAT),
      .samples = ask_small(query, GL_RENDERBUFFER_SAMPLES),
      .color_bits = {ask_small(query, GL_RENDERBUFFER_RED_SIZE), ask_small(query, GL_RENDERBUFFER_GREEN_SIZE),
                     ask_small(query, GL_RENDERBUFFER_BLUE_SIZE),
                     ask_small(query, GL_RENDERBUFFER_ALPHA_SIZE)},
      .depth_bits = ask_small(query, GL_RENDERBUFFER_DEPTH_SIZE),
      .stencil_bits = ask_small(query, GL_RENDERBUFFER_STENCIL_SIZE)};
}

void record_format(const Call& call, format::ImageFormat (*describe)(const ImageQuery&),
                   const ImageQuery& query) {
  note_framebuffers_may_change();
  if (!call.was_accepted()) return;
  const OwnCalls own;
  const format::ImageFormat image = describe(query);
  if (image.compressed) note_compressed_texture();
  if (image.width > 0) write_item({RecordKind::Image}, &image, sizeof image);
}

void record_texture_format(const Call& call, const ImageQuery& query) {
  if (current_context != nullptr && !current_context->at_least(10, 31)) return note_framebuffers_may_change();
  record_format(call, texture_format, query);
}

// Storage is given to a whole cube map, but only a face can be asked about.
GLenum askable(GLenum target) {
  return target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target;
}

}  // namespace

void record_bound_texture_format(const Call& call, GLenum target, GLint level) {
  record_texture_format(call, [=](GLenum name, GLint* value) {
    DRIVER(glGetTexLevelParameteriv)(askable(target), level, name, value);
  });
}

void record_unit_texture_format(const Call& call, GLenum unit, GLenum target, GLint level) {
  record_texture_format(call, [=](GLenum name, GLint* value) {
    DRIVER(glGetMultiTexLevelParameterivEXT)(unit, askable(target), level, name, value);
  });
}

void record_named_texture_format(const Call& call, GLuint texture, GLenum target, GLint level) {
  record_texture_format(call, [=](GLenum name, GLint* value) {
    if (target == 0) return DRIVER(glGetTextureLevelParameteriv)(texture, level, name, value);
    DRIVER(glGetTextureLevelParameterivEXT)(texture, askable(target), level, name, value);
  });
}

void record_bound_renderbuffer_format(const Call& call) {
  record_format(call, renderbuffer_format, [](GLenum name, GLint* value) {
    DRIVER(glGetRenderbufferParameteriv)(GL_RENDERBUFFER, name, value);
  });
}

void record_named_renderbuffer_format(const Call& call, GLuint renderbuffer) {
  record_format(call, renderbuffer_format, [=](GLenum name, GLint* value) {
    if (current_context->features.direct_state_access)
      return DRIVER(glGetNamedRenderbufferParameteriv)(renderbuffer, name, value);
    DRIVER(glGetNamedRenderbufferParameterivEXT)(renderbuffer, name, value);
  });
}

}  // namespace glfathom::capture
