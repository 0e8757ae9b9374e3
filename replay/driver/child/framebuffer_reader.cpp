#include "replay/driver/child/framebuffer_reader.h"

namespace glfathom::replay::driver {
namespace {

constexpr std::pair<uint32_t, int32_t> kPlainStore[] = {{GL_PACK_ALIGNMENT, 4},
                                                        {GL_PACK_ROW_LENGTH, 0},
                                                        {GL_PACK_SKIP_PIXELS, 0},
                                                        {GL_PACK_SKIP_ROWS, 0},
                                                        {GL_PACK_SWAP_BYTES, 0},
                                                        {GL_PACK_INVERT_MESA, 0},
                                                        {GL_PACK_REVERSE_ROW_ORDER_ANGLE, 0}};

constexpr std::pair<uint32_t, float> kPlainTransfer[] = {
    {GL_MAP_COLOR, 0},   {GL_RED_SCALE, 1},   {GL_GREEN_SCALE, 1}, {GL_BLUE_SCALE, 1},
    {GL_ALPHA_SCALE, 1}, {GL_DEPTH_SCALE, 1}, {GL_RED_BIAS, 0},    {GL_GREEN_BIAS, 0},
    {GL_BLUE_BIAS, 0},   {GL_ALPHA_BIAS, 0},  {GL_DEPTH_BIAS, 0}};

struct TextureTarget {
  uint32_t target, binding;
};

constexpr TextureTarget kTextureTargets[] = {
    {GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
    {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
    {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
    {GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE},
    {GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE},
    {GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D},
    {GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_BINDING_CUBE_MAP_ARRAY},
    {GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY},
    {GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D},
    {GL_TEXTURE_1D_ARRAY, GL_TEXTURE_BINDING_1D_ARRAY},
};

template <typename Pixel>
bool read_into(Image<Pixel>& image, uint32_t format, uint32_t type) {
  OwnCalls::failed();
  gl::ReadPixels(0, 0, image.width, image.height, format, type, image.pixels.data());
  return !OwnCalls::failed();
}

// OpenGL ES gives a depth buffer only in the type that it is stored in, and only with NV_read_depth.
template <typename Stored>
bool read_stored_depth(DepthImage& depth, uint32_t type) {
  const int padded_width = (depth.width + 1) / 2 * 2;  // for rows of shorts
  Image<Stored> stored(padded_width, depth.height);
  const int row_length = sizeof(Stored) == 2 ? padded_width : depth.width;
  stored.width = depth.width;
  if (!read_into(stored, GL_DEPTH_COMPONENT, type)) return false;
  stored.width = row_length;
  for (int y = 0; y < depth.height; ++y) {
    for (int x = 0; x < depth.width; ++x) {
      depth.at(x, y) = static_cast<float>(stored.at(x, y) / static_cast<double>(static_cast<Stored>(-1)));
    }
  }
  return true;
}

}  // namespace

uint32_t draw_framebuffer(Context& context) {
  const OwnCalls own(context);
  return get_integer(GL_DRAW_FRAMEBUFFER_BINDING);
}

bool clears_all_color(const format::Call& call, Context& context) {
  const bool clears_color = call.id() == Function::glClear
                                ? (call.as_uint(0) & GL_COLOR_BUFFER_BIT) != 0
                                : call.id() == Function::glClearBufferfv && call.as_uint(0) == GL_COLOR;
  if (!clears_color || context.inside_begin_end || context.list_mode == GL_COMPILE) return false;
  const OwnCalls own(context);
  std::array<uint8_t, 4> channels{};
  gl::GetBooleanv(GL_COLOR_WRITEMASK, channels.data());
  return channels == std::array<uint8_t, 4>{1, 1, 1, 1} && gl::IsEnabled(GL_SCISSOR_TEST) == 0 &&
         draw_framebuffer(context) == 0;
}

FramebufferReader::FramebufferReader(Context& context, uint32_t framebuffer, const format::Drawable* window)
    : context_(context),
      own_calls_(context),
      framebuffer_(framebuffer),
      window_(window),
      read_target_(context.has({3, 0}, {3, 0}) ? GL_READ_FRAMEBUFFER : GL_FRAMEBUFFER) {
  saved_draw_ = get_integer(GL_DRAW_FRAMEBUFFER_BINDING);
  saved_read_ = get_integer(GL_READ_FRAMEBUFFER_BINDING, saved_draw_);
  saved_pack_buffer_ = get_integer(GL_PIXEL_PACK_BUFFER_BINDING);
  if (saved_pack_buffer_ != 0) gl::BindBuffer(GL_PIXEL_PACK_BUFFER, 0);
  for (const auto& [name, plain] : kPlainStore) {
    const int32_t value = get_integer(name, plain);
    if (value == plain) continue;
    saved_store_.emplace_back(name, value);
    gl::PixelStorei(name, plain);
  }
  for (const auto& [name, plain] : kPlainTransfer) {
    float value = plain;
    if (context.is_compatibility()) gl::GetFloatv(name, &value);
    if (value == plain) continue;
    saved_transfer_.emplace_back(name, value);
    gl::PixelTransferf(name, plain);
  }
  gl::BindFramebuffer(read_target_, framebuffer);
}

FramebufferReader::~FramebufferReader() {
  gl::BindFramebuffer(GL_FRAMEBUFFER, saved_draw_);
  gl::BindFramebuffer(read_target_, saved_read_);
  if (saved_pack_buffer_ != 0) gl::BindBuffer(GL_PIXEL_PACK_BUFFER, saved_pack_buffer_);
  for (const auto& [name, value] : saved_store_) gl::PixelStorei(name, value);
  for (const auto& [name, value] : saved_transfer_) gl::PixelTransferf(name, value);
}

FramebufferReader::Attachment FramebufferReader::describe(uint32_t point) const {
  if (framebuffer_ == 0) {
    if (window_ == nullptr || (point == GL_DEPTH_ATTACHMENT && window_->depth_bits == 0)) return {};
    return {static_cast<int>(window_->width), static_cast<int>(window_->height)};
  }
  const auto ask = [&](uint32_t name) {
    int32_t value = 0;
    gl::GetFramebufferAttachmentParameteriv(read_target_, point, name, &value);
    return value;
  };
  Attachment found;
  const int32_t kind = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
  if (kind == GL_RENDERBUFFER) {
    const int32_t bound = get_integer(GL_RENDERBUFFER_BINDING);
    gl::BindRenderbuffer(GL_RENDERBUFFER, ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME));
    gl::GetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH, &found.width);
    gl::GetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_HEIGHT, &found.height);
    gl::GetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_INTERNAL_FORMAT, &found.internal_format);
    gl::GetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_SAMPLES, &found.samples);
    gl::BindRenderbuffer(GL_RENDERBUFFER, bound);
  }
  if (kind != GL_TEXTURE) return found;

  // A texture's target is the one that it can be bound to.
  const int32_t texture = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
  const int32_t level = ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL);
  for (const auto [target, binding] : kTextureTargets) {
    OwnCalls::failed();
    const int32_t bound = get_integer(binding);
    gl::BindTexture(target, texture);
    if (OwnCalls::failed()) continue;
    const uint32_t image = target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target;
    gl::GetTexLevelParameteriv(image, level, GL_TEXTURE_WIDTH, &found.width);
    gl::GetTexLevelParameteriv(image, level, GL_TEXTURE_HEIGHT, &found.height);
    gl::GetTexLevelParameteriv(image, level, GL_TEXTURE_INTERNAL_FORMAT, &found.internal_format);
    gl::GetTexLevelParameteriv(image, level, GL_TEXTURE_SAMPLES, &found.samples);
    gl::BindTexture(target, bound);
    if (target == GL_TEXTURE_1D_ARRAY) found.height = 1;
    break;
  }
  return found;
}

