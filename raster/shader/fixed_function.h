// Fixed-function state in two parts: values, which reach shaders as constants, and a key of the
// switches that change the code. Defaults are GL's initial values.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "raster/shader/matrix.h"
#include "raster/state.h"
#include "raster/texture/texture.h"

namespace glfathom::raster {

inline constexpr int kLightCount = 8;
inline constexpr int kClipPlaneCount = 8;
inline constexpr int kFixedTextureUnits = 8;

struct Light {
  Vec4 ambient{0, 0, 0, 1}, diffuse{0, 0, 0, 1}, specular{0, 0, 0, 1};
  Vec4 position{0, 0, 1, 0};      // in eye space
  Vec3 spot_direction{0, 0, -1};  // in eye space
  float spot_exponent = 0, spot_cutoff = 180;
  float constant_attenuation = 1, linear_attenuation = 0, quadratic_attenuation = 0;
};

struct Material {
  Vec4 emission{0, 0, 0, 1};
  Vec4 ambient{0.2F, 0.2F, 0.2F, 1}, diffuse{0.8F, 0.8F, 0.8F, 1}, specular{0, 0, 0, 1};
  float shininess = 0;
};

struct TextureUnitValues {
  Mat4 matrix;
  std::array<Vec4, 4> object_planes{{{1, 0, 0, 0}, {0, 1, 0, 0}, {}, {}}};  // S, T, R, Q
  std::array<Vec4, 4> eye_planes{{{1, 0, 0, 0}, {0, 1, 0, 0}, {}, {}}};     // in eye space
  Vec4 environment_color{};
};

struct FogValues {
  Vec4 color{};
  float density = 1, start = 0, end = 1;
};

struct PointValues {
  float size = 1, min_size = 0, max_size = 255, fade_threshold = 1;
  Vec3 attenuation{1, 0, 0};
};

// Holds only floats: compiled code names a value by its position.
struct FixedFunctionValues {
  Mat4 modelview, projection;
  std::array<TextureUnitValues, kFixedTextureUnits> units;
  std::array<Vec4, kClipPlaneCount> clip_planes{};  // in eye space
  std::array<Light, kLightCount> lights{{{.diffuse = {1, 1, 1, 1}, .specular = {1, 1, 1, 1}}}};
  Vec4 light_model_ambient{0.2F, 0.2F, 0.2F, 1};
  std::array<Material, 2> materials;  // front, back
  FogValues fog;
  PointValues point;
  float near_depth = 0, far_depth = 1;
  float alpha_reference = 0;
  std::array<float, 6> tessellation_levels{1, 1, 1, 1, 1, 1};  // outer, then inner; with no control stage
};

enum class TexGenMode : uint8_t { Off, ObjectLinear, EyeLinear, SphereMap, NormalMap, ReflectionMap };
enum class BaseFormat : uint8_t { Alpha, Luminance, LuminanceAlpha, Intensity, Rgb, Rgba };  // red, RG: Rgb
enum class TexEnvMode : uint8_t { Modulate, Replace, Decal, Blend, Add, Combine };
enum class CombineFunc : uint8_t {
  Replace,
  Modulate,
  Add,
  AddSigned,
  Interpolate,
  Subtract,
  Dot3Rgb,
  Dot3Rgba,
  ModulateAdd,
  ModulateSignedAdd,
  ModulateSubtract,
  SumOfProducts,
  SignedSumOfProducts,
};
// Texture0 + i is unit i's texture.
enum class CombineSource : uint8_t { Texture, Constant, PrimaryColor, Previous, Zero, One, Texture0 };
enum class CombineOperand : uint8_t { Color, OneMinusColor, Alpha, OneMinusAlpha };
enum class ColorMaterial : uint8_t { Off, Emission, Ambient, Diffuse, Specular, AmbientAndDiffuse };

struct Combiner {
  CombineFunc func = CombineFunc::Modulate;
  // The fourth of each is for the sums of products, which NV_texture_env_combine4 brings.
  std::array<CombineSource, 4> sources{CombineSource::Texture, CombineSource::Previous,
                                       CombineSource::Constant, CombineSource::Zero};
  std::array<CombineOperand, 4> operands{CombineOperand::Alpha, CombineOperand::Alpha, CombineOperand::Alpha,
                                         CombineOperand::Alpha};
  uint8_t scale = 1;
  bool operator==(const Combiner&) const = default;
};

struct TextureUnitKey {
  bool enabled = false;  // leave false when the bound texture is incomplete
  TextureTarget target = TextureTarget::Texture2D;
  BaseFormat format = BaseFormat::Rgba;  // for a depth texture, what its depth texture mode says
  bool shadow = false;                   // a depth texture with comparison on
  bool coord_replace = false;            // set only while point sprites are drawn
  std::array<TexGenMode, 4> texgen{};
  TexEnvMode mode = TexEnvMode::Modulate;
  Combiner rgb{.operands = {CombineOperand::Color, CombineOperand::Color, CombineOperand::Alpha,
                            CombineOperand::Alpha}};
  Combiner alpha;
  bool operator==(const TextureUnitKey&) const = default;
};

enum class FogMode : uint8_t { Off, Linear, Exponential, Squared };
enum class FogSource : uint8_t { AbsoluteDepth, Depth, Distance, Coordinate };

// A material's values, in the order of Material. An attribute's index is this plus kMaterialParts * side.
enum MaterialPart : uint8_t { kEmission, kAmbient, kDiffuse, kSpecular, kShininess, kMaterialParts };

// Where a fragment output goes, when the shader does not say: a draw buffer, or the second source of
// blending.
inline constexpr uint8_t kSecondSource = 8;
using OutputLocations = std::array<uint8_t, 16>;  // by index in Program::outputs

// Every member is made of single bytes, so the key has no padding and hashes as memory.
struct PipelineKey {
  bool lighting = false;
  uint8_t enabled_lights = 0;  // a bit each; they bear on colour but not on alpha
  bool local_viewer = false;
  bool two_side = false;  // the light model's switch, or GL_VERTEX_PROGRAM_TWO_SIDE with a vertex shader
  std::array<ColorMaterial, 2> color_material{};  // front, back
  bool material_arrays = false;  // the materials are attributes, for they change from vertex to vertex
  bool normalize = false, rescale_normal = false;
  bool flat_shading = false;
  bool clamp_vertex_color = true, clamp_fragment_color = true;

