#include "capture/library/state/snapshots.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <vector>

#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

using format::Profile;

constexpr size_t kWordsInBand = size_t{2} << 20;

// Changes state, and puts it back in reverse order when destroyed.
class BorrowedState {
 public:
  explicit BorrowedState(const Context& context) : context_(context) {}
  BorrowedState(const BorrowedState&) = delete;
  BorrowedState& operator=(const BorrowedState&) = delete;
  ~BorrowedState() {
    for (auto undo = undo_.rbegin(); undo != undo_.rend(); ++undo) (*undo)();
  }

  void at_end(std::function<void()> undo) { undo_.push_back(std::move(undo)); }

  template <typename Setter>
  void set(GLenum name, GLint value, Setter setter) {
    const GLint before = get_integer(name);
    if (before == value) return;
    setter(value);
    at_end([setter, before] { setter(before); });
  }

  void bind(void (*binder)(GLenum, GLuint), GLenum target, GLenum binding, GLuint object) {
    set(binding, static_cast<GLint>(object), [binder, target](GLint name) { binder(target, name); });
  }

  void disable(GLenum capability) {
    if (DRIVER(glIsEnabled)(capability) == GL_FALSE) return;
    DRIVER(glDisable)(capability);
    at_end([capability] { DRIVER(glEnable)(capability); });
  }

  void read_from(GLuint framebuffer) {
    if (context_.features.separate_framebuffers) {
      bind(DRIVER(glBindFramebuffer), GL_READ_FRAMEBUFFER, GL_READ_FRAMEBUFFER_BINDING, framebuffer);
    } else if (context_.features.framebuffers) {
      bind(DRIVER(glBindFramebuffer), GL_FRAMEBUFFER, GL_FRAMEBUFFER_BINDING, framebuffer);
    }
  }

  void pack_plainly() {
    const Features& features = context_.features;
    if (features.pixel_buffers)
      bind(DRIVER(glBindBuffer), GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING, 0);
    store(GL_PACK_ALIGNMENT, 4);
    if (features.pack_subimage) {
      for (const GLenum name : {GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS}) store(name, 0);
    }
    if (context_.profile != Profile::Es) store(GL_PACK_SWAP_BYTES, 0);
    if (context_.has("GL_MESA_pack_invert")) store(GL_PACK_INVERT_MESA, 0);
    if (context_.has("GL_ANGLE_pack_reverse_row_order")) store(GL_PACK_REVERSE_ROW_ORDER_ANGLE, 0);
    if (context_.profile != Profile::Compatibility) return;
    for (const GLenum name : {GL_RED_SCALE, GL_GREEN_SCALE, GL_BLUE_SCALE, GL_ALPHA_SCALE, GL_DEPTH_SCALE})
      transfer(name, 1);
    for (const GLenum name :
         {GL_RED_BIAS, GL_GREEN_BIAS, GL_BLUE_BIAS, GL_ALPHA_BIAS, GL_DEPTH_BIAS, GL_MAP_COLOR})
      transfer(name, 0);
  }

 private:
  void store(GLenum name, GLint value) {
    set(name, value, [name](GLint setting) { DRIVER(glPixelStorei)(name, setting); });
  }

  void transfer(GLenum name, GLfloat value) {
    GLfloat before = value;
    DRIVER(glGetFloatv)(name, &before);
    if (before == value) return;
    DRIVER(glPixelTransferf)(name, value);
    at_end([name, before] { DRIVER(glPixelTransferf)(name, before); });
  }

  const Context& context_;
  std::vector<std::function<void()>> undo_;
};

// Reads pixels a band at a time, to add little to the program's memory. The recorder drops an image that
// a failure leaves unfinished.
template <typename Convert>
bool record_pixels(RecordKind kind, Size size, GLenum format, GLenum type, Convert convert,
                   uint32_t attachment = 0) {
  const size_t row_words = size_t{size.width} * (format == GL_RGBA && type == GL_FLOAT ? 4 : 1);
  const uint32_t band_rows = std::clamp<uint32_t>(kWordsInBand / row_words, 1, size.height);
  std::vector<uint32_t> band;
  DRIVER(glGetError)();
  begin_item({.kind = kind, .first = attachment}, sizeof(uint32_t) * row_words * size.height);
  for (uint32_t row = 0; row < size.height; row += band_rows) {
    const uint32_t rows = std::min(band_rows, size.height - row);
    band.resize(row_words * rows);
    DRIVER(glReadPixels)
    (0, static_cast<GLint>(row), static_cast<GLint>(size.width), static_cast<GLint>(rows), format, type,
     band.data());
    if (DRIVER(glGetError)() != GL_NO_ERROR) return false;
    for (uint32_t& pixel : band) pixel = convert(pixel);
    append_to_item(band.data(), band.size() * sizeof(uint32_t));
  }
  return true;
}

