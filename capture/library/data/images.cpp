#include "capture/library/data/images.h"

#include <algorithm>

#include "capture/library/core/ring_writer.h"
#include "capture/library/data/arguments.h"
#include "capture/library/data/counts.h"
#include "capture/library/data/memory.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

// Products of three of GL's integers overflow 64 bits.
__extension__ using Wide = __int128;

struct PixelStore {
  int64_t alignment = 4, row_length = 0, image_height = 0, skip_pixels = 0, skip_rows = 0, skip_images = 0;
};

// Where an image's rows lie, in bytes from the pointer.
struct Layout {
  Wide start = 0, row_size = 0, row_stride = 0, image_stride = 0;
  int64_t rows = 0, images = 0;

  Wide row_start(int64_t image, int64_t row) const { return start + image * image_stride + row * row_stride; }
  Wide end() const { return row_start(images - 1, rows - 1) + row_size; }
};

int64_t component_count(GLenum format) {
  switch (format) {
    case GL_RED:
    case GL_GREEN:
    case GL_BLUE:
    case GL_ALPHA:
    case GL_LUMINANCE:
    case GL_INTENSITY:
    case GL_COLOR_INDEX:
    case GL_DEPTH_COMPONENT:
    case GL_STENCIL_INDEX:
    case GL_RED_INTEGER:
    case GL_GREEN_INTEGER:
    case GL_BLUE_INTEGER:
    case GL_ALPHA_INTEGER:
    case GL_LUMINANCE_INTEGER_EXT: return 1;
    case GL_RG:
    case GL_RG_INTEGER:
    case GL_LUMINANCE_ALPHA:
    case GL_LUMINANCE_ALPHA_INTEGER_EXT:
    case GL_DEPTH_STENCIL:
    case GL_YCBCR_MESA:
    case GL_YCBCR_422_APPLE:
    case GL_RGB_422_APPLE:
    case GL_422_EXT:
    case GL_422_REV_EXT:
    case GL_422_AVERAGE_EXT:
    case GL_422_REV_AVERAGE_EXT:
    case GL_HILO_NV:
    case GL_DSDT_NV:
    case GL_DUDV_ATI:
    case GL_DU8DV8_ATI: return 2;
    case GL_RGB:
    case GL_BGR:
    case GL_RGB_INTEGER:
    case GL_BGR_INTEGER:
    case GL_SRGB:
    case GL_DSDT_MAG_NV: return 3;
    case GL_RGBA:
    case GL_BGRA:
    case GL_RGBA_INTEGER:
    case GL_BGRA_INTEGER:
    case GL_ABGR_EXT:
    case GL_SRGB_ALPHA:
    case GL_CMYK_EXT:
    case GL_DSDT_MAG_VIB_NV: return 4;
    case GL_CMYKA_EXT: return 5;
    default: return 0;
  }
}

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

