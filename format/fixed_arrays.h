// The names by which GL reports each fixed-function vertex array. Capture and driver replay both ask.
#pragma once

#include <cstdint>

#include "format/registry/gl_constants.h"

namespace glfathom::format {

// Zero stands for a value that cannot vary.
struct ArrayNames {
  uint32_t enabled, buffer, pointer, stride, type, size;
  int32_t fixed_size;
};

// In the order of capture's ArrayKind.
#define ARRAY_NAMES(array) \
  GL_##array##_ARRAY, GL_##array##_ARRAY_BUFFER_BINDING, GL_##array##_ARRAY_POINTER, GL_##array##_ARRAY_STRIDE
inline constexpr ArrayNames kArrayNames[] = {
    {ARRAY_NAMES(VERTEX), GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_SIZE, 0},
    {ARRAY_NAMES(NORMAL), GL_NORMAL_ARRAY_TYPE, 0, 3},
    {ARRAY_NAMES(COLOR), GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_SIZE, 0},
    {ARRAY_NAMES(SECONDARY_COLOR), GL_SECONDARY_COLOR_ARRAY_TYPE, GL_SECONDARY_COLOR_ARRAY_SIZE, 0},
    {ARRAY_NAMES(FOG_COORD), GL_FOG_COORD_ARRAY_TYPE, 0, 1},
    {ARRAY_NAMES(INDEX), GL_INDEX_ARRAY_TYPE, 0, 1},
    {ARRAY_NAMES(EDGE_FLAG), 0, 0, 1},
    {GL_POINT_SIZE_ARRAY_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES, GL_POINT_SIZE_ARRAY_POINTER_OES,
     GL_POINT_SIZE_ARRAY_STRIDE_OES, GL_POINT_SIZE_ARRAY_TYPE_OES, 0, 1},
    {ARRAY_NAMES(TEXTURE_COORD), GL_TEXTURE_COORD_ARRAY_TYPE, GL_TEXTURE_COORD_ARRAY_SIZE, 0},
};
#undef ARRAY_NAMES

}  // namespace glfathom::format
