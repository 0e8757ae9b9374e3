// Lighting, texture coordinates, the texture environment, the alpha test and the built-in uniforms,
// in random states, against Mesa.
#include "tests/shader/driver.h"

namespace glfathom::raster {
namespace {

class FixedFunction : public AgainstDriver {
 protected:
  void SetUp() override {
    AgainstDriver::SetUp();
    key_.clamp_fragment_color = true;
    set_corners(AttributeKind::Normal, corners(-1, 1));
    set_corners(AttributeKind::Color, corners(0, 1));
    set_corners(AttributeKind::TexCoord, corners(0.2, 1));
  }

  std::vector<Vec4> corners(float low, float high) {
    return {vector_between(low, high), vector_between(low, high), vector_between(low, high),
            vector_between(low, high)};
  }

  bool flip(GLenum capability) {
    const bool on = choose(2) == 0;
    (on ? glEnable : glDisable)(capability);
    return on;
  }

  // An affine matrix near the identity.
  Mat4 load_matrix(GLenum mode) {
    Mat4 matrix;
    for (int i = 0; i < 16; ++i) matrix.elements[i] += i % 4 == 3 ? 0 : between(-0.2, 0.2);
    glMatrixMode(mode);
    glLoadMatrixf(matrix.elements.data());
    return matrix;
  }

  // The driver takes eye-space values as they are only while its modelview is the identity.
  void reset_modelview() {
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
  }

  void randomize_transforms() {
    bindings_.values.projection = load_matrix(GL_PROJECTION);
    bindings_.values.modelview = load_matrix(GL_MODELVIEW);
    key_.normalize = flip(GL_NORMALIZE);
    key_.rescale_normal = flip(GL_RESCALE_NORMAL);
  }

  void randomize_light(int index) {
    Light& light = bindings_.values.lights[index];
    light = {vector_between(0, 0.3), vector_between(0, 1), vector_between(0, 1), vector_between(-3, 3)};
    light.position[3] = static_cast<float>(choose(2));
    light.spot_direction = {-light.position[0], -light.position[1], -light.position[2]};
    light.spot_exponent = between(0, 4);
    light.spot_cutoff = light.position[3] != 0 && choose(2) == 0 ? 35 : 180;
    light.linear_attenuation = between(0, 0.3);
    const std::pair<GLenum, const float*> parameters[] = {
        {GL_AMBIENT, light.ambient.data()},       {GL_DIFFUSE, light.diffuse.data()},
        {GL_SPECULAR, light.specular.data()},     {GL_POSITION, light.position.data()},
        {GL_SPOT_EXPONENT, &light.spot_exponent}, {GL_SPOT_DIRECTION, light.spot_direction.data()},
        {GL_SPOT_CUTOFF, &light.spot_cutoff},     {GL_LINEAR_ATTENUATION, &light.linear_attenuation}};
    for (const auto& [name, value] : parameters) glLightfv(GL_LIGHT0 + index, name, value);
  }

  void randomize_materials() {
    for (const GLenum face : {GL_FRONT, GL_BACK}) {
      Material& material = bindings_.values.materials[face - GL_FRONT];
      material = {vector_between(0, 0.2), vector_between(0, 1), vector_between(0, 1), vector_between(0, 1),
                  between(1, 9)};
      glMaterialfv(face, GL_EMISSION, material.emission.data());
      glMaterialfv(face, GL_AMBIENT, material.ambient.data());
      glMaterialfv(face, GL_DIFFUSE, material.diffuse.data());
      glMaterialfv(face, GL_SPECULAR, material.specular.data());
      glMaterialf(face, GL_SHININESS, material.shininess);
    }
  }

  void add_unit(BaseFormat format) {
    constexpr GLenum kFormats[] = {GL_ALPHA32F_ARB,     GL_LUMINANCE32F_ARB, GL_LUMINANCE_ALPHA32F_ARB,
                                   GL_INTENSITY32F_ARB, GL_RGB32F,           GL_RGBA32F};
    TextureImage image{4, 4};
    for (int i = 0; i < 16; ++i) {
      const auto [r, g, b, a] = vector_between(0, 1);
      const Vec4 expanded[] = {{0, 0, 0, a}, {r, r, r, 1}, {r, r, r, a},
                               {r, r, r, r}, {r, g, b, 1}, {r, g, b, a}};
      image.set(i, std::bit_cast<Texel>(expanded[static_cast<int>(format)]));
    }
    key_.units[bindings_.textures.size()] = {.enabled = true, .format = format};
    add_texture({TextureTarget::Texture2D,
                 TexelKind::Float,
                 {std::make_shared<const TextureImage>(image)},
                 {.min_filter = Filter::Linear, .mipmap_filter = MipmapFilter::None}},
                kFormats[static_cast<int>(format)]);
    glEnable(GL_TEXTURE_2D);
  }

