#include "raster/shader/syntax/built_in_names.h"

#include <cctype>
#include <unordered_map>

#include "raster/shader/fixed_function.h"

namespace glfathom::raster::shader {
namespace {

using TypeTable = std::unordered_map<std::string, ValueType>;

void add_numeric_types(TypeTable& types) {
  using enum ScalarType;
  const std::tuple<const char*, std::string, ScalarType> scalars[] = {
      {"float", "", Float},    {"int", "i", Int},         {"uint", "u", Uint},        {"bool", "b", Bool},
      {"double", "d", Double}, {"int64_t", "i64", Int64}, {"uint64_t", "u64", Uint64}};
  for (const auto& [name, prefix, scalar] : scalars) {
    types[name] = {scalar};
    for (uint8_t columns = 2; columns <= 4; ++columns) {
      types[prefix + "vec" + std::to_string(columns)] = {scalar, columns};
      if (scalar != Float && scalar != Double) continue;
      const std::string matrix = prefix + "mat" + std::to_string(columns);
      types[matrix] = {scalar, columns, columns};
      for (uint8_t rows = 2; rows <= 4; ++rows)
        types[matrix + "x" + std::to_string(rows)] = {scalar, rows, columns};
    }
  }
}

void add_opaque_types(TypeTable& types) {
  using enum ScalarType;
  // In the order of TextureTarget.
  constexpr const char* kTargets[] = {"1D",      "2D",        "3D",     "Cube", "2DRect",   "1DArray",
                                      "2DArray", "CubeArray", "Buffer", "2DMS", "2DMSArray"};
  for (const auto& [prefix, sampled] :
       {std::pair<std::string, ScalarType>{"", Float}, {"i", Int}, {"u", Uint}}) {
    for (size_t i = 0; i < std::size(kTargets); ++i) {
      const auto target = static_cast<TextureTarget>(i);
      types[prefix + "sampler" + kTargets[i]] = {Sampler, 1, 1, target, false, sampled};
      types[prefix + "image" + kTargets[i]] = {Image, 1, 1, target, false, sampled};
      if (sampled == Float)
        types[prefix + "sampler" + kTargets[i] + "Shadow"] = {Sampler, 1, 1, target, true};
    }
  }
  types["samplerExternalOES"] = {Sampler};
  types["atomic_uint"] = {Atomic};
}

struct Declarations {
  std::string_view text;   // with @ for the name
  std::string_view names;  // between spaces, and without their "gl_"
};

// `io` stands for `in` in the fragment stage, and for `out` in the others.
constexpr Declarations kDeclarations[] = {
    {"in vec4 @",
     " Vertex Color SecondaryColor FragCoord MultiTexCoord0 MultiTexCoord1 MultiTexCoord2 MultiTexCoord3 "
     "MultiTexCoord4 MultiTexCoord5 MultiTexCoord6 MultiTexCoord7 "},
    {"in vec3 @", " Normal TessCoord "},
    {"in vec2 @", " PointCoord SamplePosition "},
    {"in float @", " FogCoord "},
    {"in bool @", " FrontFacing HelperInvocation "},
    {"in int @",
     " VertexID InstanceID BaseVertex BaseInstance DrawID PrimitiveIDIn InvocationID PatchVerticesIn "
     "SampleID NumSamples "},
    {"in int @[1]", " SampleMaskIn "},
    {"in uint @", " LocalInvocationIndex SubGroupSize SubGroupInvocation "},
    {"in uint64_t @", " SubGroupEqMask SubGroupGeMask SubGroupGtMask SubGroupLeMask SubGroupLtMask "},
    {"in uvec3 @", " NumWorkGroups WorkGroupID LocalInvocationID GlobalInvocationID LocalGroupSize "},
    {"in vec4 @[8]", " LastFragData "},
    {"out vec4 @",
     " Position ClipVertex FrontColor BackColor FrontSecondaryColor BackSecondaryColor FragColor "
     "SecondaryFragColor "},
    {"out vec4 @[8]", " FragData SecondaryFragData "},
    {"out float @", " PointSize FragDepth "},
    {"out int @", " FragStencilRef "},
    {"out int @[1]", " SampleMask "},
    {"patch out vec4 @[2]", " BoundingBox "},
    {"io vec4 @[]", " TexCoord "},
    {"io float @", " FogFragCoord "},
    {"io float @[]", " ClipDistance CullDistance "},
    {"io int @", " Layer ViewportIndex "},
    {"uniform mat3 @", " NormalMatrix "},
    {"uniform float @", " NormalScale "},
    {"uniform vec4 @[8]",
     " ClipPlane TextureEnvColor EyePlaneS EyePlaneT EyePlaneR EyePlaneQ ObjectPlaneS ObjectPlaneT "
     "ObjectPlaneR ObjectPlaneQ "},
    {"uniform gl_DepthRangeParameters @", " DepthRange "},
    {"uniform gl_PointParameters @", " Point "},
    {"uniform gl_MaterialParameters @", " FrontMaterial BackMaterial "},
    {"uniform gl_LightSourceParameters @[8]", " LightSource "},
    {"uniform gl_LightModelParameters @", " LightModel "},
    {"uniform gl_LightModelProducts @", " FrontLightModelProduct BackLightModelProduct "},
    {"uniform gl_LightProducts @[8]", " FrontLightProduct BackLightProduct "},
    {"uniform gl_FogParameters @", " Fog "},
    {"struct @ { highp float near, far, diff; }", " DepthRangeParameters "},
    {"struct @ { float size, sizeMin, sizeMax, fadeThresholdSize, distanceConstantAttenuation, "
     "distanceLinearAttenuation, distanceQuadraticAttenuation; }",
     " PointParameters "},
    {"struct @ { vec4 emission, ambient, diffuse, specular; float shininess; }", " MaterialParameters "},
    {"struct @ { vec4 ambient, diffuse, specular, position, halfVector; vec3 spotDirection; float "
     "spotExponent, "
     "spotCutoff, spotCosCutoff, constantAttenuation, linearAttenuation, quadraticAttenuation; }",
     " LightSourceParameters "},
    {"struct @ { vec4 ambient; }", " LightModelParameters "},
    {"struct @ { vec4 sceneColor; }", " LightModelProducts "},
    {"struct @ { vec4 ambient, diffuse, specular; }", " LightProducts "},
    {"struct @ { vec4 color; float density, start, end, scale; }", " FogParameters "},
};
static_assert(kLightCount == 8 && kClipPlaneCount == 8 && kFixedTextureUnits == 8);

constexpr std::string_view kPerVertex =
    " gl_PerVertex { vec4 gl_Position; float gl_PointSize, gl_ClipDistance[], gl_CullDistance[]; vec4 "
    "gl_ClipVertex, "
    "gl_FrontColor, gl_BackColor, gl_FrontSecondaryColor, gl_BackSecondaryColor, gl_TexCoord[]; float "
    "gl_FogFragCoord; } @[]";

// llvmpipe's values, for a trace that lacks the driver's. The first whose words end the name applies.
constexpr std::pair<std::string_view, int> kUsualLimits[] = {{"MIN_PROGRAM_TEXEL_OFFSET", -32},
                                                             {"MAX_PROGRAM_TEXEL_OFFSET", 31},
                                                             {"COMBINED_TEXTURE_IMAGE_UNITS", 192},
                                                             {"TEXTURE_IMAGE_UNITS", 32},
                                                             {"UNIFORM_COMPONENTS", 16384},
                                                             {"UNIFORM_VECTORS", 4096},
                                                             {"VERTEX_ATTRIBS", 16},
                                                             {"VIEWPORTS", 16},
                                                             {"TOTAL_OUTPUT_COMPONENTS", 1024},
                                                             {"OUTPUT_VERTICES", 1024},
                                                             {"VARYING_FLOATS", 128},
                                                             {"COMPONENTS", 128},
                                                             {"VECTORS", 32},
                                                             {"PATCH_VERTICES", 32},
                                                             {"TESS_GEN_LEVEL", 64},
                                                             {"SAMPLES", 4},
                                                             {"FEEDBACK_BUFFERS", 4},
                                                             {"", 8}};

// gl_MaxDrawBuffers is GL_MAX_DRAW_BUFFERS.
int limit_for(std::string_view constant, const LinkOptions& options) {
  std::string name = "GL";
  for (const char letter : constant) {
    if (std::isupper(static_cast<unsigned char>(letter)) != 0) name += '_';
    name += static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  }
  if (const auto found = options.limits.find(name); found != options.limits.end()) return found->second;
  for (const auto& [ending, value] : kUsualLimits) {
    if (name.ends_with(ending)) return value;
  }
  return 0;
}

std::string declaration_text(std::string_view name, Stage stage, const LinkOptions& options) {
  if (name == "in" || name == "out") return std::string(name).append(kPerVertex);
  if (name == "PrimitiveID") return stage == Stage::Geometry ? "out int @" : "in int @";
  if (name == "TessLevelOuter" || name == "TessLevelInner") {
    return std::string(stage == Stage::TessControl ? "patch out" : "patch in") +
           (name == "TessLevelOuter" ? " float @[4]" : " float @[2]");
  }
  if (name == "MaxComputeWorkGroupCount") return "const ivec3 @ = ivec3(65535)";
  if (name == "MaxComputeWorkGroupSize") return "const ivec3 @ = ivec3(1024)";
  if (name.starts_with("Max") || name.starts_with("Min"))
    return "const int @ = " + std::to_string(limit_for(name, options));
  if (name.starts_with("TextureMatrix")) return "uniform mat4 @[8]";
  if (name.starts_with("ModelView") || name.starts_with("Projection")) return "uniform mat4 @";
  const std::string word = " " + std::string(name) + " ";
  for (const auto& [text, names] : kDeclarations) {
    if (names.find(word) == std::string_view::npos) continue;
    return text.starts_with("io")
               ? std::string(stage == Stage::Fragment ? "in" : "out").append(text.substr(2))
               : std::string(text);
  }
  return {};
}

}  // namespace

std::optional<ValueType> built_in_type(std::string_view name) {
  static const TypeTable types = [] {
    TypeTable table;
    add_numeric_types(table);
    add_opaque_types(table);
    return table;
  }();
  const auto found = types.find(std::string(name));
  return found == types.end() ? std::nullopt : std::optional(found->second);
}

std::string built_in_declaration(std::string_view name, Stage stage, const LinkOptions& options) {
  if (!name.starts_with("gl_")) return {};
  std::string_view plain = name.substr(3);
  if (plain.ends_with("ARB") || plain.ends_with("EXT") || plain.ends_with("OES")) plain.remove_suffix(3);
  std::string text = declaration_text(plain, stage, options);
  if (text.empty()) return text;
  // In ES, only the colours have less than full precision.
  const char* precision = plain.ends_with("FragColor") || plain.ends_with("FragData") ? "mediump " : "highp ";
  return precision + text.replace(text.find('@'), 1, name) + ';';
}

}  // namespace glfathom::raster::shader
