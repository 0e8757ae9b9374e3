#include "capture/library/choices/compressed_images.h"

#include <atomic>
#include <vector>

#include "capture/library/core/call.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

// Replay reports what is larger as inexact.
constexpr GLint kMostBytes = 16 << 20;
constexpr GLint kMostLevels = 16;

constinit std::atomic<bool> has_compressed_textures = false;

GLint level_parameter(GLenum target, GLint level, GLenum name) {
  GLint value = 0;
  DRIVER(glGetTexLevelParameteriv)(target, level, name, &value);
  return value;
}

bool may_have_compressed(const Call& call) {
  return has_compressed_textures.load(std::memory_order_relaxed) && call.was_accepted() &&
         current_context->profile != format::Profile::Es && current_context->list_mode == 0;
}

// False when there is no such level, or it is not compressed.
bool record_blocks(GLenum target, GLint level) {
  if (level_parameter(target, level, GL_TEXTURE_COMPRESSED) == GL_FALSE) return false;
  const GLint size = level_parameter(target, level, GL_TEXTURE_COMPRESSED_IMAGE_SIZE);
  // With a block size set for packing, the driver might write more than that.
  if (size <= 0 || size > kMostBytes ||
      (current_context->at_least(42, 0) && get_integer(GL_PACK_COMPRESSED_BLOCK_SIZE) != 0))
    return true;
  std::vector<std::byte> blocks(size);
  const GLuint buffer =
      current_context->features.pixel_buffers ? get_integer(GL_PIXEL_PACK_BUFFER_BINDING) : 0;
  if (buffer != 0) DRIVER(glBindBuffer)(GL_PIXEL_PACK_BUFFER, 0);
  DRIVER(glGetError)();
  DRIVER(glGetCompressedTexImage)(target, level, blocks.data());
  const bool was_read = DRIVER(glGetError)() == GL_NO_ERROR;
  if (buffer != 0) DRIVER(glBindBuffer)(GL_PIXEL_PACK_BUFFER, buffer);
  const GLenum face = target - GL_TEXTURE_CUBE_MAP_POSITIVE_X;
  const auto format = static_cast<GLenum>(level_parameter(target, level, GL_TEXTURE_INTERNAL_FORMAT));
  if (was_read)
    write_item({RecordKind::Compressed, static_cast<uint16_t>(level), format, face < 6 ? face : 0},
               blocks.data(), blocks.size());
  return true;
}

void record_later_levels(GLenum target, GLenum face) {
  GLint base = 0;
  DRIVER(glGetTexParameteriv)(target, GL_TEXTURE_BASE_LEVEL, &base);
  for (GLint level = base + 1; level < kMostLevels && record_blocks(face, level); ++level) {
  }
}

}  // namespace

void note_compressed_texture() { has_compressed_textures = true; }

void record_compressed_level(const Call& call, GLenum target, GLint level) {
  if (!may_have_compressed(call)) return;
  const OwnCalls own;
  if (!record_blocks(target, level) || current_context->profile != format::Profile::Compatibility) return;
  const GLenum whole = target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < 6 ? GL_TEXTURE_CUBE_MAP : target;
  GLint generates = GL_FALSE;
  DRIVER(glGetTexParameteriv)(whole, GL_GENERATE_MIPMAP, &generates);
  if (generates != GL_FALSE) record_later_levels(whole, target);
}

void record_compressed_mipmaps(const Call& call, GLenum target) {
  if (!may_have_compressed(call)) return;
  const OwnCalls own;
  if (target != GL_TEXTURE_CUBE_MAP) return record_later_levels(target, target);
  for (GLenum face = 0; face < 6; ++face) record_later_levels(target, GL_TEXTURE_CUBE_MAP_POSITIVE_X + face);
}

}  // namespace glfathom::capture