  Combiner random_combiner(bool is_alpha) {
    constexpr GLenum kFuncs[] = {GL_REPLACE,     GL_MODULATE, GL_ADD,      GL_ADD_SIGNED,
                                 GL_INTERPOLATE, GL_SUBTRACT, GL_DOT3_RGB, GL_DOT3_RGBA};
    constexpr GLenum kSources[] = {GL_TEXTURE, GL_CONSTANT, GL_PRIMARY_COLOR, GL_PREVIOUS,
                                   GL_ZERO,    GL_ONE,      GL_TEXTURE0};
    const int func = choose(is_alpha ? 6 : 8);
    Combiner combiner{.func = static_cast<CombineFunc>(func), .scale = static_cast<uint8_t>(1 + choose(2))};
    glTexEnvi(GL_TEXTURE_ENV, is_alpha ? GL_COMBINE_ALPHA : GL_COMBINE_RGB, kFuncs[func]);
    glTexEnvi(GL_TEXTURE_ENV, is_alpha ? GL_ALPHA_SCALE : GL_RGB_SCALE, combiner.scale);
    for (int i = 0; i < 3; ++i) {
      const int source = choose(7), operand = is_alpha ? 2 + choose(2) : choose(4);
      combiner.sources[i] = static_cast<CombineSource>(source);
      combiner.operands[i] = static_cast<CombineOperand>(operand);
      glTexEnvi(GL_TEXTURE_ENV, (is_alpha ? GL_SOURCE0_ALPHA : GL_SOURCE0_RGB) + i, kSources[source]);
      glTexEnvi(GL_TEXTURE_ENV, (is_alpha ? GL_OPERAND0_ALPHA : GL_OPERAND0_RGB) + i, GL_SRC_COLOR + operand);
    }
    return combiner;
  }

  // Pixels on an edge or a threshold may fall either way.
  void expect_agreement(int round) {
    EXPECT_LE(count_differences(0.002), 2) << "round " << round << ": " << example_;
  }
};

TEST_F(FixedFunction, LightsVertices) {
  constexpr GLenum kTracked[] = {GL_EMISSION, GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_AMBIENT_AND_DIFFUSE};
  key_.lighting = true;
  key_.enabled_lights = 7;
  for (const GLenum capability : {GL_LIGHTING, GL_LIGHT0, GL_LIGHT1, GL_LIGHT2}) glEnable(capability);
  for (int round = 0; round < 12; ++round) {
    reset_modelview();
    glDisable(GL_COLOR_MATERIAL);
    for (int i = 0; i < 3; ++i) randomize_light(i);
    randomize_materials();
    randomize_transforms();
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, key_.local_viewer = choose(2) == 0);
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, key_.two_side = choose(2) == 0);
    key_.flat_shading = choose(4) == 0;
    glShadeModel(key_.flat_shading ? GL_FLAT : GL_SMOOTH);
    const int tracked = choose(5);
    glColorMaterial(GL_FRONT_AND_BACK, kTracked[tracked]);
    key_.color_material.fill(flip(GL_COLOR_MATERIAL) ? static_cast<ColorMaterial>(tracked + 1)
                                                     : ColorMaterial::Off);
    const float x = round % 2 == 0 ? 1 : -1;  // every other square faces away
    set_corners(AttributeKind::Position, {{-x, -1, 0, 1}, {x, -1, 0, 1}, {-x, 1, 0, 1}, {x, 1, 0, 1}});
    expect_agreement(round);
  }
}