// ES reads a fixed-point depth buffer only as integers.
void record_depth(const Context& context, Size size, int bits, bool is_float) {
  if (context.profile != Profile::Es || is_float) {
    record_pixels(RecordKind::Depth, size, GL_DEPTH_COMPONENT, GL_FLOAT, std::identity());
    return;
  }
  const double largest = static_cast<double>((uint64_t{1} << bits) - 1);
  record_pixels(RecordKind::Depth, size, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT,
                [bits, largest](uint32_t value) {
                  return std::bit_cast<uint32_t>(static_cast<float>((value >> (32 - bits)) / largest));
                });
}

void record_header(GLuint framebuffer, uint32_t drawable, Size size) {
  const format::Snapshot snapshot{framebuffer, drawable, size.width, size.height};
  write_item({RecordKind::Snapshot}, &snapshot, sizeof snapshot);
}

GLint attachment_parameter(GLenum attachment, GLenum name) {
  GLint value = 0;
  DRIVER(glGetFramebufferAttachmentParameteriv)(GL_FRAMEBUFFER, attachment, name, &value);
  return value;
}

struct Image {
  GLint width = 0, height = 0, format = 0;
};

Image renderbuffer_image(const Context& context, GLuint renderbuffer) {
  BorrowedState state(context);
  state.bind(DRIVER(glBindRenderbuffer), GL_RENDERBUFFER, GL_RENDERBUFFER_BINDING, renderbuffer);
  Image image;
  DRIVER(glGetRenderbufferParameteriv)(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH, &image.width);
  DRIVER(glGetRenderbufferParameteriv)(GL_RENDERBUFFER, GL_RENDERBUFFER_HEIGHT, &image.height);
  DRIVER(glGetRenderbufferParameteriv)(GL_RENDERBUFFER, GL_RENDERBUFFER_INTERNAL_FORMAT, &image.format);
  return image;
}

template <typename Query>
Image level_image(Query query, GLuint texture_or_target, GLint level) {
  Image image;
  query(texture_or_target, level, GL_TEXTURE_WIDTH, &image.width);
  query(texture_or_target, level, GL_TEXTURE_HEIGHT, &image.height);
  query(texture_or_target, level, GL_TEXTURE_INTERNAL_FORMAT, &image.format);
  return image;
}