Layout lay_out(const PixelStore& store, Wide pixel_bits, const Extent& extent) {
  const Wide alignment_bits = 8 * std::max<int64_t>(store.alignment, 1);
  const Wide row_bits = (store.row_length > 0 ? store.row_length : extent.width) * pixel_bits;
  const Wide skipped_bits = store.skip_pixels * pixel_bits;
  Layout layout{.rows = extent.height, .images = extent.depth};
  layout.row_size = (skipped_bits % 8 + extent.width * pixel_bits + 7) / 8;
  layout.row_stride = (row_bits + alignment_bits - 1) / alignment_bits * alignment_bits / 8;
  layout.image_stride = layout.row_stride * (store.image_height > 0 ? store.image_height : extent.height);
  layout.start =
      store.skip_images * layout.image_stride + store.skip_rows * layout.row_stride + skipped_bits / 8;
  return layout;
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

bool is_proxy(GLenum target) {
  switch (target) {
    case GL_PROXY_TEXTURE_1D:
    case GL_PROXY_TEXTURE_2D:
    case GL_PROXY_TEXTURE_3D:
    case GL_PROXY_TEXTURE_1D_ARRAY:
    case GL_PROXY_TEXTURE_2D_ARRAY:
    case GL_PROXY_TEXTURE_CUBE_MAP:
    case GL_PROXY_TEXTURE_CUBE_MAP_ARRAY:
    case GL_PROXY_TEXTURE_RECTANGLE: return true;
    default: return false;
  }
}

// With a block size in the pixel-store state, a compressed image is cut from a larger one, as plain images
// are.
int64_t compressed_span(const Context& context, Direction direction, int64_t size, Extent extent) {
  if (!context.features.compressed_pixel_store || size <= 0) return size;
  const GLenum first =
      direction == Direction::Pack ? GL_PACK_COMPRESSED_BLOCK_WIDTH : GL_UNPACK_COMPRESSED_BLOCK_WIDTH;
  const int64_t width = get_integer(first), height = get_integer(first + 1), depth = get_integer(first + 2),
                block_size = get_integer(first + 3);
  if (width <= 0 || block_size <= 0 || std::min({extent.width, extent.height, extent.depth}) <= 0)
    return size;
  const auto blocks = [](int64_t pixels, int64_t block) {
    return block > 0 ? (pixels + block - 1) / block : 0;
  };
  const PixelStore store = pixel_store(context.features, direction, extent.dimensions);
  extent.width = blocks(extent.width, width);
  extent.depth = blocks(extent.depth, std::max<int64_t>(depth, 1));
  extent.height = std::max<int64_t>(size / block_size / extent.width / extent.depth, 1);
  const Layout layout = lay_out(
      {1, blocks(store.row_length, width), blocks(store.image_height, height),
       blocks(store.skip_pixels, width), blocks(store.skip_rows, height), blocks(store.skip_images, depth)},
      8 * block_size, extent);
  return static_cast<int64_t>(std::clamp<Wide>(layout.end(), size, INT64_MAX));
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

int64_t pixel_size(GLenum format, GLenum type) {
  if (component_count(format) == 0) return 0;
  switch (type) {
    case GL_UNSIGNED_BYTE_3_3_2:
    case GL_UNSIGNED_BYTE_2_3_3_REV: return 1;
    case GL_UNSIGNED_SHORT_5_6_5:
    case GL_UNSIGNED_SHORT_5_6_5_REV:
    case GL_UNSIGNED_SHORT_4_4_4_4:
    case GL_UNSIGNED_SHORT_4_4_4_4_REV:
    case GL_UNSIGNED_SHORT_5_5_5_1:
    case GL_UNSIGNED_SHORT_1_5_5_5_REV:
    case GL_UNSIGNED_SHORT_8_8_MESA:
    case GL_UNSIGNED_SHORT_8_8_REV_MESA: return 2;
    case GL_UNSIGNED_INT_8_8_8_8:
    case GL_UNSIGNED_INT_8_8_8_8_REV:
    case GL_UNSIGNED_INT_10_10_10_2:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_24_8:
    case GL_UNSIGNED_INT_10F_11F_11F_REV:
    case GL_UNSIGNED_INT_5_9_9_9_REV:
    case GL_UNSIGNED_INT_S8_S8_8_8_NV:
    case GL_UNSIGNED_INT_8_8_S8_S8_REV_NV: return 4;
    case GL_FLOAT_32_UNSIGNED_INT_24_8_REV: return 8;
    default: return component_count(format) * type_size(type);
  }
}

void record_image(Call& call, size_t index, Direction direction, GLenum format, GLenum type, Extent extent,
                  int64_t capacity) {
  const Context* context = context_for_client_image(call, index, direction);
  if (context == nullptr) return;
  const int64_t pixel_bits = type == GL_BITMAP ? 1 : 8 * pixel_size(format, type);
  if (pixel_bits == 0 || std::min({extent.width, extent.height, extent.depth}) <= 0)
    return record_array(call, index, 0, 1);
  const Layout layout =
      lay_out(pixel_store(context->features, direction, extent.dimensions), pixel_bits, extent);
  if (layout.end() > capacity) return record_array(call, index, 0, 1);
  record_rows(call, index, layout);
}

void record_texture_upload(Call& call, size_t index, GLenum target, GLenum format, GLenum type,
                           Extent extent) {
  record_image(call, index, Direction::Unpack, format, type, is_proxy(target) ? Extent{} : extent);
}

void record_compressed_upload(Call& call, size_t index, GLenum target, int64_t size, Extent extent) {
  if (const Context* context = context_for_client_image(call, index, Direction::Unpack)) {
    record_array(call, index,
                 is_proxy(target) ? 0 : compressed_span(*context, Direction::Unpack, size, extent), 1);
  }
}

void record_pixel_array(Call& call, size_t index, Direction direction, int64_t size) {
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
  const Context* context = context_for_client_image(call, index, Direction::Pack);
  if (!own || context == nullptr) return;
  const int64_t faces = target_of(level) == GL_TEXTURE_CUBE_MAP ? 6 : 1;
  const int64_t size = faces * level_parameter(level, GL_TEXTURE_COMPRESSED_IMAGE_SIZE);
  record_array(call, index,
               std::min(capacity, compressed_span(*context, Direction::Pack, size, level_extent(level))), 1);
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