TEST_F(FixedFunction, GeneratesCoordinatesAndClipsToPlanes) {
  constexpr GLenum kModes[] = {GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_NORMAL_MAP,
                               GL_REFLECTION_MAP};
  add_unit(BaseFormat::Rgba);
  TextureUnitValues& unit = bindings_.values.units[0];
  for (int round = 0; round < 10; ++round) {
    reset_modelview();
    for (int axis = 0; axis < 2; ++axis) {
      const int mode = (round + axis) % 5;
      key_.units[0].texgen[axis] = static_cast<TexGenMode>(mode + 1);
      glEnable(GL_TEXTURE_GEN_S + axis);
      glTexGeni(GL_S + axis, GL_TEXTURE_GEN_MODE, kModes[mode]);
      glTexGenfv(GL_S + axis, GL_OBJECT_PLANE, (unit.object_planes[axis] = vector_between(-1, 1)).data());
      glTexGenfv(GL_S + axis, GL_EYE_PLANE, (unit.eye_planes[axis] = vector_between(-1, 1)).data());
    }
    const auto [a, b, c, d] = bindings_.values.clip_planes[2] = vector_between(0, 1);
    glClipPlane(GL_CLIP_PLANE2, std::array<double, 4>{a, b, c, d}.data());
    key_.clip_planes = flip(GL_CLIP_PLANE2) ? 4 : 0;
    unit.matrix = load_matrix(GL_TEXTURE);
    randomize_transforms();
    expect_agreement(round);
  }
}

TEST_F(FixedFunction, CombinesTexturesAndTestsAlpha) {
  constexpr GLenum kModes[] = {GL_MODULATE, GL_REPLACE, GL_DECAL, GL_BLEND, GL_ADD, GL_COMBINE};
  glEnable(GL_ALPHA_TEST);
  for (int round = 0; round < 40; ++round) {
    bindings_.textures.clear();
    for (int index = 0; index < 2; ++index) {
      const int mode = std::min(choose(8), 5);
      // Decal is undefined for the other formats.
      add_unit(static_cast<BaseFormat>(kModes[mode] == GL_DECAL ? 4 + choose(2) : choose(6)));
      TextureUnitKey& unit = key_.units[index];
      unit.mode = static_cast<TexEnvMode>(mode);
      unit.rgb = random_combiner(false);
      unit.alpha = random_combiner(true);
      glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, kModes[mode]);
      glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR,
                 (bindings_.values.units[index].environment_color = vector_between(0, 1)).data());
    }
    key_.alpha_func = static_cast<CompareFunc>(round % 2 == 0 ? 7 : choose(8));
    glAlphaFunc(GL_NEVER + static_cast<int>(key_.alpha_func),
                bindings_.values.alpha_reference = between(0, 0.6));
    expect_agreement(round);
  }
}

TEST_F(FixedFunction, ShowsItsStateInBuiltInUniforms) {
  key_.clamp_fragment_color = false;
  randomize_light(1);
  randomize_materials();
  randomize_transforms();
  glActiveTexture(GL_TEXTURE3);
  bindings_.values.units[3].matrix = load_matrix(GL_TEXTURE);
  use_fragment_shader(R"(#version 120
    void main() {
      vec4 p = vec4(1, 2, 3, 4);
      gl_LightSourceParameters light = gl_LightSource[1];
      vec4 values[16] = vec4[](
          gl_ModelViewMatrixInverse * p, gl_ProjectionMatrixTranspose * p, gl_TextureMatrix[3] * p,
          gl_ModelViewProjectionMatrixInverseTranspose * p, vec4(gl_NormalMatrix * p.xyz, gl_DepthRange.diff),
          light.ambient + light.diffuse * light.specular, light.position, vec4(light.halfVector.xyz, 0),
          vec4(light.spotDirection, light.spotCutoff), vec4(light.spotExponent, light.linearAttenuation, 0, 0),
          gl_BackMaterial.specular * gl_FrontMaterial.shininess, gl_FrontLightProduct[1].diffuse,
          gl_BackLightModelProduct.sceneColor, gl_LightModel.ambient, gl_EyePlaneT[2] + gl_ObjectPlaneS[0],
          vec4(gl_Fog.density, gl_Fog.scale, gl_Point.size, gl_Point.distanceConstantAttenuation));
      gl_FragColor = values[int(gl_FragCoord.x / 2.0)];
    })");
  expect_agreement(0);
}

}  // namespace
}  // namespace glfathom::raster
