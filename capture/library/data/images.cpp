#include "capture/library/data/images.h"

#include <algorithm>

#include "capture/library/core/ring_writer.h"
#include "capture/library/data/arguments.h"
#include "capture/library/data/counts.h"
#include "capture/library/data/memory.h"
#include "capture/library/data/persistent_writes.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

using format::is_proxy;
using format::PixelStore;
using format::Wide;
using Layout = format::ImageLayout;

bool uses_pixel_buffer(const Context& context, Direction direction) {
  return context.features.pixel_buffers &&
         get_integer(direction == Direction::Pack ? GL_PIXEL_PACK_BUFFER_BINDING
                                                  : GL_PIXEL_UNPACK_BUFFER_BINDING) != 0;
}

// Null when the driver reads nothing from client memory.
const Context* context_for_client_image(const Call& call, size_t index, Direction direction) {
  const Context* context = call.pointer(index) != nullptr ? queryable_context() : nullptr;
  return context != nullptr && !uses_pixel_buffer(*context, direction) ? context : nullptr;
}

// Null unless the pixels may lie in a mapping that is read by use.
const Context* context_for_mapped_image(Direction direction) {
  const Context* context = has_mapping_read_by_use() ? queryable_context() : nullptr;
  return context != nullptr && uses_pixel_buffer(*context, direction) ? context : nullptr;
}

void record_pixel_buffer_use(const Call& call, size_t index, Direction direction, Wide begin, Wide end) {
  if (begin >= end || end > INT64_MAX) return;
  const bool pack = direction == Direction::Pack;
  record_bound_buffer_use(pack ? GL_PIXEL_PACK_BUFFER : GL_PIXEL_UNPACK_BUFFER,
                          call.word(index) + static_cast<uint64_t>(begin), static_cast<uint64_t>(end - begin),
                          pack ? BufferUse::Write : BufferUse::Read);
}

PixelStore pixel_store(const Features& features, Direction direction, int dimensions) {
  const bool pack = direction == Direction::Pack;
  PixelStore store{get_integer(pack ? GL_PACK_ALIGNMENT : GL_UNPACK_ALIGNMENT)};
  if (pack ? features.pack_subimage : features.unpack_subimage) {
    store.row_length = get_integer(pack ? GL_PACK_ROW_LENGTH : GL_UNPACK_ROW_LENGTH);
    store.skip_pixels = get_integer(pack ? GL_PACK_SKIP_PIXELS : GL_UNPACK_SKIP_PIXELS);
    store.skip_rows = get_integer(pack ? GL_PACK_SKIP_ROWS : GL_UNPACK_SKIP_ROWS);
  }
  if (dimensions == 3 && (pack ? features.pack_images : features.unpack_images)) {
    store.image_height = get_integer(pack ? GL_PACK_IMAGE_HEIGHT : GL_UNPACK_IMAGE_HEIGHT);
    store.skip_images = get_integer(pack ? GL_PACK_SKIP_IMAGES : GL_UNPACK_SKIP_IMAGES);
  }
  return store;
}

template <typename Visitor>
bool all_rows(const Layout& layout, Visitor visit) {
  for (int64_t image = 0; image < layout.images; ++image) {
    for (int64_t row = 0; row < layout.rows; ++row) {
      if (!visit(static_cast<size_t>(layout.row_start(image, row)))) return false;
    }
  }
  return true;
}

// The gaps between rows may not be the program's to read, and zeros compress better.
void record_rows(Call& call, size_t index, const Layout& layout) {
  const void* pixels = call.pointer(index);
  const auto row_size = static_cast<size_t>(layout.row_size), start = static_cast<size_t>(layout.start);
  const bool too_large = layout.end() > format::kMaxDataSize;
  const auto end = static_cast<size_t>(std::min<Wide>(layout.end(), INT64_MAX));
  const bool has_gaps = (layout.rows > 1 && layout.row_stride > layout.row_size) ||
                        (layout.images > 1 && layout.image_stride > layout.rows * layout.row_size);
  if (too_large || (start == 0 && !has_gaps)) return record_array(call, index, end, 1);

  const bool overlaps =
      layout.row_stride < layout.row_size || layout.image_stride < layout.rows * layout.row_stride;
  const bool whole = is_readable(offset_by(pixels, start), end - start);
  if (!whole && (overlaps || !all_rows(layout, [&](size_t row) {
                   return is_readable(offset_by(pixels, row), row_size);
                 }))) {
    return record_array(call, index, end, 1);
  }
  begin_item({RecordKind::Data, static_cast<uint16_t>(index)}, end);
  if (overlaps || !has_gaps) {
    append_to_item(nullptr, start);
    return append_to_item(offset_by(pixels, start), end - start);
  }
  size_t done = 0;
  all_rows(layout, [&](size_t row) {
    append_to_item(nullptr, row - done);
    append_to_item(offset_by(pixels, row), row_size);
    done = row + row_size;
    return true;
  });
}

int64_t compressed_span(const Context& context, Direction direction, int64_t size, Extent extent) {
  if (!context.features.compressed_pixel_store || size <= 0) return size;
  const GLenum first =
      direction == Direction::Pack ? GL_PACK_COMPRESSED_BLOCK_WIDTH : GL_UNPACK_COMPRESSED_BLOCK_WIDTH;
  const Extent block{get_integer(first), get_integer(first + 1), get_integer(first + 2)};
  return format::compressed_span(pixel_store(context.features, direction, extent.dimensions), block,
                                 get_integer(first + 3), size, extent);
}