// A multisampled framebuffer object cannot be read, so a copy with one sample is read in its place.
void FramebufferReader::resolve(uint32_t point, const Attachment& attachment) {
  if (attachment.samples == 0) return;
  const bool is_depth = point == GL_DEPTH_ATTACHMENT;
  const int width = attachment.width, height = attachment.height;
  const int32_t bound = get_integer(GL_RENDERBUFFER_BINDING);
  gl::GenRenderbuffers(1, &resolved_renderbuffer_);
  gl::BindRenderbuffer(GL_RENDERBUFFER, resolved_renderbuffer_);
  gl::RenderbufferStorage(GL_RENDERBUFFER, attachment.internal_format, width, height);
  gl::BindRenderbuffer(GL_RENDERBUFFER, bound);
  gl::GenFramebuffers(1, &resolved_framebuffer_);
  gl::BindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved_framebuffer_);
  gl::FramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, is_depth ? point : GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                              resolved_renderbuffer_);
  const bool scissored = gl::IsEnabled(GL_SCISSOR_TEST) != 0;
  gl::Disable(GL_SCISSOR_TEST);
  gl::BlitFramebuffer(0, 0, width, height, 0, 0, width, height,
                      is_depth ? GL_DEPTH_BUFFER_BIT : GL_COLOR_BUFFER_BIT, GL_NEAREST);
  set_enabled(GL_SCISSOR_TEST, scissored);
  gl::BindFramebuffer(GL_READ_FRAMEBUFFER, resolved_framebuffer_);
}

