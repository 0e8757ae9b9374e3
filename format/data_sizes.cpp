#include "format/data_sizes.h"

#include <cstring>
#include <iterator>

#include "format/registry/gl_constants.h"

namespace glfathom::format {
namespace {

constexpr int64_t kLargestEvaluatorOrder = 1024;  // far above any driver's GL_MAX_EVAL_ORDER

int64_t component_count(uint32_t format) {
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

template <typename Index>
IndexRange scan(const void* indices, size_t count, int64_t restart) {
  IndexRange range;
  for (size_t i = 0; i < count; ++i) {
    Index index;
    std::memcpy(&index, static_cast<const std::byte*>(indices) + i * sizeof(Index), sizeof(Index));
    if (index == restart) continue;
    range = {std::min<int64_t>(range.first, index), std::max<int64_t>(range.last, index)};
  }
  return range;
}

}  // namespace

int64_t fixed_value_count(uint32_t name) {
  switch (name) {
    case GL_ALIASED_LINE_WIDTH_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE:
    case GL_DEPTH_BOUNDS_EXT:
    case GL_DEPTH_RANGE:
    case GL_LINE_WIDTH_RANGE:
    case GL_MAP1_GRID_DOMAIN:
    case GL_MAP2_GRID_SEGMENTS:
    case GL_MAX_VIEWPORT_DIMS:
    case GL_MULTISAMPLE_LINE_WIDTH_RANGE_ARB:
    case GL_PATCH_DEFAULT_INNER_LEVEL:
    case GL_POINT_SIZE_RANGE:
    case GL_POLYGON_MODE:
    case GL_SAMPLE_POSITION:
    case GL_PROGRAMMABLE_SAMPLE_LOCATION_ARB:
    case GL_VIEWPORT_BOUNDS_RANGE:
    case GL_CONSERVATIVE_RASTER_DILATE_RANGE_NV:
    case GL_TEXTURE_CLIPMAP_CENTER_SGIX:
    case GL_TEXTURE_CLIPMAP_OFFSET_SGIX:
    case GL_POST_TEXTURE_FILTER_BIAS_RANGE_SGIX:
    case GL_POST_TEXTURE_FILTER_SCALE_RANGE_SGIX: return 2;
    case GL_COLOR_INDEXES:
    case GL_COMPUTE_WORK_GROUP_SIZE:
    case GL_CURRENT_NORMAL:
    case GL_POINT_DISTANCE_ATTENUATION:
    case GL_SPOT_DIRECTION:
    case GL_CONST_EYE_NV:
    case GL_SPRITE_AXIS_SGIX:
    case GL_SPRITE_TRANSLATION_SGIX:
    case GL_CURRENT_TANGENT_EXT:
    case GL_CURRENT_BINORMAL_EXT:
    case GL_TEXTURE_CLIPMAP_VIRTUAL_DEPTH_SGIX: return 3;
    case GL_ACCUM_CLEAR_VALUE:
    case GL_AMBIENT:
    case GL_AMBIENT_AND_DIFFUSE:
    case GL_BLEND_COLOR:
    case GL_COLOR_CLEAR_VALUE:
    case GL_COLOR_TABLE_BIAS:
    case GL_COLOR_TABLE_SCALE:
    case GL_COLOR_WRITEMASK:
    case GL_CONVOLUTION_BORDER_COLOR:
    case GL_CONVOLUTION_FILTER_BIAS:
    case GL_CONVOLUTION_FILTER_SCALE:
    case GL_CURRENT_COLOR:
    case GL_CURRENT_RASTER_COLOR:
    case GL_CURRENT_RASTER_POSITION:
    case GL_CURRENT_RASTER_SECONDARY_COLOR:
    case GL_CURRENT_RASTER_TEXTURE_COORDS:
    case GL_CURRENT_SECONDARY_COLOR:
    case GL_CURRENT_TEXTURE_COORDS:
    case GL_CURRENT_VERTEX_ATTRIB:
    case GL_DIFFUSE:
    case GL_EMISSION:
    case GL_EYE_PLANE:
    case GL_FOG_COLOR:
    case GL_LIGHT_MODEL_AMBIENT:
    case GL_MAP2_GRID_DOMAIN:
    case GL_OBJECT_PLANE:
    case GL_PATCH_DEFAULT_OUTER_LEVEL:
    case GL_POSITION:
    case GL_SCISSOR_BOX:
    case GL_SPECULAR:
    case GL_TEXTURE_BORDER_COLOR:
    case GL_TEXTURE_CROP_RECT_OES:
    case GL_TEXTURE_ENV_COLOR:
    case GL_TEXTURE_SWIZZLE_RGBA:
    case GL_VIEWPORT:
    case GL_WINDOW_RECTANGLE_EXT:
    case GL_SCISSOR_BOX_EXCLUSIVE_NV:
    case GL_CONSTANT_COLOR0_NV:
    case GL_CONSTANT_COLOR1_NV:
    case GL_CULL_MODES_NV:
    case GL_OFFSET_TEXTURE_MATRIX_NV:
    case GL_TEXTURE_BORDER_VALUES_NV:
    case GL_CULL_VERTEX_EYE_POSITION_EXT:
    case GL_CULL_VERTEX_OBJECT_POSITION_EXT:
    case GL_BUMP_ROT_MATRIX_ATI:
    case GL_FOG_OFFSET_VALUE_SGIX:
    case GL_REFERENCE_PLANE_EQUATION_SGIX:
    case GL_FRAGMENT_LIGHT_MODEL_AMBIENT_SGIX:
    case GL_RGBA_SIGNED_COMPONENTS_EXT:
    case GL_PATH_OBJECT_BOUNDING_BOX_NV:
    case GL_PATH_FILL_BOUNDING_BOX_NV:
    case GL_PATH_STROKE_BOUNDING_BOX_NV:
    case GL_PROGRAM_PARAMETER_NV: return 4;
    case GL_PRIMITIVE_BOUNDING_BOX:
    case GL_DEVICE_LUID_EXT: return 8;
    case GL_COLOR_MATRIX:
    case GL_CURRENT_MATRIX_ARB:
    case GL_MODELVIEW_MATRIX:
    case GL_PROJECTION_MATRIX:
    case GL_TEXTURE_MATRIX:
    case GL_TRANSPOSE_COLOR_MATRIX:
    case GL_TRANSPOSE_CURRENT_MATRIX_ARB:
    case GL_TRANSPOSE_MODELVIEW_MATRIX:
    case GL_TRANSPOSE_PROJECTION_MATRIX:
    case GL_TRANSPOSE_TEXTURE_MATRIX:
    case GL_MODELVIEW1_MATRIX_EXT:
    case GL_DEVICE_UUID_EXT:
    case GL_DRIVER_UUID_EXT:
    case GL_MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES: return 16;
    default: return 1;
  }
}

int64_t type_size(uint32_t type) {
  switch (type) {
    case GL_BYTE:
    case GL_UNSIGNED_BYTE: return 1;
    case GL_SHORT:
    case GL_UNSIGNED_SHORT:
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES:
    case GL_2_BYTES: return 2;
    case GL_3_BYTES: return 3;
    case GL_INT:
    case GL_UNSIGNED_INT:
    case GL_FLOAT:
    case GL_FIXED:
    case GL_4_BYTES: return 4;
    case GL_DOUBLE:
    case GL_INT64_ARB:
    case GL_UNSIGNED_INT64_ARB: return 8;
    default: return 0;
  }
}

int64_t index_size(uint32_t type) {
  return type == GL_UNSIGNED_BYTE || type == GL_UNSIGNED_SHORT || type == GL_UNSIGNED_INT ? type_size(type)
                                                                                          : 0;
}

int64_t pixel_size(uint32_t format, uint32_t type) {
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

int64_t vertex_element_size(int32_t size, uint32_t type) {
  const bool packed = type == GL_INT_2_10_10_10_REV || type == GL_UNSIGNED_INT_2_10_10_10_REV ||
                      type == GL_UNSIGNED_INT_10F_11F_11F_REV || type == GL_INT_10_10_10_2_OES ||
                      type == GL_UNSIGNED_INT_10_10_10_2_OES;
  return packed ? 4 : (size == GL_BGRA ? 4 : size) * type_size(type);
}

int64_t evaluator_components(uint32_t target) {
  constexpr int64_t kComponents[] = {4, 1, 3, 1, 2, 3, 4, 3, 4};  // from GL_MAPn_COLOR_4 to GL_MAPn_VERTEX_4
  for (const uint32_t first : {GL_MAP1_COLOR_4, GL_MAP2_COLOR_4}) {
    if (target - first < std::size(kComponents)) return kComponents[target - first];
  }
  return 0;
}

int64_t evaluator_point_count(uint32_t target, int64_t ustride, int64_t uorder, int64_t vstride,
                              int64_t vorder) {
  if (std::min(uorder, vorder) < 1 || std::max(uorder, vorder) > kLargestEvaluatorOrder ||
      std::min(ustride, vstride) < 0 || evaluator_components(target) == 0) {
    return 0;
  }
  return (uorder - 1) * ustride + (vorder - 1) * vstride + evaluator_components(target);
}

bool is_proxy(uint32_t target) {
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

ImageLayout lay_out(const PixelStore& store, Wide pixel_bits, const Extent& extent) {
  const Wide alignment_bits = 8 * std::max<int64_t>(store.alignment, 1);
  const Wide row_bits = (store.row_length > 0 ? store.row_length : extent.width) * pixel_bits;
  const Wide skipped_bits = store.skip_pixels * pixel_bits;
  ImageLayout layout{.rows = extent.height, .images = extent.depth};
  layout.row_size = (skipped_bits % 8 + extent.width * pixel_bits + 7) / 8;
  layout.row_stride = (row_bits + alignment_bits - 1) / alignment_bits * alignment_bits / 8;
  layout.image_stride = layout.row_stride * (store.image_height > 0 ? store.image_height : extent.height);
  layout.start =
      store.skip_images * layout.image_stride + store.skip_rows * layout.row_stride + skipped_bits / 8;
  return layout;
}

int64_t compressed_span(const PixelStore& store, const Extent& block, int64_t block_size, int64_t size,
                        Extent extent) {
  if (std::min({block.width, block_size, size, extent.width, extent.height, extent.depth}) <= 0) return size;
  const auto blocks = [](int64_t pixels, int64_t side) { return side > 0 ? (pixels + side - 1) / side : 0; };
  extent.width = blocks(extent.width, block.width);
  extent.depth = blocks(extent.depth, std::max<int64_t>(block.depth, 1));
  extent.height = std::max<int64_t>(size / block_size / extent.width / extent.depth, 1);
  const ImageLayout layout =
      lay_out({1, blocks(store.row_length, block.width), blocks(store.image_height, block.height),
               blocks(store.skip_pixels, block.width), blocks(store.skip_rows, block.height),
               blocks(store.skip_images, block.depth)},
              8 * block_size, extent);
  return static_cast<int64_t>(std::clamp<Wide>(layout.end(), size, INT64_MAX));
}

IndexRange indexed_range(const void* indices, size_t count, int64_t size, int64_t restart,
                         int64_t base_vertex) {
  const auto scanner = size == 1 ? scan<uint8_t> : size == 2 ? scan<uint16_t> : scan<uint32_t>;
  const IndexRange range = scanner(indices, count, restart);
  return range.empty()
             ? range
             : IndexRange{std::max<int64_t>(range.first + base_vertex, 0), range.last + base_vertex};
}

}  // namespace glfathom::format