int64_t level_parameter(const TextureLevel& level, GLenum name) {
  GLint value = 0;
  if (level.unit != 0) {
    DRIVER(glGetMultiTexLevelParameterivEXT)(level.unit, level.target, level.level, name, &value);
  } else if (!level.named) {
    DRIVER(glGetTexLevelParameteriv)(level.target, level.level, name, &value);
  } else if (level.target != 0) {
    DRIVER(glGetTextureLevelParameterivEXT)(level.texture, level.target, level.level, name, &value);
  } else {
    DRIVER(glGetTextureLevelParameteriv)(level.texture, level.level, name, &value);
  }
  return value;
}

GLenum target_of(const TextureLevel& level) {
  GLint target = static_cast<GLint>(level.target);
  if (target == 0) DRIVER(glGetTextureParameteriv)(level.texture, GL_TEXTURE_TARGET, &target);
  return target;
}

Extent level_extent(const TextureLevel& level) {
  const GLenum target = target_of(level);
  const bool layered = target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY ||
                       target == GL_TEXTURE_CUBE_MAP_ARRAY || target == GL_TEXTURE_CUBE_MAP;
  return {level_parameter(level, GL_TEXTURE_WIDTH), level_parameter(level, GL_TEXTURE_HEIGHT),
          target == GL_TEXTURE_CUBE_MAP ? 6 : level_parameter(level, GL_TEXTURE_DEPTH), layered ? 3 : 2};
}

int64_t table_parameter(void (*query)(GLenum, GLenum, GLint*), GLenum target, GLenum name) {
  const OwnCalls own;
  GLint value = 0;
  if (own) query(target, name, &value);
  return value;
}

}  // namespace

void record_image(Call& call, size_t index, Direction direction, GLenum format, GLenum type, Extent extent,
                  int64_t capacity) {
  const Context* mapped = context_for_mapped_image(direction);
  const Context* context = mapped != nullptr ? mapped : context_for_client_image(call, index, direction);
  if (context == nullptr) return;
  const int64_t pixel_bits = type == GL_BITMAP ? 1 : 8 * pixel_size(format, type);
  if (pixel_bits == 0 || std::min({extent.width, extent.height, extent.depth}) <= 0) {
    if (mapped == nullptr) record_array(call, index, 0, 1);
    return;
  }
  const Layout layout =
      lay_out(pixel_store(context->features, direction, extent.dimensions), pixel_bits, extent);
  if (mapped != nullptr) return record_pixel_buffer_use(call, index, direction, layout.start, layout.end());
  if (layout.end() > capacity) return record_array(call, index, 0, 1);
  record_rows(call, index, layout);
}

void record_texture_upload(Call& call, size_t index, GLenum target, GLenum format, GLenum type,
                           Extent extent) {
  record_image(call, index, Direction::Unpack, format, type, is_proxy(target) ? Extent{} : extent);
}

void record_compressed_upload(Call& call, size_t index, GLenum target, int64_t size, Extent extent) {
  if (const Context* mapped = context_for_mapped_image(Direction::Unpack)) {
    record_pixel_buffer_use(call, index, Direction::Unpack, 0,
                            compressed_span(*mapped, Direction::Unpack, size, extent));
  } else if (const Context* context = context_for_client_image(call, index, Direction::Unpack)) {
    record_array(call, index,
                 is_proxy(target) ? 0 : compressed_span(*context, Direction::Unpack, size, extent), 1);
  }
}

void record_pixel_array(Call& call, size_t index, Direction direction, int64_t size) {
  if (context_for_mapped_image(direction) != nullptr)
    record_pixel_buffer_use(call, index, direction, 0, size);
  if (context_for_client_image(call, index, direction) != nullptr) record_array(call, index, size, 1);
}

void record_texture_download(Call& call, size_t index, TextureLevel level, GLenum format, GLenum type,
                             int64_t capacity) {
  if (const OwnCalls own; own)
    record_image(call, index, Direction::Pack, format, type, level_extent(level), capacity);
}

void record_texture_part_download(Call& call, size_t index, TextureLevel level, GLenum format, GLenum type,
                                  Extent extent, int64_t capacity) {
  const OwnCalls own;
  if (!own) return;
  extent.dimensions = level_extent(level).dimensions;
  record_image(call, index, Direction::Pack, format, type, extent, capacity);
}

void record_compressed_download(Call& call, size_t index, TextureLevel level, int64_t capacity) {
  const OwnCalls own;
  const Context* mapped = context_for_mapped_image(Direction::Pack);
  const Context* context =
      mapped != nullptr ? mapped : context_for_client_image(call, index, Direction::Pack);
  if (!own || context == nullptr) return;
  const int64_t faces = target_of(level) == GL_TEXTURE_CUBE_MAP ? 6 : 1;
  const int64_t size = faces * level_parameter(level, GL_TEXTURE_COMPRESSED_IMAGE_SIZE);
  const int64_t span =
      std::min(capacity, compressed_span(*context, Direction::Pack, size, level_extent(level)));
  mapped != nullptr ? record_pixel_buffer_use(call, index, Direction::Pack, 0, span)
                    : record_array(call, index, span, 1);
}

int64_t color_table_width(GLenum target) {
  return table_parameter(DRIVER(glGetColorTableParameteriv), target, GL_COLOR_TABLE_WIDTH);
}

int64_t histogram_width(GLenum target) {
  return table_parameter(DRIVER(glGetHistogramParameteriv), target, GL_HISTOGRAM_WIDTH);
}

int64_t convolution_size(GLenum target, GLenum dimension) {
  if (target == GL_CONVOLUTION_1D && dimension == GL_CONVOLUTION_HEIGHT) return 1;
  return table_parameter(DRIVER(glGetConvolutionParameteriv), target, dimension);
}

}  // namespace glfathom::capture
