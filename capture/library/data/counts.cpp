#include "capture/library/data/counts.h"

#include <algorithm>

#include "capture/library/data/arguments.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

constexpr int64_t kLargestEvaluatorOrder = 1024;  // far above any driver's GL_MAX_EVAL_ORDER

template <typename Query>
int64_t ask(Query query) {
  const OwnCalls own;
  GLint value = 0;
  if (own) query(&value);
  return value;
}

int64_t ask_integer(GLenum name) {
  return ask([name](GLint* value) { DRIVER(glGetIntegerv)(name, value); });
}

int64_t evaluator_components(GLenum target) {
  constexpr int64_t kComponents[] = {4, 1, 3, 1, 2, 3, 4, 3, 4};  // from GL_MAPn_COLOR_4 to GL_MAPn_VERTEX_4
  for (const GLenum first : {GL_MAP1_COLOR_4, GL_MAP2_COLOR_4}) {
    if (target - first < std::size(kComponents)) return kComponents[target - first];
  }
  return 0;
}

}  // namespace

int64_t value_count(GLenum name) {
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
    case GL_COMPRESSED_TEXTURE_FORMATS: return ask_integer(GL_NUM_COMPRESSED_TEXTURE_FORMATS);
    case GL_PROGRAM_BINARY_FORMATS: return ask_integer(GL_NUM_PROGRAM_BINARY_FORMATS);
    case GL_SHADER_BINARY_FORMATS: return ask_integer(GL_NUM_SHADER_BINARY_FORMATS);
    default: return 1;
  }
}

int64_t type_size(GLenum type) {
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

int64_t evaluator_point_count(GLenum target, int64_t ustride, int64_t uorder, int64_t vstride,
                              int64_t vorder) {
  if (std::min(uorder, vorder) < 1 || std::max(uorder, vorder) > kLargestEvaluatorOrder ||
      std::min(ustride, vstride) < 0 || evaluator_components(target) == 0) {
    return 0;
  }
  return (uorder - 1) * ustride + (vorder - 1) * vstride + evaluator_components(target);
}

int64_t evaluator_query_count(GLenum target, GLenum query) {
  const int64_t dimensions = target >= GL_MAP2_COLOR_4 ? 2 : 1;
  if (query == GL_ORDER) return dimensions;
  if (query == GL_DOMAIN) return 2 * dimensions;
  const OwnCalls own;
  GLint orders[] = {0, 1};
  if (own && query == GL_COEFF) DRIVER(glGetMapiv)(target, GL_ORDER, orders);
  return evaluator_components(target) * orders[0] * orders[1];
}

int64_t pixel_map_size(GLenum map) {
  if (map < GL_PIXEL_MAP_I_TO_I || map > GL_PIXEL_MAP_A_TO_A) return 0;
  return ask_integer(map - GL_PIXEL_MAP_I_TO_I + GL_PIXEL_MAP_I_TO_I_SIZE);
}

int64_t assembly_program_length(GLenum target) {
  return ask([&](GLint* value) { DRIVER(glGetProgramivARB)(target, GL_PROGRAM_LENGTH_ARB, value); });
}

int64_t named_assembly_program_length(GLuint program, GLenum target) {
  return ask([&](GLint* value) {
    DRIVER(glGetNamedProgramivEXT)(program, target, GL_PROGRAM_LENGTH_ARB, value);
  });
}

int64_t uniform_block_value_count(GLuint program, GLuint block, GLenum name) {
  if (name != GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) return 1;
  return ask([&](GLint* value) {
    DRIVER(glGetActiveUniformBlockiv)(program, block, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, value);
  });
}

int64_t atomic_buffer_value_count(GLuint program, GLuint buffer, GLenum name) {
  if (name != GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES) return 1;
  return ask([&](GLint* value) {
    DRIVER(glGetActiveAtomicCounterBufferiv)
    (program, buffer, GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS, value);
  });
}

int64_t subroutine_value_count(GLuint program, GLenum stage, GLuint uniform, GLenum name) {
  if (name != GL_COMPATIBLE_SUBROUTINES) return 1;
  return ask([&](GLint* value) {
    DRIVER(glGetActiveSubroutineUniformiv)(program, stage, uniform, GL_NUM_COMPATIBLE_SUBROUTINES, value);
  });
}

int64_t internal_format_value_count(GLenum target, GLenum format, GLenum name, int64_t capacity) {
  if (name != GL_SAMPLES) return std::min<int64_t>(capacity, 1);
  return std::min(capacity, ask([&](GLint* value) {
                    DRIVER(glGetInternalformativ)(target, format, GL_NUM_SAMPLE_COUNTS, 1, value);
                  }));
}

void record_query_result(Call& call, size_t index, size_t size) {
  const Context* context = queryable_context();
  if (context != nullptr && context->features.query_buffers && get_integer(GL_QUERY_BUFFER_BINDING) != 0)
    return;
  record_array(call, index, 1, size);
}

}  // namespace glfathom::capture
