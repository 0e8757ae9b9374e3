// Records images in client memory, touching only the bytes that GL would under the pixel-store state.
#pragma once

#include <cstdint>

#include "capture/library/core/call.h"
#include "capture/library/gl.h"
#include "format/data_sizes.h"

namespace glfathom::capture {

enum class Direction : uint8_t { Unpack, Pack };

using format::Extent;
using format::pixel_size;

// With a pixel buffer bound, the pointer is an offset, and nothing is read. `capacity` is the size that a
// robust call was given, which fails if the image needs more.
void record_image(Call& call, size_t index, Direction direction, GLenum format, GLenum type, Extent extent,
                  int64_t capacity = INT64_MAX);
void record_texture_upload(Call& call, size_t index, GLenum target, GLenum format, GLenum type,
                           Extent extent);
void record_compressed_upload(Call& call, size_t index, GLenum target, int64_t size, Extent extent);
void record_pixel_array(Call& call, size_t index, Direction direction, int64_t size);

// A level of a texture, named in any of the ways that GL offers.
struct TextureLevel {
  GLenum target = 0;  // none in ARB_direct_state_access
  GLint level = 0;
  GLuint texture = 0;
  GLenum unit = 0;
  bool named = false;
};
inline TextureLevel bound_level(GLenum target, GLint level) { return {target, level}; }
inline TextureLevel named_level(GLuint texture, GLenum target, GLint level) {
  return {target, level, texture, 0, true};
}
inline TextureLevel unit_level(GLenum unit, GLenum target, GLint level) { return {target, level, 0, unit}; }

void record_texture_download(Call& call, size_t index, TextureLevel level, GLenum format, GLenum type,
                             int64_t capacity = INT64_MAX);
void record_texture_part_download(Call& call, size_t index, TextureLevel level, GLenum format, GLenum type,
                                  Extent extent, int64_t capacity);
void record_compressed_download(Call& call, size_t index, TextureLevel level, int64_t capacity = INT64_MAX);

// The sizes of the imaging subset's tables.
int64_t color_table_width(GLenum target);
int64_t histogram_width(GLenum target);
int64_t convolution_size(GLenum target, GLenum dimension);

}  // namespace glfathom::capture