void FramebufferReader::drop_resolved() {
  if (resolved_framebuffer_ == 0) return;
  gl::DeleteFramebuffers(1, &resolved_framebuffer_);
  gl::DeleteRenderbuffers(1, &resolved_renderbuffer_);
  resolved_framebuffer_ = 0;
  gl::BindFramebuffer(read_target_, framebuffer_);
}

uint32_t FramebufferReader::first_draw_buffer() const {
  gl::BindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  if (framebuffer_ == 0) return context_.is_es() || context_.has_back_buffer ? GL_BACK : GL_FRONT;
  const int32_t buffer = get_integer(GL_DRAW_BUFFER0);
  return buffer != GL_NONE ? buffer : GL_COLOR_ATTACHMENT0;
}

ColorImage FramebufferReader::read_color() {
  const uint32_t point = first_draw_buffer();
  const Attachment attachment = describe(point);
  ColorImage image(attachment.width, attachment.height);
  if (image.empty()) return {};
  const int32_t read_buffer = get_integer(GL_READ_BUFFER);
  gl::ReadBuffer(point);
  resolve(point, attachment);
  const bool was_read = read_into(image, GL_RGBA, GL_UNSIGNED_BYTE);
  drop_resolved();
  gl::ReadBuffer(read_buffer);
  return was_read ? std::move(image) : ColorImage();
}

std::vector<uint32_t> FramebufferReader::read_texture(const DriverTexture& texture) const {
  using enum DriverTexture::Kind;
  if (!context_.has({4, 5}, {INT32_MAX, 0})) return {};
  std::vector<uint32_t> words(size_t{texture.texels} * (texture.kind == Depth ? 1 : 4));
  OwnCalls::failed();
  gl::GetTextureImage(context_.names(format::ObjectClass::Texture)->live(texture.name), texture.level,
                      texture.kind == Depth   ? GL_DEPTH_COMPONENT
                      : texture.kind == Color ? GL_RGBA
                                              : GL_RGBA_INTEGER,
                      texture.kind == Signed     ? GL_INT
                      : texture.kind == Unsigned ? GL_UNSIGNED_INT
                                                 : GL_FLOAT,
                      static_cast<int>(std::min<size_t>(words.size() * sizeof(uint32_t), INT32_MAX)),
                      words.data());
  if (OwnCalls::failed()) words.clear();
  return words;
}

DepthImage FramebufferReader::read_depth() {
  const Attachment attachment = describe(GL_DEPTH_ATTACHMENT);
  DepthImage image(attachment.width, attachment.height);
  if (image.empty()) return {};
  resolve(GL_DEPTH_ATTACHMENT, attachment);
  const bool was_read = read_into(image, GL_DEPTH_COMPONENT, GL_FLOAT) ||
                        read_stored_depth<uint32_t>(image, GL_UNSIGNED_INT) ||
                        read_stored_depth<uint16_t>(image, GL_UNSIGNED_SHORT);
  drop_resolved();
  return was_read ? std::move(image) : DepthImage();
}

}  // namespace glfathom::replay::driver
