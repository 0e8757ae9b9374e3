// Every simple piece of GL state: its type, initial value, attribute group and availability.
// glEnable, glGet, the attribute stack and the state report all work from this one table.
#pragma once

#include <array>
#include <cstdint>

#include "format/registry/gl_constants.h"

namespace glfathom::replay {

// What a parameter belongs to. Texture parameters live in their objects, and the rest in the context.
enum class Scope : uint8_t {
  Context,
  Unit,
  TexEnv,
  TexGen,
  Light,
  Material,
  ClipPlane,
  SecondBackFace,
  LaterViewport,    // all but the first, which is the context's
  LaterDrawBuffer,  // likewise

  Texture
};

// Normalized values are those that glGetIntegerv scales to the whole integer range.
enum class Kind : uint8_t { Capability, Boolean, Enum, Integer, Mask, Real, Normalized };

inline constexpr uint8_t kNotInEs = 0xff;

struct Availability {
  bool core = true;
  uint8_t es_version = 20;  // major * 10 + minor
  // The end of the extension's name, without the vendor. Desktop GL needs it, and it also serves in ES.
  const char* extension = nullptr;
  bool always_on_desktop = false;
};

struct ParameterSpec {
  uint32_t name;
  Kind kind;
  uint8_t count;
  std::array<double, 4> initial;
  uint32_t groups;  // glPushAttrib's bits
  Availability availability;
  Scope scope;
};

inline constexpr uint32_t kPixelStoreGroup = 1U << 28;  // pushed by glPushClientAttrib

namespace parameter_table {

inline constexpr Availability kAll{}, kEs3{true, 30}, kEs31{true, 31}, kEs32{true, 32};
inline constexpr Availability kDesktop{true, kNotInEs}, kLegacy{false, kNotInEs};
constexpr Availability with(const char* extension, uint8_t es_version = kNotInEs) {
  return {true, es_version, extension};
}
inline constexpr Availability kClipDistances{true, kNotInEs, "_clip_cull_distance", true};
inline constexpr Availability kSrgbControl{true, kNotInEs, "_sRGB_write_control", true};
constexpr Availability legacy_with(const char* extension) { return {false, kNotInEs, extension}; }

constexpr ParameterSpec capability(uint32_t name, uint32_t groups, Availability where, bool initial = false,
                                   Scope scope = Scope::Context) {
  return {name, Kind::Capability, 1, {initial ? 1.0 : 0.0}, groups == 0 ? 0 : groups | GL_ENABLE_BIT, where,
          scope};
}

template <size_t Count>
constexpr ParameterSpec value(uint32_t name, Kind kind, const double (&initial)[Count], uint32_t groups,
                              Availability where, Scope scope = Scope::Context) {
  ParameterSpec spec{name, kind, Count, {}, groups, where, scope};
  for (size_t i = 0; i < Count; ++i) spec.initial[i] = initial[i];
  return spec;
}

using enum Kind;
inline constexpr uint32_t kColor = GL_COLOR_BUFFER_BIT, kDepth = GL_DEPTH_BUFFER_BIT,
                          kStencil = GL_STENCIL_BUFFER_BIT;
inline constexpr uint32_t kPolygon = GL_POLYGON_BIT, kLine = GL_LINE_BIT, kPoint = GL_POINT_BIT;
inline constexpr uint32_t kTransform = GL_TRANSFORM_BIT, kLighting = GL_LIGHTING_BIT,
                          kTexture = GL_TEXTURE_BIT;
inline constexpr uint32_t kMultisample = GL_MULTISAMPLE_BIT, kPixel = GL_PIXEL_MODE_BIT,
                          kEvaluator = GL_EVAL_BIT;
inline constexpr double kAllBits = 0xffffffff;

inline constexpr ParameterSpec kRows[] = {
    capability(GL_DEPTH_TEST, kDepth, kAll),
    value(GL_DEPTH_FUNC, Enum, {GL_LESS}, kDepth, kAll),
    value(GL_DEPTH_WRITEMASK, Boolean, {1}, kDepth, kAll),
    value(GL_DEPTH_CLEAR_VALUE, Normalized, {1}, kDepth, kAll),
    value(GL_DEPTH_RANGE, Normalized, {0, 1}, GL_VIEWPORT_BIT, kAll),
    capability(GL_DEPTH_CLAMP, kTransform, with("_depth_clamp")),
    capability(GL_DEPTH_CLAMP_NEAR_AMD, kTransform, with("_depth_clamp_separate")),
    capability(GL_DEPTH_CLAMP_FAR_AMD, kTransform, with("_depth_clamp_separate")),
    capability(GL_DEPTH_BOUNDS_TEST_EXT, kDepth, with("_depth_bounds_test")),
    value(GL_DEPTH_BOUNDS_EXT, Real, {0, 1}, kDepth, with("_depth_bounds_test")),
    value(GL_CLIP_ORIGIN, Enum, {GL_LOWER_LEFT}, kTransform, with("_clip_control")),
    value(GL_CLIP_DEPTH_MODE, Enum, {GL_NEGATIVE_ONE_TO_ONE}, kTransform, with("_clip_control")),

    value(GL_VIEWPORT, Real, {0, 0, 0, 0}, GL_VIEWPORT_BIT, kAll),
    capability(GL_SCISSOR_TEST, GL_SCISSOR_BIT, kAll),
    value(GL_SCISSOR_BOX, Integer, {0, 0, 0, 0}, GL_SCISSOR_BIT, kAll),
    value(GL_VIEWPORT, Real, {0, 0, 0, 0}, GL_VIEWPORT_BIT, kAll, Scope::LaterViewport),
    value(GL_DEPTH_RANGE, Normalized, {0, 1}, GL_VIEWPORT_BIT, kAll, Scope::LaterViewport),
    capability(GL_SCISSOR_TEST, GL_SCISSOR_BIT, kAll, false, Scope::LaterViewport),
    value(GL_SCISSOR_BOX, Integer, {0, 0, 0, 0}, GL_SCISSOR_BIT, kAll, Scope::LaterViewport),
    capability(GL_CLIP_PLANE0, kTransform, kClipDistances),
    capability(GL_CLIP_PLANE1, kTransform, kClipDistances),
    capability(GL_CLIP_PLANE2, kTransform, kClipDistances),
    capability(GL_CLIP_PLANE3, kTransform, kClipDistances),
    capability(GL_CLIP_PLANE4, kTransform, kClipDistances),
    capability(GL_CLIP_PLANE5, kTransform, kClipDistances),
    capability(GL_CLIP_DISTANCE6, kTransform, kClipDistances),
    capability(GL_CLIP_DISTANCE7, kTransform, kClipDistances),
    value(GL_CLIP_PLANE0, Real, {0, 0, 0, 0}, kTransform, kLegacy, Scope::ClipPlane),
    value(GL_MATRIX_MODE, Enum, {GL_MODELVIEW}, kTransform, kLegacy),
    capability(GL_NORMALIZE, kTransform, kLegacy),
    capability(GL_RESCALE_NORMAL, kTransform, kLegacy),
    capability(GL_RASTER_POSITION_UNCLIPPED_IBM, kTransform, legacy_with("_rasterpos_clip")),

    capability(GL_CULL_FACE, kPolygon, kAll),
    value(GL_CULL_FACE_MODE, Enum, {GL_BACK}, kPolygon, kAll),
    value(GL_FRONT_FACE, Enum, {GL_CCW}, kPolygon, kAll),
    value(GL_POLYGON_MODE, Enum, {GL_FILL, GL_FILL}, kPolygon, kDesktop),
    capability(GL_POLYGON_OFFSET_FILL, kPolygon, kAll),
    capability(GL_POLYGON_OFFSET_LINE, kPolygon, kDesktop),
    capability(GL_POLYGON_OFFSET_POINT, kPolygon, kDesktop),
    capability(GL_POLYGON_SMOOTH, kPolygon, kDesktop),
    value(GL_POLYGON_OFFSET_FACTOR, Real, {0}, kPolygon, kAll),
    value(GL_POLYGON_OFFSET_UNITS, Real, {0}, kPolygon, kAll),
    value(GL_POLYGON_OFFSET_CLAMP, Real, {0}, kPolygon, with("_polygon_offset_clamp")),
    capability(GL_POLYGON_STIPPLE, kPolygon, kLegacy),
    value(GL_LINE_WIDTH, Real, {1}, kLine, kAll),
    capability(GL_LINE_SMOOTH, kLine, kDesktop),
    capability(GL_LINE_STIPPLE, kLine, kLegacy),
    value(GL_LINE_STIPPLE_PATTERN, Mask, {0xffff}, kLine, kLegacy),
    value(GL_LINE_STIPPLE_REPEAT, Integer, {1}, kLine, kLegacy),
    value(GL_POINT_SIZE, Real, {1}, kPoint, kDesktop),
    value(GL_POINT_FADE_THRESHOLD_SIZE, Real, {1}, kPoint, kDesktop),
    value(GL_POINT_SIZE_MIN, Real, {0}, kPoint, kLegacy),
    value(GL_POINT_SIZE_MAX, Real, {255}, kPoint, kLegacy),
    value(GL_POINT_DISTANCE_ATTENUATION, Real, {1, 0, 0}, kPoint, kLegacy),
    value(GL_POINT_SPRITE_COORD_ORIGIN, Enum, {GL_UPPER_LEFT}, kPoint, kDesktop),
    capability(GL_POINT_SMOOTH, kPoint, kLegacy),
    capability(GL_POINT_SPRITE, kPoint, kLegacy),
    capability(GL_PROGRAM_POINT_SIZE, GL_ENABLE_BIT, kDesktop),
    capability(GL_RASTERIZER_DISCARD, 0, kEs3),
    capability(GL_PRIMITIVE_RESTART, 0, kDesktop),
    capability(GL_PRIMITIVE_RESTART_FIXED_INDEX, 0, kEs3),
    value(GL_PRIMITIVE_RESTART_INDEX, Mask, {0}, 0, kDesktop),
    value(GL_PROVOKING_VERTEX, Enum, {GL_LAST_VERTEX_CONVENTION}, kLighting, kDesktop),
    value(GL_PATCH_VERTICES, Integer, {3}, 0, kEs32),
    value(GL_PATCH_DEFAULT_OUTER_LEVEL, Real, {1, 1, 1, 1}, 0, kDesktop),
    value(GL_PATCH_DEFAULT_INNER_LEVEL, Real, {1, 1}, 0, kDesktop),
    value(GL_RENDER_MODE, Enum, {GL_RENDER}, 0, kLegacy),
    capability(GL_VERTEX_PROGRAM_TWO_SIDE, GL_ENABLE_BIT, kLegacy),
    capability(GL_VERTEX_PROGRAM_ARB, GL_ENABLE_BIT, legacy_with("_vertex_program")),
    capability(GL_FRAGMENT_PROGRAM_ARB, GL_ENABLE_BIT, legacy_with("_fragment_program")),
    capability(GL_FRAGMENT_SHADER_ATI, GL_ENABLE_BIT, legacy_with("ATI_fragment_shader")),

    capability(GL_STENCIL_TEST, kStencil, kAll),
    value(GL_STENCIL_FUNC, Enum, {GL_ALWAYS}, kStencil, kAll),
    value(GL_STENCIL_REF, Integer, {0}, kStencil, kAll),
    value(GL_STENCIL_VALUE_MASK, Mask, {kAllBits}, kStencil, kAll),
    value(GL_STENCIL_WRITEMASK, Mask, {kAllBits}, kStencil, kAll),
    value(GL_STENCIL_FAIL, Enum, {GL_KEEP}, kStencil, kAll),
    value(GL_STENCIL_PASS_DEPTH_FAIL, Enum, {GL_KEEP}, kStencil, kAll),
    value(GL_STENCIL_PASS_DEPTH_PASS, Enum, {GL_KEEP}, kStencil, kAll),
    value(GL_STENCIL_BACK_FUNC, Enum, {GL_ALWAYS}, kStencil, kAll),
    value(GL_STENCIL_BACK_REF, Integer, {0}, kStencil, kAll),
    value(GL_STENCIL_BACK_VALUE_MASK, Mask, {kAllBits}, kStencil, kAll),
    value(GL_STENCIL_BACK_WRITEMASK, Mask, {kAllBits}, kStencil, kAll),
    value(GL_STENCIL_BACK_FAIL, Enum, {GL_KEEP}, kStencil, kAll),
    value(GL_STENCIL_BACK_PASS_DEPTH_FAIL, Enum, {GL_KEEP}, kStencil, kAll),
    value(GL_STENCIL_BACK_PASS_DEPTH_PASS, Enum, {GL_KEEP}, kStencil, kAll),
    value(GL_STENCIL_CLEAR_VALUE, Integer, {0}, kStencil, kAll),
    capability(GL_STENCIL_TEST_TWO_SIDE_EXT, kStencil, legacy_with("_stencil_two_side")),
    value(GL_ACTIVE_STENCIL_FACE_EXT, Enum, {GL_FRONT}, kStencil, legacy_with("_stencil_two_side")),
    // EXT_stencil_two_side keeps a back face of its own.
    value(GL_STENCIL_FUNC, Enum, {GL_ALWAYS}, kStencil, kLegacy, Scope::SecondBackFace),
    value(GL_STENCIL_REF, Integer, {0}, kStencil, kLegacy, Scope::SecondBackFace),
    value(GL_STENCIL_VALUE_MASK, Mask, {kAllBits}, kStencil, kLegacy, Scope::SecondBackFace),
    value(GL_STENCIL_WRITEMASK, Mask, {kAllBits}, kStencil, kLegacy, Scope::SecondBackFace),
    value(GL_STENCIL_FAIL, Enum, {GL_KEEP}, kStencil, kLegacy, Scope::SecondBackFace),
    value(GL_STENCIL_PASS_DEPTH_FAIL, Enum, {GL_KEEP}, kStencil, kLegacy, Scope::SecondBackFace),
    value(GL_STENCIL_PASS_DEPTH_PASS, Enum, {GL_KEEP}, kStencil, kLegacy, Scope::SecondBackFace),

    capability(GL_MULTISAMPLE, kMultisample, kDesktop, true),
    capability(GL_SAMPLE_ALPHA_TO_COVERAGE, kMultisample, kAll),
    capability(GL_SAMPLE_COVERAGE, kMultisample, kAll),
    capability(GL_SAMPLE_ALPHA_TO_ONE, kMultisample, kDesktop),
    value(GL_SAMPLE_COVERAGE_VALUE, Real, {1}, kMultisample, kAll),
    value(GL_SAMPLE_COVERAGE_INVERT, Boolean, {0}, kMultisample, kAll),
    capability(GL_SAMPLE_MASK, kMultisample, kEs31),
    value(GL_SAMPLE_MASK_VALUE, Mask, {kAllBits}, kMultisample, kEs31),
    capability(GL_SAMPLE_SHADING, kMultisample, with("_sample_shading", 32)),
    value(GL_MIN_SAMPLE_SHADING_VALUE, Real, {0}, kMultisample, with("_sample_shading", 32)),

    capability(GL_ALPHA_TEST, kColor, kLegacy),
    value(GL_ALPHA_TEST_FUNC, Enum, {GL_ALWAYS}, kColor, kLegacy),
    value(GL_ALPHA_TEST_REF, Normalized, {0}, kColor, kLegacy),
    capability(GL_BLEND, kColor, kAll),
    value(GL_BLEND_SRC_RGB, Enum, {GL_ONE}, kColor, kAll),
    value(GL_BLEND_SRC_ALPHA, Enum, {GL_ONE}, kColor, kAll),
    value(GL_BLEND_DST_RGB, Enum, {GL_ZERO}, kColor, kAll),
    value(GL_BLEND_DST_ALPHA, Enum, {GL_ZERO}, kColor, kAll),
    value(GL_BLEND_EQUATION_RGB, Enum, {GL_FUNC_ADD}, kColor, kAll),
    value(GL_BLEND_EQUATION_ALPHA, Enum, {GL_FUNC_ADD}, kColor, kAll),
    value(GL_BLEND_COLOR, Normalized, {0, 0, 0, 0}, kColor, kAll),
    value(GL_COLOR_CLEAR_VALUE, Normalized, {0, 0, 0, 0}, kColor, kAll),
    value(GL_COLOR_WRITEMASK, Boolean, {1, 1, 1, 1}, kColor, kAll),
    capability(GL_BLEND, kColor, kAll, false, Scope::LaterDrawBuffer),
    value(GL_BLEND_SRC_RGB, Enum, {GL_ONE}, kColor, kAll, Scope::LaterDrawBuffer),
    value(GL_BLEND_SRC_ALPHA, Enum, {GL_ONE}, kColor, kAll, Scope::LaterDrawBuffer),
    value(GL_BLEND_DST_RGB, Enum, {GL_ZERO}, kColor, kAll, Scope::LaterDrawBuffer),
    value(GL_BLEND_DST_ALPHA, Enum, {GL_ZERO}, kColor, kAll, Scope::LaterDrawBuffer),
    value(GL_BLEND_EQUATION_RGB, Enum, {GL_FUNC_ADD}, kColor, kAll, Scope::LaterDrawBuffer),
    value(GL_BLEND_EQUATION_ALPHA, Enum, {GL_FUNC_ADD}, kColor, kAll, Scope::LaterDrawBuffer),
    value(GL_COLOR_WRITEMASK, Boolean, {1, 1, 1, 1}, kColor, kAll, Scope::LaterDrawBuffer),
    capability(GL_DITHER, kColor, kAll, true),
    capability(GL_COLOR_LOGIC_OP, kColor, kDesktop),
    capability(GL_INDEX_LOGIC_OP, kColor, kLegacy),
    value(GL_LOGIC_OP_MODE, Enum, {GL_COPY}, kColor, kDesktop),
    capability(GL_FRAMEBUFFER_SRGB, kColor, kSrgbControl),
    value(GL_INDEX_CLEAR_VALUE, Real, {0}, kColor, kLegacy),
    value(GL_INDEX_WRITEMASK, Mask, {kAllBits}, kColor, kLegacy),
    value(GL_CLAMP_VERTEX_COLOR, Enum, {GL_TRUE}, kLighting, kLegacy),
    value(GL_CLAMP_FRAGMENT_COLOR, Enum, {GL_FIXED_ONLY}, kColor, kLegacy),
    value(GL_CLAMP_READ_COLOR, Enum, {GL_FIXED_ONLY}, kColor, kDesktop),
    value(GL_ACCUM_CLEAR_VALUE, Normalized, {0, 0, 0, 0}, GL_ACCUM_BUFFER_BIT, kLegacy),

    capability(GL_LIGHTING, kLighting, kLegacy),
    capability(GL_COLOR_MATERIAL, kLighting, kLegacy),
    capability(GL_LIGHT0, kLighting, kLegacy),
    capability(GL_LIGHT1, kLighting, kLegacy),
    capability(GL_LIGHT2, kLighting, kLegacy),
    capability(GL_LIGHT3, kLighting, kLegacy),
    capability(GL_LIGHT4, kLighting, kLegacy),
    capability(GL_LIGHT5, kLighting, kLegacy),
    capability(GL_LIGHT6, kLighting, kLegacy),
    capability(GL_LIGHT7, kLighting, kLegacy),
    value(GL_SHADE_MODEL, Enum, {GL_SMOOTH}, kLighting, kLegacy),
    value(GL_COLOR_MATERIAL_FACE, Enum, {GL_FRONT_AND_BACK}, kLighting, kLegacy),
    value(GL_COLOR_MATERIAL_PARAMETER, Enum, {GL_AMBIENT_AND_DIFFUSE}, kLighting, kLegacy),
    value(GL_LIGHT_MODEL_AMBIENT, Normalized, {0.2F, 0.2F, 0.2F, 1}, kLighting, kLegacy),
    value(GL_LIGHT_MODEL_LOCAL_VIEWER, Boolean, {0}, kLighting, kLegacy),
    value(GL_LIGHT_MODEL_TWO_SIDE, Boolean, {0}, kLighting, kLegacy),
    value(GL_LIGHT_MODEL_COLOR_CONTROL, Enum, {GL_SINGLE_COLOR}, kLighting, kLegacy),
    value(GL_AMBIENT, Normalized, {0, 0, 0, 1}, kLighting, kLegacy, Scope::Light),
    value(GL_DIFFUSE, Normalized, {0, 0, 0, 1}, kLighting, kLegacy, Scope::Light),
    value(GL_SPECULAR, Normalized, {0, 0, 0, 1}, kLighting, kLegacy, Scope::Light),
    value(GL_POSITION, Real, {0, 0, 1, 0}, kLighting, kLegacy, Scope::Light),
    value(GL_SPOT_DIRECTION, Real, {0, 0, -1}, kLighting, kLegacy, Scope::Light),
    value(GL_SPOT_CUTOFF, Real, {180}, kLighting, kLegacy, Scope::Light),
    value(GL_CONSTANT_ATTENUATION, Real, {1}, kLighting, kLegacy, Scope::Light),
    value(GL_SPOT_EXPONENT, Real, {0}, kLighting, kLegacy, Scope::Light),
    value(GL_LINEAR_ATTENUATION, Real, {0}, kLighting, kLegacy, Scope::Light),
    value(GL_QUADRATIC_ATTENUATION, Real, {0}, kLighting, kLegacy, Scope::Light),
    value(GL_AMBIENT, Normalized, {0.2F, 0.2F, 0.2F, 1}, kLighting, kLegacy, Scope::Material),
    value(GL_DIFFUSE, Normalized, {0.8F, 0.8F, 0.8F, 1}, kLighting, kLegacy, Scope::Material),
    value(GL_SPECULAR, Normalized, {0, 0, 0, 1}, kLighting, kLegacy, Scope::Material),
    value(GL_EMISSION, Normalized, {0, 0, 0, 1}, kLighting, kLegacy, Scope::Material),
    value(GL_SHININESS, Real, {0}, kLighting, kLegacy, Scope::Material),
    value(GL_COLOR_INDEXES, Real, {0, 1, 1}, kLighting, kLegacy, Scope::Material),
    capability(GL_FOG, GL_FOG_BIT, kLegacy),
    capability(GL_COLOR_SUM, GL_FOG_BIT, kLegacy),
    value(GL_FOG_MODE, Enum, {GL_EXP}, GL_FOG_BIT, kLegacy),
    value(GL_FOG_COLOR, Normalized, {0, 0, 0, 0}, GL_FOG_BIT, kLegacy),
    value(GL_FOG_DENSITY, Real, {1}, GL_FOG_BIT, kLegacy),
    value(GL_FOG_END, Real, {1}, GL_FOG_BIT, kLegacy),
    value(GL_FOG_START, Real, {0}, GL_FOG_BIT, kLegacy),
    value(GL_FOG_INDEX, Real, {0}, GL_FOG_BIT, kLegacy),
    value(GL_FOG_COORD_SRC, Enum, {GL_FRAGMENT_DEPTH}, GL_FOG_BIT, kLegacy),
    value(GL_FOG_DISTANCE_MODE_NV, Enum, {GL_EYE_PLANE_ABSOLUTE_NV}, GL_FOG_BIT,
          legacy_with("_fog_distance")),

    value(GL_ACTIVE_TEXTURE, Enum, {GL_TEXTURE0}, kTexture, kAll),
    capability(GL_TEXTURE_CUBE_MAP_SEAMLESS, 0, kDesktop),
    capability(GL_TEXTURE_1D, kTexture, kLegacy, false, Scope::Unit),
    capability(GL_TEXTURE_2D, kTexture, kLegacy, false, Scope::Unit),
    capability(GL_TEXTURE_3D, kTexture, kLegacy, false, Scope::Unit),
    capability(GL_TEXTURE_CUBE_MAP, kTexture, kLegacy, false, Scope::Unit),
    capability(GL_TEXTURE_RECTANGLE, kTexture, kLegacy, false, Scope::Unit),
    capability(GL_TEXTURE_GEN_S, kTexture, kLegacy, false, Scope::Unit),
    capability(GL_TEXTURE_GEN_T, kTexture, kLegacy, false, Scope::Unit),
    capability(GL_TEXTURE_GEN_R, kTexture, kLegacy, false, Scope::Unit),
    capability(GL_TEXTURE_GEN_Q, kTexture, kLegacy, false, Scope::Unit),
    value(GL_TEXTURE_ENV_MODE, Enum, {GL_MODULATE}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_COMBINE_RGB, Enum, {GL_MODULATE}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_COMBINE_ALPHA, Enum, {GL_MODULATE}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_TEXTURE_ENV_COLOR, Normalized, {0, 0, 0, 0}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_SRC0_RGB, Enum, {GL_TEXTURE}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_SRC0_ALPHA, Enum, {GL_TEXTURE}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_SRC1_RGB, Enum, {GL_PREVIOUS}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_SRC1_ALPHA, Enum, {GL_PREVIOUS}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_SRC2_RGB, Enum, {GL_CONSTANT}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_SRC2_ALPHA, Enum, {GL_CONSTANT}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_OPERAND0_RGB, Enum, {GL_SRC_COLOR}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_OPERAND1_RGB, Enum, {GL_SRC_COLOR}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_OPERAND2_RGB, Enum, {GL_SRC_ALPHA}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_OPERAND0_ALPHA, Enum, {GL_SRC_ALPHA}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_OPERAND1_ALPHA, Enum, {GL_SRC_ALPHA}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_OPERAND2_ALPHA, Enum, {GL_SRC_ALPHA}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_SOURCE3_RGB_NV, Enum, {GL_ZERO}, kTexture, legacy_with("_combine4"), Scope::TexEnv),
    value(GL_SOURCE3_ALPHA_NV, Enum, {GL_ZERO}, kTexture, legacy_with("_combine4"), Scope::TexEnv),
    value(GL_OPERAND3_RGB_NV, Enum, {GL_ONE_MINUS_SRC_COLOR}, kTexture, legacy_with("_combine4"),
          Scope::TexEnv),
    value(GL_OPERAND3_ALPHA_NV, Enum, {GL_ONE_MINUS_SRC_ALPHA}, kTexture, legacy_with("_combine4"),
          Scope::TexEnv),
    value(GL_RGB_SCALE, Real, {1}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_ALPHA_SCALE, Real, {1}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_TEXTURE_LOD_BIAS, Real, {0}, kTexture, kLegacy, Scope::TexEnv),
    value(GL_COORD_REPLACE, Boolean, {0}, kPoint, kLegacy, Scope::TexEnv),
    value(GL_TEXTURE_GEN_MODE, Enum, {GL_EYE_LINEAR}, kTexture, kLegacy, Scope::TexGen),
    value(GL_OBJECT_PLANE, Real, {0, 0, 0, 0}, kTexture, kLegacy, Scope::TexGen),
    value(GL_EYE_PLANE, Real, {0, 0, 0, 0}, kTexture, kLegacy, Scope::TexGen),

    value(GL_TEXTURE_MIN_FILTER, Enum, {GL_NEAREST_MIPMAP_LINEAR}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_MAG_FILTER, Enum, {GL_LINEAR}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_WRAP_S, Enum, {GL_REPEAT}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_WRAP_T, Enum, {GL_REPEAT}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_WRAP_R, Enum, {GL_REPEAT}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_BORDER_COLOR, Normalized, {0, 0, 0, 0}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_MIN_LOD, Real, {-1000}, 0, kEs3, Scope::Texture),
    value(GL_TEXTURE_MAX_LOD, Real, {1000}, 0, kEs3, Scope::Texture),
    value(GL_TEXTURE_LOD_BIAS, Real, {0}, 0, kDesktop, Scope::Texture),
    value(GL_TEXTURE_COMPARE_MODE, Enum, {GL_NONE}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_COMPARE_FUNC, Enum, {GL_LEQUAL}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_MAX_ANISOTROPY, Real, {1}, 0, with("_texture_filter_anisotropic"), Scope::Texture),
    value(GL_TEXTURE_SRGB_DECODE_EXT, Enum, {GL_DECODE_EXT}, 0, with("_texture_sRGB_decode"), Scope::Texture),
    value(GL_TEXTURE_CUBE_MAP_SEAMLESS, Boolean, {0}, 0, with("_seamless_cubemap_per_texture"),
          Scope::Texture),
    value(GL_TEXTURE_BASE_LEVEL, Integer, {0}, 0, kEs3, Scope::Texture),
    value(GL_TEXTURE_MAX_LEVEL, Integer, {1000}, 0, kAll, Scope::Texture),
    value(GL_TEXTURE_SWIZZLE_R, Enum, {GL_RED}, 0, kEs3, Scope::Texture),
    value(GL_TEXTURE_SWIZZLE_G, Enum, {GL_GREEN}, 0, kEs3, Scope::Texture),
    value(GL_TEXTURE_SWIZZLE_B, Enum, {GL_BLUE}, 0, kEs3, Scope::Texture),
    value(GL_TEXTURE_SWIZZLE_A, Enum, {GL_ALPHA}, 0, kEs3, Scope::Texture),
    value(GL_DEPTH_TEXTURE_MODE, Enum, {GL_LUMINANCE}, 0, kLegacy, Scope::Texture),
    value(GL_DEPTH_STENCIL_TEXTURE_MODE, Enum, {GL_DEPTH_COMPONENT}, 0, kEs31, Scope::Texture),
    value(GL_GENERATE_MIPMAP, Boolean, {0}, 0, kLegacy, Scope::Texture),
    value(GL_TEXTURE_PRIORITY, Normalized, {1}, 0, kLegacy, Scope::Texture),

    value(GL_ZOOM_X, Real, {1}, kPixel, kLegacy),
    value(GL_ZOOM_Y, Real, {1}, kPixel, kLegacy),
    value(GL_RED_SCALE, Real, {1}, kPixel, kLegacy),
    value(GL_GREEN_SCALE, Real, {1}, kPixel, kLegacy),
    value(GL_BLUE_SCALE, Real, {1}, kPixel, kLegacy),
    value(GL_ALPHA_SCALE, Real, {1}, kPixel, kLegacy),
    value(GL_DEPTH_SCALE, Real, {1}, kPixel, kLegacy),
    value(GL_RED_BIAS, Real, {0}, kPixel, kLegacy),
    value(GL_GREEN_BIAS, Real, {0}, kPixel, kLegacy),
    value(GL_BLUE_BIAS, Real, {0}, kPixel, kLegacy),
    value(GL_ALPHA_BIAS, Real, {0}, kPixel, kLegacy),
    value(GL_DEPTH_BIAS, Real, {0}, kPixel, kLegacy),
    value(GL_INDEX_SHIFT, Integer, {0}, kPixel, kLegacy),
    value(GL_INDEX_OFFSET, Integer, {0}, kPixel, kLegacy),
    value(GL_MAP_COLOR, Boolean, {0}, kPixel, kLegacy),
    value(GL_MAP_STENCIL, Boolean, {0}, kPixel, kLegacy),
    value(GL_UNPACK_ALIGNMENT, Integer, {4}, kPixelStoreGroup, kAll),
    value(GL_UNPACK_ROW_LENGTH, Integer, {0}, kPixelStoreGroup, kAll),
    value(GL_UNPACK_SKIP_ROWS, Integer, {0}, kPixelStoreGroup, kAll),
    value(GL_UNPACK_SKIP_PIXELS, Integer, {0}, kPixelStoreGroup, kAll),
    value(GL_UNPACK_IMAGE_HEIGHT, Integer, {0}, kPixelStoreGroup, kEs3),
    value(GL_UNPACK_SKIP_IMAGES, Integer, {0}, kPixelStoreGroup, kEs3),
    value(GL_UNPACK_SWAP_BYTES, Boolean, {0}, kPixelStoreGroup, kDesktop),
    value(GL_UNPACK_LSB_FIRST, Boolean, {0}, kPixelStoreGroup, kDesktop),
    value(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_UNPACK_COMPRESSED_BLOCK_DEPTH, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_UNPACK_COMPRESSED_BLOCK_SIZE, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_ALIGNMENT, Integer, {4}, kPixelStoreGroup, kAll),
    value(GL_PACK_ROW_LENGTH, Integer, {0}, kPixelStoreGroup, kAll),
    value(GL_PACK_SKIP_ROWS, Integer, {0}, kPixelStoreGroup, kAll),
    value(GL_PACK_SKIP_PIXELS, Integer, {0}, kPixelStoreGroup, kAll),
    value(GL_PACK_IMAGE_HEIGHT, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_SKIP_IMAGES, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_SWAP_BYTES, Boolean, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_LSB_FIRST, Boolean, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_COMPRESSED_BLOCK_WIDTH, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_COMPRESSED_BLOCK_HEIGHT, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_COMPRESSED_BLOCK_DEPTH, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_COMPRESSED_BLOCK_SIZE, Integer, {0}, kPixelStoreGroup, kDesktop),
    value(GL_PACK_INVERT_MESA, Boolean, {0}, kPixelStoreGroup, with("_pack_invert")),
    value(GL_CURRENT_RASTER_POSITION, Real, {0, 0, 0, 1}, GL_CURRENT_BIT, kLegacy),
    value(GL_CURRENT_RASTER_POSITION_VALID, Boolean, {1}, GL_CURRENT_BIT, kLegacy),

    capability(GL_AUTO_NORMAL, kEvaluator, kLegacy),
    capability(GL_MAP1_COLOR_4, kEvaluator, kLegacy),
    capability(GL_MAP1_INDEX, kEvaluator, kLegacy),
    capability(GL_MAP1_NORMAL, kEvaluator, kLegacy),
    capability(GL_MAP1_TEXTURE_COORD_1, kEvaluator, kLegacy),
    capability(GL_MAP1_TEXTURE_COORD_2, kEvaluator, kLegacy),
    capability(GL_MAP1_TEXTURE_COORD_3, kEvaluator, kLegacy),
    capability(GL_MAP1_TEXTURE_COORD_4, kEvaluator, kLegacy),
    capability(GL_MAP1_VERTEX_3, kEvaluator, kLegacy),
    capability(GL_MAP1_VERTEX_4, kEvaluator, kLegacy),
    capability(GL_MAP2_COLOR_4, kEvaluator, kLegacy),
    capability(GL_MAP2_INDEX, kEvaluator, kLegacy),
    capability(GL_MAP2_NORMAL, kEvaluator, kLegacy),
    capability(GL_MAP2_TEXTURE_COORD_1, kEvaluator, kLegacy),
    capability(GL_MAP2_TEXTURE_COORD_2, kEvaluator, kLegacy),
    capability(GL_MAP2_TEXTURE_COORD_3, kEvaluator, kLegacy),
    capability(GL_MAP2_TEXTURE_COORD_4, kEvaluator, kLegacy),
    capability(GL_MAP2_VERTEX_3, kEvaluator, kLegacy),
    capability(GL_MAP2_VERTEX_4, kEvaluator, kLegacy),
    value(GL_MAP1_GRID_DOMAIN, Real, {0, 1}, kEvaluator, kLegacy),
    value(GL_MAP1_GRID_SEGMENTS, Integer, {1}, kEvaluator, kLegacy),
    value(GL_MAP2_GRID_DOMAIN, Real, {0, 1, 0, 1}, kEvaluator, kLegacy),
    value(GL_MAP2_GRID_SEGMENTS, Integer, {1, 1}, kEvaluator, kLegacy),
    value(GL_LIST_BASE, Mask, {0}, GL_LIST_BIT, kLegacy),
    value(GL_PERSPECTIVE_CORRECTION_HINT, Enum, {GL_DONT_CARE}, GL_HINT_BIT, kLegacy),
    value(GL_POINT_SMOOTH_HINT, Enum, {GL_DONT_CARE}, GL_HINT_BIT, kLegacy),
    value(GL_FOG_HINT, Enum, {GL_DONT_CARE}, GL_HINT_BIT, kLegacy),
    value(GL_LINE_SMOOTH_HINT, Enum, {GL_DONT_CARE}, GL_HINT_BIT, kDesktop),
    value(GL_POLYGON_SMOOTH_HINT, Enum, {GL_DONT_CARE}, GL_HINT_BIT, kDesktop),
    value(GL_TEXTURE_COMPRESSION_HINT, Enum, {GL_DONT_CARE}, GL_HINT_BIT, kDesktop),
    value(GL_GENERATE_MIPMAP_HINT, Enum, {GL_DONT_CARE}, GL_HINT_BIT, Availability{false}),
    value(GL_FRAGMENT_SHADER_DERIVATIVE_HINT, Enum, {GL_DONT_CARE}, GL_HINT_BIT, kAll),
    capability(GL_DEBUG_OUTPUT, 0, with("_debug", 32)),
    capability(GL_DEBUG_OUTPUT_SYNCHRONOUS, 0, with("_debug", 32)),
};

}  // namespace parameter_table
}  // namespace glfathom::replay