Image texture_image(const Context& context, GLuint texture, GLint level) {
  if (context.features.direct_state_access) {
    Image image = level_image(DRIVER(glGetTextureLevelParameteriv), texture, level);
    GLint target = 0;
    DRIVER(glGetTextureParameteriv)(texture, GL_TEXTURE_TARGET, &target);
    if (target == GL_TEXTURE_1D_ARRAY) image.height = 1;  // its height counts layers
    return image;
  }
  // Nothing tells a texture's target, but it binds to no other.
  constexpr std::pair<GLenum, GLenum> kTargets[] = {
      {GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
      {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
      {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
      {GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE},
      {GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY},
      {GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_BINDING_CUBE_MAP_ARRAY},
      {GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE}};
  for (const auto& [target, binding] : kTargets) {
    BorrowedState state(context);
    state.bind(DRIVER(glBindTexture), target, binding, texture);
    if (static_cast<GLuint>(get_integer(binding)) != texture) continue;
    return level_image(DRIVER(glGetTexLevelParameteriv),
                       target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target, level);
  }
  return {};
}

Image attached_image(const Context& context, GLenum attachment) {
  const GLint type = attachment_parameter(attachment, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
  if (type == GL_NONE) return {};
  const GLuint name = attachment_parameter(attachment, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
  if (type == GL_RENDERBUFFER) return renderbuffer_image(context, name);
  return texture_image(context, name,
                       attachment_parameter(attachment, GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL));
}

// What all attachments cover.
Size framebuffer_size(const Context& context, const Image& any) {
  Size size{static_cast<uint32_t>(any.width), static_cast<uint32_t>(any.height)};
  for (GLint index = 0, count = std::max(get_integer(GL_MAX_COLOR_ATTACHMENTS), 1); index < count; ++index) {
    const Image color = attached_image(context, GL_COLOR_ATTACHMENT0 + index);
    if (color.width > 0)
      size = {std::min<uint32_t>(size.width, color.width), std::min<uint32_t>(size.height, color.height)};
  }
  return size;
}

// A multisampled framebuffer object cannot be read, so its depth goes through a copy.
void read_from_resolved_copy(BorrowedState& state, Size size, GLenum format) {
  const auto width = static_cast<GLint>(size.width), height = static_cast<GLint>(size.height);
  GLuint framebuffer = 0, renderbuffer = 0;
  DRIVER(glGenFramebuffers)(1, &framebuffer);
  DRIVER(glGenRenderbuffers)(1, &renderbuffer);
  state.at_end([framebuffer, renderbuffer] {
    DRIVER(glDeleteFramebuffers)(1, &framebuffer);
    DRIVER(glDeleteRenderbuffers)(1, &renderbuffer);
  });
  state.bind(DRIVER(glBindRenderbuffer), GL_RENDERBUFFER, GL_RENDERBUFFER_BINDING, renderbuffer);
  DRIVER(glRenderbufferStorage)(GL_RENDERBUFFER, format, width, height);
  state.bind(DRIVER(glBindFramebuffer), GL_DRAW_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER_BINDING, framebuffer);
  DRIVER(glFramebufferRenderbuffer)(GL_DRAW_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, renderbuffer);
  state.disable(GL_SCISSOR_TEST);
  DRIVER(glBlitFramebuffer)(0, 0, width, height, 0, 0, width, height, GL_DEPTH_BUFFER_BIT, GL_NEAREST);
  state.read_from(framebuffer);
}

}  // namespace

void record_surface_snapshot(const Context& context) {
  const format::Drawable& facts = context.draw->facts;
  const Size size{facts.width, facts.height};
  if (size.width == 0 || size.height == 0) return;
  const OwnCalls own;
  BorrowedState state(context);
  state.read_from(0);
  state.pack_plainly();
  if (context.at_least(10, 30)) {
    const bool back = facts.double_buffered || context.profile == Profile::Es;
    state.set(GL_READ_BUFFER, back ? GL_BACK : GL_FRONT, [](GLint buffer) { DRIVER(glReadBuffer)(buffer); });
  }
  record_header(0, facts.id, size);
  if (facts.depth_bits > 0) record_depth(context, size, facts.depth_bits, false);
  record_pixels(settings().color_snapshots ? RecordKind::ColorImage : RecordKind::Color, size, GL_RGBA,
                GL_UNSIGNED_BYTE, std::identity());
}

void record_framebuffer_color(const Context& context, GLuint framebuffer) {
  const OwnCalls own;
  const bool chooses_buffers = context.at_least(20, 30);
  const GLenum attachment = chooses_buffers ? get_integer(GL_DRAW_BUFFER0) : GL_COLOR_ATTACHMENT0;
  if (attachment == GL_NONE || DRIVER(glCheckFramebufferStatus)(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE ||
      get_integer(GL_SAMPLE_BUFFERS) > 0)
    return;
  const Image color = attached_image(context, attachment);
  if (color.width <= 0 || color.height <= 0) return;
  const GLint type = context.at_least(30, 30)
                         ? attachment_parameter(attachment, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)
                         : GL_UNSIGNED_NORMALIZED;
  if (type != GL_UNSIGNED_NORMALIZED && type != GL_FLOAT) return;
  const Size size = framebuffer_size(context, color);
  BorrowedState state(context);
  state.read_from(framebuffer);
  state.pack_plainly();
  if (chooses_buffers)
    state.set(GL_READ_BUFFER, static_cast<GLint>(attachment), [](GLint buffer) {
      DRIVER(glReadBuffer)(buffer);
    });
  if (type == GL_FLOAT && context.profile != Profile::Es)
    state.set(GL_CLAMP_READ_COLOR, GL_FALSE, [](GLint clamps) {
      DRIVER(glClampColor)(GL_CLAMP_READ_COLOR, clamps);
    });
  record_header(framebuffer, 0, size);
  record_pixels(RecordKind::ColorImage, size, GL_RGBA, type == GL_FLOAT ? GL_FLOAT : GL_UNSIGNED_BYTE,
                std::identity(), attachment - GL_COLOR_ATTACHMENT0);
}

void record_framebuffer_snapshot(const Context& context, GLuint framebuffer) {
  const OwnCalls own;
  const Image depth = attached_image(context, GL_DEPTH_ATTACHMENT);
  if (depth.width <= 0 || depth.height <= 0 ||
      DRIVER(glCheckFramebufferStatus)(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
    return;
  const Size size = framebuffer_size(context, depth);
  const bool modern = context.at_least(30, 30);
  const int bits = modern ? attachment_parameter(GL_DEPTH_ATTACHMENT, GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE)
                          : get_integer(GL_DEPTH_BITS);
  const bool is_float = modern && attachment_parameter(GL_DEPTH_ATTACHMENT,
                                                       GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) == GL_FLOAT;
  BorrowedState state(context);
  state.read_from(framebuffer);
  state.pack_plainly();
  if (get_integer(GL_SAMPLE_BUFFERS) > 0) read_from_resolved_copy(state, size, depth.format);
  record_header(framebuffer, 0, size);
  record_depth(context, size, std::clamp(bits, 1, 32), is_float);
}

}  // namespace glfathom::capture