  CompareFunc alpha_func = CompareFunc::Always;  // Always when the test is disabled
  bool alpha_test_8_bit = true;                  // colour buffer 0 has 8-bit channels: compare at that size
  bool alpha_to_coverage = false;
  OutputLocations output_locations{0, 1, 2, 3, 4, 5, 6, 7};
  bool smooths = false;  // smooth points or lines may be drawn, whose coverage scales alpha

  // For Goal::Color.
  uint8_t draw_buffers = 1;  // a bit for each that is written
  bool dual_source = false;
  bool separate_specular = false, color_sum = false;
  FogMode fog = FogMode::Off;
  FogSource fog_source = FogSource::AbsoluteDepth;

  uint8_t clip_planes = 0;         // a bit for each enabled plane or distance
  bool edge_flags = false;         // polygons are drawn as lines or points, and their flags may be false
  bool point_size = false;         // points may be drawn, and take their size from the vertex
  bool point_attenuation = false;  // the attenuation is not (1, 0, 0)

  // For Goal::Stores.
  bool captures = false;    // transform feedback is active
  bool rasterizes = false;  // so the fragment stage runs

  // Keeps every output of every stage, by name. Fixed function takes notes, as programs can be linked to.
  bool inspects = false;

  std::array<TextureUnitKey, kFixedTextureUnits> units;

  bool operator==(const PipelineKey&) const = default;
};

struct PipelineKeyHash {
  size_t operator()(const PipelineKey& key) const;
};

}  // namespace glfathom::raster
