#include "replay/draw/derived_state.h"

#include <algorithm>

namespace glfathom::replay {
namespace {

constexpr uint32_t kRasterGroups = GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | GL_VIEWPORT_BIT |
                                   GL_SCISSOR_BIT | GL_TRANSFORM_BIT | GL_POLYGON_BIT |
                                   GL_POLYGON_STIPPLE_BIT | GL_LINE_BIT | GL_POINT_BIT | GL_MULTISAMPLE_BIT;

template <size_t Count>
std::array<float, Count> floats(const Numbers& numbers) {
  std::array<float, Count> result;
  std::copy_n(numbers.begin(), Count, result.begin());
  return result;
}

// The position of `name` in `names`, as an enum that lists the same things in the same order.
template <typename Enum>
Enum translate(uint32_t name, std::initializer_list<uint32_t> names) {
  const auto* found = std::ranges::find(names, name);
  return static_cast<Enum>(found == names.end() ? 0 : found - names.begin());
}

uint8_t bit_for_each(const ContextParameters& state, Parameter first) {
  uint8_t bits = 0;
  // Consecutive rows of the table have consecutive slots.
  for (int i = 0; i < 8; ++i) bits |= (state.is_on(first, i) ? 1 : 0) << i;
  return bits;
}

raster::StencilFace stencil_face(const ContextParameters& state, const std::array<Parameter, 7>& names) {
  const auto operation = [&](int i) { return stencil_operation(state.as_enum(names[i])); };
  return {compare_func(state.as_enum(names[0])),
          static_cast<uint8_t>(std::clamp(state.as_int(names[1]), 0, 255)),
          static_cast<uint8_t>(state.as_enum(names[2])),
          static_cast<uint8_t>(state.as_enum(names[3])),
          operation(4),
          operation(5),
          operation(6)};
}

raster::StencilState stencil_state(const ContextParameters& state) {
  const auto back = state.is_on(GL_STENCIL_TEST_TWO_SIDE_EXT) ? kSecondBackStencil : kBackStencil;
  return {state.is_on(GL_STENCIL_TEST), stencil_face(state, kFrontStencil), stencil_face(state, back)};
}

raster::PolygonState polygon_state(const Context& context) {
  const ContextParameters& state = context.parameters;
  const auto mode = [&](int face) {
    return translate<raster::PolygonMode>(state.numbers(GL_POLYGON_MODE)[face], {GL_FILL, GL_LINE, GL_POINT});
  };
  raster::PolygonState polygon{
      .front_is_counter_clockwise = state.as_enum(GL_FRONT_FACE) == GL_CCW,
      .front_mode = mode(0),
      .back_mode = mode(1),
      .offset_fill = state.is_on(GL_POLYGON_OFFSET_FILL),
      .offset_line = state.is_on(GL_POLYGON_OFFSET_LINE),
      .offset_point = state.is_on(GL_POLYGON_OFFSET_POINT),
      .offset_factor = static_cast<float>(state.number(GL_POLYGON_OFFSET_FACTOR)),
      .offset_units = static_cast<float>(state.number(GL_POLYGON_OFFSET_UNITS)),
      .offset_clamp = static_cast<float>(state.number(GL_POLYGON_OFFSET_CLAMP)),
      .smooth = state.is_on(GL_POLYGON_SMOOTH),
      .stipple = state.is_on(GL_POLYGON_STIPPLE) ? context.polygon_stipple : nullptr};
  set_culling(polygon, state.is_on(GL_CULL_FACE) ? state.as_enum(GL_CULL_FACE_MODE) : GL_NONE);
  return polygon;
}

raster::ViewportState viewport_of(const ContextParameters& state, int index) {
  const auto [x, y, width, height] = floats<4>(state.numbers(of_viewport<GL_VIEWPORT>(index), index));
  const Numbers& range = state.numbers(of_viewport<GL_DEPTH_RANGE>(index), index);
  return {x, y, width, height, range[0], range[1]};
}

std::optional<raster::Rect> scissor_of(const ContextParameters& state, int index) {
  if (!state.is_on(of_viewport<GL_SCISSOR_TEST>(index), index)) return std::nullopt;
  const Numbers& box = state.numbers(of_viewport<GL_SCISSOR_BOX>(index), index);
  return raster::Rect{static_cast<int>(box[0]), static_cast<int>(box[1]), static_cast<int>(box[2]),
                      static_cast<int>(box[3])};
}

raster::RasterState raster_state(const Context& context) {
  const ContextParameters& state = context.parameters;
  const Features& features = *context.features;
  const auto real = [&](Parameter parameter) { return static_cast<float>(state.number(parameter)); };

  const auto widest_line = static_cast<float>(features.limit(GL_ALIASED_LINE_WIDTH_RANGE, 255, 1));
  raster::RasterState raster{
      .viewport = viewport_of(state, 0),
      .clip = {state.is_on(GL_DEPTH_CLAMP), state.as_enum(GL_CLIP_DEPTH_MODE) == GL_ZERO_TO_ONE,
               state.as_enum(GL_CLIP_ORIGIN) == GL_UPPER_LEFT, bit_for_each(state, GL_CLIP_PLANE0)},
      .polygon = polygon_state(context),
      .line = {std::min(std::max(real(GL_LINE_WIDTH), 1.0F), widest_line), state.is_on(GL_LINE_SMOOTH),
               state.is_on(GL_LINE_STIPPLE), static_cast<uint16_t>(state.as_enum(GL_LINE_STIPPLE_PATTERN)),
               state.as_int(GL_LINE_STIPPLE_REPEAT)},
      .point = {.size = real(GL_POINT_SIZE),
                .min_size = real(GL_POINT_SIZE_MIN),
                .max_size = real(GL_POINT_SIZE_MAX),
                .smooth = state.is_on(GL_POINT_SMOOTH),
                .has_hard_rim = features.is_reference_driver(),
                .sprite = state.is_on(GL_POINT_SPRITE) || !features.is_legacy(),
                .sprite_origin_upper_left = state.as_enum(GL_POINT_SPRITE_COORD_ORIGIN) == GL_UPPER_LEFT,
                .clip_as_square = features.is_es()},
      .multisample = {state.is_on(GL_MULTISAMPLE), state.is_on(GL_SAMPLE_ALPHA_TO_COVERAGE),
                      state.is_on(GL_SAMPLE_COVERAGE), state.is_on(GL_SAMPLE_COVERAGE_INVERT),
                      real(GL_SAMPLE_COVERAGE_VALUE),
                      state.is_on(GL_SAMPLE_MASK) ? state.as_enum(GL_SAMPLE_MASK_VALUE) : ~0U},
      .stencil = stencil_state(state),
      .depth = {state.is_on(GL_DEPTH_TEST), state.is_on(GL_DEPTH_WRITEMASK),
                compare_func(state.as_enum(GL_DEPTH_FUNC))}};
  raster.scissor = scissor_of(state, 0);
  if (state.is_on(GL_DEPTH_BOUNDS_TEST_EXT))
    raster.depth.bounds = floats<2>(state.numbers(GL_DEPTH_BOUNDS_EXT));
  raster.multisample.least_shaded_share =
      state.is_on(GL_SAMPLE_SHADING) ? real(GL_MIN_SAMPLE_SHADING_VALUE) : 0;
  return raster;
}

void refresh_lighting(const ContextParameters& state, DerivedState& derived) {
  for (int i = 0; i < raster::kLightCount; ++i) {
    const auto real = [&](Parameter parameter) { return static_cast<float>(state.number(parameter, i)); };
    const auto vector = [&](Parameter parameter) { return floats<4>(state.numbers(parameter, i)); };
    using enum Scope;
    derived.values.lights[i] = {vector({Light, GL_AMBIENT}),
                                vector({Light, GL_DIFFUSE}),
                                vector({Light, GL_SPECULAR}),
                                vector({Light, GL_POSITION}),
                                floats<3>(state.numbers({Light, GL_SPOT_DIRECTION}, i)),
                                real({Light, GL_SPOT_EXPONENT}),
                                real({Light, GL_SPOT_CUTOFF}),
                                real({Light, GL_CONSTANT_ATTENUATION}),
                                real({Light, GL_LINEAR_ATTENUATION}),
                                real({Light, GL_QUADRATIC_ATTENUATION})};
    if (i >= 2) continue;
    derived.values.materials[i] = {vector({Material, GL_EMISSION}), vector({Material, GL_AMBIENT}),
                                   vector({Material, GL_DIFFUSE}), vector({Material, GL_SPECULAR}),
                                   real({Material, GL_SHININESS})};
    const bool tracks = state.is_on(GL_COLOR_MATERIAL) &&
                        state.as_enum(GL_COLOR_MATERIAL_FACE) != (i == 0 ? GL_BACK : GL_FRONT);
    derived.key.color_material[i] = translate<raster::ColorMaterial>(
        tracks ? state.as_enum(GL_COLOR_MATERIAL_PARAMETER) : GL_NONE,
        {GL_NONE, GL_EMISSION, GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_AMBIENT_AND_DIFFUSE});
  }
  derived.values.light_model_ambient = floats<4>(state.numbers(GL_LIGHT_MODEL_AMBIENT));
  derived.key.lighting = state.is_on(GL_LIGHTING);
  derived.key.enabled_lights = bit_for_each(state, GL_LIGHT0);
  derived.key.local_viewer = state.is_on(GL_LIGHT_MODEL_LOCAL_VIEWER);
  derived.key.separate_specular = state.as_enum(GL_LIGHT_MODEL_COLOR_CONTROL) == GL_SEPARATE_SPECULAR_COLOR;
  derived.key.flat_shading = state.as_enum(GL_SHADE_MODEL) == GL_FLAT;
}

void refresh_units(const ContextParameters& state, raster::FixedFunctionValues& values) {
  for (int unit = 0; unit < kFixedUnits; ++unit) {
    for (int axis = 0; axis < 4; ++axis) {
      values.units[unit].object_planes[axis] =
          floats<4>(state.numbers({Scope::TexGen, GL_OBJECT_PLANE}, unit * 4 + axis));
      values.units[unit].eye_planes[axis] =
          floats<4>(state.numbers({Scope::TexGen, GL_EYE_PLANE}, unit * 4 + axis));
    }
    values.units[unit].environment_color =
        floats<4>(state.numbers({Scope::TexEnv, GL_TEXTURE_ENV_COLOR}, unit));
    for (float& channel : values.units[unit].environment_color) channel = std::clamp(channel, 0.0F, 1.0F);
  }
}

raster::Combiner combiner(const ContextParameters& state, int unit, uint32_t func, uint32_t source,
                          uint32_t operand, uint32_t scale) {
  const auto read = [&](uint32_t name) {
    return state.as_enum(Parameter::find(Scope::TexEnv, name).value(), unit);
  };
  raster::Combiner result{translate<raster::CombineFunc>(
      read(func), {GL_REPLACE, GL_MODULATE, GL_ADD, GL_ADD_SIGNED, GL_INTERPOLATE, GL_SUBTRACT, GL_DOT3_RGB,
                   GL_DOT3_RGBA, GL_MODULATE_ADD_ATI, GL_MODULATE_SIGNED_ADD_ATI, GL_MODULATE_SUBTRACT_ATI})};
  if (read(GL_TEXTURE_ENV_MODE) == GL_COMBINE4_NV && (read(func) == GL_ADD || read(func) == GL_ADD_SIGNED))
    result.func =
        read(func) == GL_ADD ? raster::CombineFunc::SumOfProducts : raster::CombineFunc::SignedSumOfProducts;
  for (uint32_t i = 0; i < result.sources.size(); ++i) {
    result.sources[i] = translate<raster::CombineSource>(
        read(source + i),
        {GL_TEXTURE, GL_CONSTANT, GL_PRIMARY_COLOR, GL_PREVIOUS, GL_ZERO, GL_ONE, GL_TEXTURE0, GL_TEXTURE1,
         GL_TEXTURE2, GL_TEXTURE3, GL_TEXTURE4, GL_TEXTURE5, GL_TEXTURE6, GL_TEXTURE7});
    result.operands[i] = translate<raster::CombineOperand>(
        read(operand + i), {GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA});
  }
  result.scale = read(scale);
  return result;
}

raster::BlendFunction blend_function(uint32_t equation, uint32_t source, uint32_t destination) {
  return {
      translate<raster::BlendEquation>(equation, {GL_FUNC_ADD,  GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT,
                                                  GL_MIN,       GL_MAX,           GL_MULTIPLY,
                                                  GL_SCREEN,    GL_OVERLAY,       GL_DARKEN,
                                                  GL_LIGHTEN,   GL_COLORDODGE,    GL_COLORBURN,
                                                  GL_HARDLIGHT, GL_SOFTLIGHT,     GL_DIFFERENCE,
                                                  GL_EXCLUSION, GL_HSL_HUE,       GL_HSL_SATURATION,
                                                  GL_HSL_COLOR, GL_HSL_LUMINOSITY}),
      blend_factor(source), blend_factor(destination)};
}

raster::DrawBufferState draw_buffer_state(const ContextParameters& state, int index) {
  const auto read = [&](Parameter parameter) { return state.as_enum(parameter, index); };
  raster::DrawBufferState buffer{read(of_draw_buffer<GL_BLEND>(index)) != 0,
                                 blend_function(read(of_draw_buffer<GL_BLEND_EQUATION_RGB>(index)),
                                                read(of_draw_buffer<GL_BLEND_SRC_RGB>(index)),
                                                read(of_draw_buffer<GL_BLEND_DST_RGB>(index))),
                                 blend_function(read(of_draw_buffer<GL_BLEND_EQUATION_ALPHA>(index)),
                                                read(of_draw_buffer<GL_BLEND_SRC_ALPHA>(index)),
                                                read(of_draw_buffer<GL_BLEND_DST_ALPHA>(index))),
                                 0};
  for (int i = 0; i < 4; ++i)
    buffer.write_mask |= state.numbers(of_draw_buffer<GL_COLOR_WRITEMASK>(index), index)[i] != 0 ? 1 << i : 0;
  return buffer;
}

}  // namespace

raster::StencilOp stencil_operation(uint32_t name) {
  return translate<raster::StencilOp>(
      name, {GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR, GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP});
}

raster::BlendFactor blend_factor(uint32_t name) {
  return translate<raster::BlendFactor>(
      name, {GL_ZERO, GL_ONE, GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA,
             GL_DST_COLOR, GL_ONE_MINUS_DST_COLOR, GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA, GL_CONSTANT_COLOR,
             GL_ONE_MINUS_CONSTANT_COLOR, GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA, GL_SRC1_COLOR,
             GL_ONE_MINUS_SRC1_COLOR, GL_SRC1_ALPHA, GL_ONE_MINUS_SRC1_ALPHA, GL_SRC_ALPHA_SATURATE});
}

void set_culling(raster::PolygonState& polygon, uint32_t face) {
  polygon.cull_front = face == GL_FRONT || face == GL_FRONT_AND_BACK;
  polygon.cull_back = face == GL_BACK || face == GL_FRONT_AND_BACK;
}

raster::TextureUnitKey unit_environment(const ContextParameters& state, int unit) {
  raster::TextureUnitKey key;
  constexpr std::array<Parameter, 4> kGenerates{{{Scope::Unit, GL_TEXTURE_GEN_S},
                                                 {Scope::Unit, GL_TEXTURE_GEN_T},
                                                 {Scope::Unit, GL_TEXTURE_GEN_R},
                                                 {Scope::Unit, GL_TEXTURE_GEN_Q}}};
  for (int axis = 0; axis < 4; ++axis) {
    if (!state.is_on(kGenerates[axis], unit)) continue;
    key.texgen[axis] = translate<raster::TexGenMode>(
        state.as_enum({Scope::TexGen, GL_TEXTURE_GEN_MODE}, unit * 4 + axis),
        {GL_NONE, GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_NORMAL_MAP, GL_REFLECTION_MAP});
  }
  const uint32_t mode = state.as_enum({Scope::TexEnv, GL_TEXTURE_ENV_MODE}, unit);
  key.mode = translate<raster::TexEnvMode>(mode == GL_COMBINE4_NV ? GL_COMBINE : mode,
                                           {GL_MODULATE, GL_REPLACE, GL_DECAL, GL_BLEND, GL_ADD, GL_COMBINE});
  if (key.mode == raster::TexEnvMode::Combine) {
    key.rgb = combiner(state, unit, GL_COMBINE_RGB, GL_SRC0_RGB, GL_OPERAND0_RGB, GL_RGB_SCALE);
    key.alpha = combiner(state, unit, GL_COMBINE_ALPHA, GL_SRC0_ALPHA, GL_OPERAND0_ALPHA, GL_ALPHA_SCALE);
  }
  return key;
}

std::vector<raster::IndexedViewport> indexed_viewports(const Context& context,
                                                       const raster::RasterState& first) {
  const raster::ViewportState recorded = viewport_of(context.parameters, 0);
  const bool is_range_overridden =
      first.viewport.near_depth != recorded.near_depth || first.viewport.far_depth != recorded.far_depth;
  std::vector<raster::IndexedViewport> viewports;
  for (int index = 0; index < kViewports; ++index) {
    raster::ViewportState viewport = viewport_of(context.parameters, index);
    if (is_range_overridden)
      std::tie(viewport.near_depth, viewport.far_depth) =
          std::pair(first.viewport.near_depth, first.viewport.far_depth);
    viewports.push_back({viewport, scissor_of(context.parameters, index)});
  }
  return viewports;
}

const DerivedState& refresh_derived_state(Context& context) {
  DerivedState& derived = context.derived;
  raster::FixedFunctionValues& values = derived.values;
  const ContextParameters& state = context.parameters;
  const uint32_t stale = context.parameters.take_changed_groups();
  if (stale == 0) return derived;
  const auto real = [&](Parameter parameter) { return static_cast<float>(state.number(parameter)); };

  if ((stale & kRasterGroups) != 0) {
    derived.raster = raster_state(context);
    for (int i = 0; i < raster::kClipPlaneCount; ++i) {
      values.clip_planes[i] = floats<4>(state.numbers({Scope::ClipPlane, GL_CLIP_PLANE0}, i));
    }
    values.point = {real(GL_POINT_SIZE), real(GL_POINT_SIZE_MIN), real(GL_POINT_SIZE_MAX),
                    real(GL_POINT_FADE_THRESHOLD_SIZE),
                    floats<3>(state.numbers(GL_POINT_DISTANCE_ATTENUATION))};
    values.near_depth = derived.raster.viewport.near_depth;
    values.far_depth = derived.raster.viewport.far_depth;
    derived.key.clip_planes = derived.raster.clip.enabled_distances;
    derived.key.normalize = state.is_on(GL_NORMALIZE);
    derived.key.rescale_normal = state.is_on(GL_RESCALE_NORMAL);
    derived.key.point_attenuation = values.point.attenuation != raster::Vec3{1, 0, 0};
  }
  if ((stale & GL_LIGHTING_BIT) != 0) refresh_lighting(state, derived);
  if ((stale & GL_TEXTURE_BIT) != 0) refresh_units(state, values);
  values.fog = {floats<4>(state.numbers(GL_FOG_COLOR)), real(GL_FOG_DENSITY), real(GL_FOG_START),
                real(GL_FOG_END)};
  derived.key.fog = translate<raster::FogMode>(state.is_on(GL_FOG) ? state.as_enum(GL_FOG_MODE) : GL_NONE,
                                               {GL_NONE, GL_LINEAR, GL_EXP, GL_EXP2});
  derived.key.fog_source =
      state.as_enum(GL_FOG_COORD_SRC) == GL_FOG_COORD
          ? raster::FogSource::Coordinate
          : translate<raster::FogSource>(state.as_enum(GL_FOG_DISTANCE_MODE_NV),
                                         {GL_EYE_PLANE_ABSOLUTE_NV, GL_EYE_PLANE, GL_EYE_RADIAL_NV});
  if ((stale & (GL_COLOR_BUFFER_BIT | GL_MULTISAMPLE_BIT)) != 0) derived.color = nullptr;
  values.alpha_reference = real(GL_ALPHA_TEST_REF);
  derived.raster.provoking_vertex_first = state.as_enum(GL_PROVOKING_VERTEX) == GL_FIRST_VERTEX_CONVENTION;
  derived.raster.habits = context.features->habits();
  derived.key.alpha_func =
      compare_func(state.is_on(GL_ALPHA_TEST) ? state.as_enum(GL_ALPHA_TEST_FUNC) : GL_ALWAYS);
  return derived;
}

const std::shared_ptr<const raster::ColorState>& color_state(Context& context) {
  if (refresh_derived_state(context).color) return context.derived.color;
  const ContextParameters& state = context.parameters;
  raster::ColorState color{.blend_color = floats<4>(state.numbers(GL_BLEND_COLOR)),
                           .encodes_srgb = state.is_on(GL_FRAMEBUFFER_SRGB),
                           .alpha_to_one = state.is_on(GL_SAMPLE_ALPHA_TO_ONE)};
  for (int index = 0; index < raster::kDrawBuffers; ++index)
    color.buffers[index] = draw_buffer_state(state, index);
  if (state.is_on(GL_COLOR_LOGIC_OP)) color.logic_op = state.as_enum(GL_LOGIC_OP_MODE) - GL_CLEAR;
  return context.derived.color = std::make_shared<const raster::ColorState>(color);
}

}  // namespace glfathom::replay
