// Linking, reflection, slicing and the vertex stage, against the specification and arithmetic.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>

#include "raster/color/transfer.h"
#include "tests/shader/fixture.h"

namespace glfathom::raster {
namespace {

using enum AttributeKind;

// The clip positions; empty if the shader was stopped.
std::vector<Vec4> shade(const Pipeline& pipeline, const Bindings& bindings, VertexBatch batch) {
  const size_t stride = (batch.count + kRowPadding) / kRowPadding * kRowPadding;
  std::vector<float> rows(stride * pipeline.info().vertex_rows);
  batch.out = {rows.data(), stride};
  std::vector<Vec4> positions;
  if (!pipeline.shade_vertices(bindings.inputs(pipeline), batch)) return positions;
  for (size_t i = 0; i < batch.count; ++i) {
    positions.push_back({batch.out[0][i], batch.out[1][i], batch.out[2][i], batch.out[3][i]});
  }
  return positions;
}

std::shared_ptr<const Pipeline> vertex_pipeline(const std::string& text, const LinkOptions& options = {}) {
  return build_pipeline(stages({{Stage::Vertex, text}}, options), {});
}

std::vector<Vec4> run(const std::string& text, const std::vector<Vec4>& vertices,
                      const LinkOptions& options = {}) {
  return shade(*vertex_pipeline(text, options),
               {{{Position, array_of(vertices)}, {Generic, array_of(vertices)}}}, {.count = vertices.size()});
}

std::vector<Vec4> random_vectors(size_t count, float limit) {
  std::mt19937 random(count);
  std::vector<Vec4> vectors(count);
  for (Vec4& vector : vectors) {
    for (float& component : vector) component = std::uniform_real_distribution(-limit, limit)(random);
  }
  return vectors;
}

Mat4 random_matrix(size_t seed) {
  Mat4 matrix;
  std::memcpy(matrix.elements.data(), random_vectors(4 + seed, 2).data(), sizeof matrix);
  return matrix;
}

TEST(Matrix, TimesItsInverseIsTheIdentity) {
  const Mat4 product = random_matrix(1) * inverse(random_matrix(1));
  for (int i = 0; i < 16; ++i) EXPECT_NEAR(product.elements[i], Mat4().elements[i], 1e-5);
  EXPECT_EQ(inverse(Mat4{{}}), Mat4());
}

TEST(Position, IsTheSameBitsFromFixedFunctionFtransformAndTheProduct) {
  const std::vector<Vec4> vertices = random_vectors(1001, 10);
  const Bindings bindings{.attributes = {{Position, array_of(vertices)}},
                          .values = {random_matrix(1), random_matrix(2)}};
  std::vector<Vec4> expected = vertices;
  for (Vec4& vertex : expected) vertex = bindings.values.projection * bindings.values.modelview * vertex;
  for (const auto& pipeline :
       {build_pipeline({}, {}), vertex_pipeline("void main() { gl_Position = ftransform(); }"),
        vertex_pipeline("void main() { gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex; }")}) {
    EXPECT_EQ(shade(*pipeline, bindings, {.count = vertices.size()}), expected);
  }
}

TEST(Position, IsTheSameBitsOnEveryInstructionSet) {
  const auto pipeline = vertex_pipeline(R"(#version 130
    const float table[3] = float[](0.3, 0.7, 1.9);
    uniform sampler2D picture; uniform vec4 offsets[4];
    void main() {
      vec4 v = gl_Vertex, sum = vec4(0);
      for (int i = int(abs(v.x)); i > 0; i -= 7) sum += sin(v * table[i % 3]) / (1.1 + cos(v.wxyz));
      ivec4 n = (ivec4(v * 4e7) >> (ivec4(v.yzwx) & 15)) * 77 ^ ivec4(round(v)) << (gl_VertexID & 31);
      sum += pow(abs(v), fract(v.zwxy)) + atan(v, v.yxwz) + normalize(v) + vec4(n) * 1e-9 + ceil(v);
      sum += textureGrad(picture, v.xy, v.zw / 200, v.wz / 300) * textureLod(picture, v.zx / 50, v.y / 9);
      gl_Position = min(sum, v * v) + max(inversesqrt(v), 0.0) + offsets[int(v.y) & 3] + dot(v.xyz, sum.xyz);
    })");
  Bindings bindings{.attributes = {{Position, array_of(random_vectors(999, 60))}}};
  for (int i = 0; i < 17; ++i) bindings.storage.push_back(std::bit_cast<uint32_t>(0.1F * i));
  TextureImage image{6, 5};
  for (size_t i = 0; const Vec4& texel : random_vectors(30, 1)) image.set(i++, std::bit_cast<Texel>(texel));
  const auto base = std::make_shared<const TextureImage>(image);
  const Texture::Levels levels{base, std::make_shared<const TextureImage>(next_mipmap_level(
                                         TextureTarget::Texture2D, base, kFloatFormat, false))};
  bindings.textures = {std::make_shared<const Texture>(TextureTarget::Texture2D, TexelKind::Float, levels,
                                                       SamplerState{.wrap = {Wrap::Repeat, Wrap::Clamp}})};
  std::vector<std::vector<Vec4>> results;
  for (int64_t targets = hwy::SupportedTargets() & HWY_TARGETS; targets != 0; targets &= targets - 1) {
    hwy::SetSupportedTargetsForTest((targets & -targets) | HWY_STATIC_TARGET);
    results.push_back(shade(*pipeline, bindings, {.count = 999}));
    ASSERT_EQ(results.back().size(), 999);
    EXPECT_EQ(results.back(), results.front()) << hwy::TargetName(targets & -targets);
  }
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_GE(results.size(), 2);
}

TEST(BuiltIns, TranscendentalFunctionsAreCloseToTheLibrarys) {
  const std::vector<Vec4> vertices = random_vectors(2000, 50);
  const auto results = run(R"(void main() {
    vec4 v = gl_Vertex;
    gl_Position = vec4(sin(v.x) + cos(v.w), exp2(v.y), log2(abs(v.z)), atan(v.x, v.y));
  })",
                           vertices);
  for (size_t i = 0; i < vertices.size(); ++i) {
    const double x = vertices[i][0], y = vertices[i][1], z = vertices[i][2], w = vertices[i][3];
    EXPECT_NEAR(results[i][0], std::sin(x) + std::cos(w), 4e-7);
    EXPECT_NEAR(results[i][1] / std::exp2(y), 1, 3e-7);
    EXPECT_NEAR(results[i][2], std::log2(std::abs(z)), 1e-6);
    EXPECT_NEAR(results[i][3], std::atan2(x, y), 5e-7);
  }
}

Vec4 fetch(AttributeFormat format, std::vector<uint32_t> words) {
  const VertexAttribute attribute{.data = piglit::share(std::move(words)), .format = format};
  return shade(*build_pipeline({}, {}), {{{Position, attribute}}}, {.count = 1})[0];
}

TEST(VertexFetch, ConvertsEachFormat) {
  using enum ComponentType;
  EXPECT_EQ(fetch({Int8, 3}, {0x7fff80}), (Vec4{-128, -1, 127, 1}));
  EXPECT_EQ(fetch({Int8, 3, true}, {0x7f0080}), (Vec4{-1, 0, 1, 1}));
  EXPECT_EQ(fetch({.type = Uint8, .normalized = true, .bgra = true}, {0x000000ff}), (Vec4{0, 0, 1, 0}));
  EXPECT_EQ(fetch({Int16, 2}, {0xfffe0003}), (Vec4{3, -2, 0, 1}));
  EXPECT_EQ(fetch({Uint16, 1, true}, {0xffff}), (Vec4{1, 0, 0, 1}));
  EXPECT_EQ(fetch({Int32, 1}, {~6U}), (Vec4{-7, 0, 0, 1}));
  EXPECT_EQ(fetch({Uint32, 1}, {1U << 31}), (Vec4{0x1p31F, 0, 0, 1}));
  EXPECT_EQ(fetch({Half, 2}, {0x0001c100}), (Vec4{-2.5, 0x1p-24F, 0, 1}));
  EXPECT_EQ(fetch({Double, 1}, {0, 0x40040000}), (Vec4{2.5, 0, 0, 1}));
  EXPECT_EQ(fetch({Fixed, 1}, {0xfffe8000}), (Vec4{-1.5, 0, 0, 1}));
  EXPECT_EQ(fetch({Int2101010}, {2U << 30 | 511 << 20 | 1023 << 10 | 5}), (Vec4{5, -1, 511, -2}));
  EXPECT_EQ(fetch({Uint2101010, 4, true}, {3U << 30 | 1023 << 10}), (Vec4{0, 1, 0, 1}));
  EXPECT_EQ(fetch({Float111110, 3}, {(14U << 5) << 22 | (16 << 6 | 32) << 11 | 15 << 6}),
            (Vec4{1, 3, 0.5, 1}));
}

TEST(VertexFetch, ReadsZeroOutsideTheData) {
  VertexAttribute attribute = array_of({{1, 2, 3, 4}, {5, 6, 7, 8}});
  attribute.origin = -16;
  const Bindings bindings{{{Position, attribute}}};
  const std::vector<Vec4> expected{{}, {1, 2, 3, 4}, {5, 6, 7, 8}, {}};
  const uint32_t ids[] = {0, 1, 2, ~0U};
  EXPECT_EQ(shade(*build_pipeline({}, {}), bindings, {.count = 4}), expected);
  EXPECT_EQ(shade(*build_pipeline({}, {}), bindings, {.count = 4, .ids = ids}), expected);
}

TEST(VertexFetch, ReadsLongIndexedAndInterleavedArrays) {
  const std::vector<Vec4> stored = random_vectors(1200, 5);
  VertexAttribute attribute = array_of(stored);
  attribute.origin = -7 * 32 + 20;
  attribute.stride = 32;
  attribute.format.components = 3;
  std::vector<uint32_t> ids;
  std::vector<Vec4> expected;
  for (uint32_t i = 0; i < 600; ++i) {
    ids.push_back(7 + i);
    expected.push_back({stored[2 * i + 1][1], stored[2 * i + 1][2], stored[2 * i + 1][3], 1});
  }
  const Bindings bindings{{{Position, attribute}}};
  EXPECT_EQ(shade(*build_pipeline({}, {}), bindings, {.count = 600, .first_id = 7}), expected);
  std::reverse(ids.begin(), ids.end());
  std::reverse(expected.begin(), expected.end());
  ids[590] = 6;
  expected[590] = {0, 0, 0, 1};
  EXPECT_EQ(shade(*build_pipeline({}, {}), bindings, {.count = 600, .ids = ids.data()}), expected);
}

TEST(VertexFetch, StepsAnInstancedArrayByItsDivisor) {
  VertexAttribute attribute = array_of({{0}, {10}, {20}, {30}});
  attribute.divisor = 2;
  const auto pipeline = vertex_pipeline(
      "#version 140\nin vec4 a; void main() { gl_Position = vec4(a.x, gl_InstanceID, gl_VertexID, 1); }");
  EXPECT_EQ(shade(*pipeline, {{{Generic, attribute}}},
                  {.count = 1, .first_id = 7, .instance = 5, .base_instance = 1}),
            (std::vector<Vec4>{{30, 5, 7, 1}}));
}

StagePrograms textured(const std::string& fragment_body) {
  return stages({{Stage::Vertex, R"(
      attribute vec4 position, normal, uv; uniform mat4 transform; uniform vec4 light[50];
      varying vec4 shade, at;
      void main() {
        for (int i = 0; i < int(normal.w); ++i) shade += light[i] * normal;
        at = uv;
        gl_Position = transform * position;
      })"},
                 {Stage::Fragment, "varying vec4 shade, at; uniform sampler2D base, mask; void main() {" +
                                       fragment_body + "gl_FragColor = shade * texture2D(base, at.zw); }"}});
}

TEST(Slicing, KeepsOnlyThePositionWhenFragmentsCannotMatter) {
  const auto pipeline = build_pipeline(textured(""), {});
  EXPECT_FALSE(pipeline->info().has_fragment_stage);
  EXPECT_EQ(pipeline->info().vertex_rows, 4);
  EXPECT_EQ(pipeline->needs().attributes, (std::vector<AttributeNeed>{{Generic, 0}}));
  EXPECT_TRUE(pipeline->needs().textures.empty());
  std::vector<uint32_t> constants;
  pipeline->gather_constants({}, {}, constants);
  EXPECT_EQ(constants.size(), 16);
}

TEST(Slicing, KeepsWhatDecidesADiscard) {
  const StagePrograms programs = textured("if (texture2D(mask, at.xy).a < 0.5) discard;");
  const auto pipeline = build_pipeline(programs, {});
  EXPECT_EQ(pipeline->info().varyings.size(), 2);
  EXPECT_EQ(pipeline->needs().attributes.size(), 2);
  ASSERT_EQ(pipeline->needs().textures.size(), 1);
  EXPECT_EQ(pipeline->needs().textures[0].index, programs[Stage::Fragment]->uniforms.back().offset);
}

TEST(Slicing, DropsLightsFromTheAlphaTest) {
  const auto pipeline =
      build_pipeline({}, {.lighting = true, .enabled_lights = 3, .alpha_func = CompareFunc::Less});
  EXPECT_EQ(pipeline->info().varyings.size(), 1);
  EXPECT_EQ(pipeline->needs().attributes, std::vector<AttributeNeed>{{Position}});
}

TEST(Key, ForgetsShadingUnlessAlphaMatters) {
  PipelineKey key{.lighting = true, .flat_shading = true, .clip_planes = 5};
  key.units[1].enabled = true;
  EXPECT_EQ(canonical_key({}, key), PipelineKey{.clip_planes = 5});
  key.alpha_func = CompareFunc::Greater;
  EXPECT_EQ(canonical_key({}, key), key);
  EXPECT_NE(PipelineKeyHash()(key), PipelineKeyHash()({}));
}

TEST(Unsupported, IsReportedOnlyWhenTheSliceDependsOnIt) {
  const std::string start = R"(#version 430
    #extension GL_ARB_shader_clock : enable
    out vec4 other; uniform float seed;
    void main() { gl_Position = vec4(1); )";
  const std::pair<std::string, std::string> cases[] = {
      {"vec4(clock2x32ARB().x)", "the function clock2x32"},
      {"noise4(seed)", "a noise function"},
  };
  for (const auto& [expression, reason] : cases) {
    const auto assigned_to = [&, value = expression](std::string text) {
      return vertex_pipeline(text.insert(0, start).append(" = ").append(value).append(";}"))->unsupported();
    };
    EXPECT_EQ(assigned_to("other"), "");
    EXPECT_EQ(assigned_to("gl_Position"), reason);
  }
}

TEST(Limits, StopAnEndlessLoop) {
  EXPECT_TRUE(run("void main() { gl_Position = gl_Vertex; for (;;) {} }", {{}}).empty());
  const std::string until_negative =
      "void main() { vec4 v = gl_Vertex; while (v.x >= 0.0) v.x -= v.y; gl_Position = v; }";
  EXPECT_TRUE(run(until_negative, {{1, 1}, {1, 0}}).empty());
  EXPECT_EQ(run(until_negative, {{60000, 1}}), (std::vector<Vec4>{{-1, 1}}));
}

TEST(Limits, NameRecursionAndRunawayInlining) {
  EXPECT_EQ(vertex_pipeline("void f() { f(); } void main() { f(); }")->unsupported(),
            "recursion, or code nested more than 1000 deep");
  std::string text = "void f0() { gl_Position += gl_Position; }";
  for (int i = 1; i <= 40; ++i) {
    const std::string call = std::to_string(i - 1).insert(0, "f").append("();");
    text.append("void f").append(std::to_string(i)).append("() {").append(call).append(call) += '}';
  }
  EXPECT_EQ(vertex_pipeline(text + "void main() { f40(); }")->unsupported(),
            "a shader that is too large once its functions are inlined");
}

TEST(Limits, KeepAnyIndexInsideItsVariable) {
  const auto programs = stages({{Stage::Vertex, R"(#version 140
    uniform float before, values[2], after; uniform Block { vec4 items[2]; }; in vec4 a;
    void main() { int i = int(a.x); gl_Position = vec4(values[i], items[i].x, before, after); })"}});
  const Bindings bindings{.attributes = {{Generic, array_of({{-1}, {2}, {1e8}})}},
                          .storage = {0x3f800000, 0x40000000, 0x40000000, 0x40400000},  // 1, 2, 2, 3
                          .block = array_of({{9}, {9}}).data};
  EXPECT_EQ(shade(*build_pipeline(programs, {}), bindings, {.count = 3}), std::vector<Vec4>(3, {2, 0, 1, 3}));
}

TEST(Link, NamesTheLineThatDoesNotParse) {
  const std::string failure =
      vertex_pipeline("#version 120\nvoid main() {\n  gl_Position = missing;\n}")->unsupported();
  EXPECT_NE(failure.find("line 3: missing is not declared"), std::string::npos) << failure;
}

TEST(Link, PrintsNothingWhateverTheVersion) {
  for (const char* version : {"0", "100", "105", "130", "150", "300", "310", "330", "399", "400", "9999"}) {
    for (const char* profile : {"", " es", " core", " other"}) {
      for (const Stage stage : {Stage::Vertex, Stage::TessControl, Stage::Geometry, Stage::Compute}) {
        const ShaderSource source{stage, std::string("#version ") + version + profile + "\nvoid main() {}"};
        ::testing::internal::CaptureStdout();
        link_program({&source, 1}, {});
        EXPECT_EQ(::testing::internal::GetCapturedStdout().size(), 0U)
            << source.text << static_cast<int>(stage);
      }
    }
  }
}

TEST(Link, AcceptsWhatDriversAcceptBeyondTheSpecification) {
  const std::vector<Vec4> vertex{{2, 0, 0, 1}};
  for (const char* text : {
           "#version 140\nin vec4 v; void main() { float sample = inverse(mat2(0.5))[0].x;"
           "  gl_Position = vec4(sample, 0, 0, __VERSION__ / 140); }",
           "#extension GL_VENDOR_unknown : require\nvoid main() { gl_Position = gl_Vertex; }",
           "#version 120\n#extension GL_EXT_gpu_shader4 : enable\n"
           "void main() { unsigned int n = 1u << 1; gl_Position = vec4(n, 0, 0, 1); }",
           "#extension GL_ARB_draw_instanced : enable\n"
           "void main() { gl_Position = gl_Vertex + float(gl_InstanceIDARB); }",
           "// first\r\n#version 110\r\n#define POSITION \\\r\n gl_Vertex\r\nvoid main() { gl_Position = "
           "POSITION; }",
       }) {
    EXPECT_EQ(run(text, vertex), vertex) << text;
  }
  EXPECT_TRUE(link({{Stage::Fragment, "varying vec4 c; void main() { gl_FragColor = c; }"}}, {.es = true}));
}

TEST(Link, DefinesTheDriversExtensions) {
  const std::string text = R"(void main() {
    #if defined(GL_VENDOR_novelty) && !defined(GL_ARB_gpu_shader5)
      gl_Position = vec4(1);
    #endif
    })";
  EXPECT_EQ(run(text, {{}}, {.extensions = {"GL_VENDOR_novelty"}})[0][0], 1);
  EXPECT_EQ(run(text, {{}})[0][0], 0);
}

TEST(Reflection, FlattensUniformsAndAppliesInitializers) {
  const auto program = link({{Stage::Vertex, R"(#version 430
    struct Part { mat3x2 m; float weights[2]; };
    layout(location = 4) uniform Part parts[2];
    uniform ivec2 steps = ivec2(3, -4);
    layout(binding = 5) uniform sampler2DShadow maps[2];
    layout(location = 2) in mat4 used; in vec2 unused;
    void main() { gl_Position = used[0]; })"}});
  ASSERT_EQ(program->uniforms.size(), 6);
  const Uniform& weights = program->uniforms[3];
  EXPECT_EQ(std::tie(weights.name, weights.array_size, weights.offset, weights.location),
            std::tuple("parts[1].weights", 2, 14, 8));
  EXPECT_EQ(std::vector(program->initial_storage.begin() + 16, program->initial_storage.end()),
            (std::vector<uint32_t>{3, ~3U, 5, 6}));
  EXPECT_TRUE(program->uniforms[5].type.shadow);
  ASSERT_EQ(program->attributes.size(), 2);
  const InterfaceVariable& used = program->attributes[0];
  EXPECT_EQ(std::tie(used.location, used.type.columns, used.referenced), std::tuple(2, 4, true));
  EXPECT_FALSE(program->attributes[1].referenced);
}

TEST(Reflection, LaysBlocksOutByTheirRulesAndSeesWhichAreWritten) {
  const std::string members = "{ float a; vec3 b; float c[2]; layout(row_major) mat2x3 d; vec2 e; }";
  const auto program = link({{Stage::Compute, "#version 430\nlayout(local_size_x = 1) in; uniform U " +
                                                  members + " u; layout(std430, binding = 3) buffer S " +
                                                  members + " s[2]; void main() { s[1].a = s[0].a; }"}});
  const auto offsets = [&](size_t block) {
    std::vector<uint32_t> result;
    for (const BlockMember& member : program->blocks.at(block).members) result.push_back(member.offset);
    return result;
  };
  EXPECT_EQ(offsets(0), (std::vector<uint32_t>{0, 16, 32, 64, 112}));
  EXPECT_EQ(offsets(1), (std::vector<uint32_t>{0, 16, 28, 40, 64}));
  const Block& last = program->blocks.at(2);
  EXPECT_EQ(std::tie(last.name, last.binding, last.is_written), std::tuple("S[1]", 4, true));
  EXPECT_FALSE(program->blocks[0].is_written);
  EXPECT_TRUE(program->stores_in(Stage::Compute));
}

TEST(Blocks, GiveTheLengthAndElementsOfAnUnsizedArray) {
  const auto pipeline = vertex_pipeline(R"(#version 430
    layout(std430) buffer Data { vec4 head; vec2 tail[]; };
    void main() { gl_Position = vec4(tail[gl_VertexID], head.w, tail.length()); })");
  EXPECT_EQ(shade(*pipeline, {.block = array_of({{0, 0, 0, 9}, {1, 2, 3, 4}}).data}, {.count = 2}),
            (std::vector<Vec4>{{1, 2, 9, 2}, {3, 4, 9, 2}}));
}

TEST(RasterPosition, GivesPositionDistancesAndLitAlpha) {
  Bindings bindings{{{Position, array_of({{1, 2, 3, 1}})}}};
  for (const AttributeKind kind : {Normal, Color, SecondaryColor, FogCoord, TexCoord})
    bindings.attributes[kind] = array_of({{0, 0, 1, 1}});
  bindings.values.modelview.at(0, 3) = 10;
  bindings.values.projection.at(0, 0) = 2;
  bindings.values.clip_planes[3] = {-1, 0, 0, 4};
  bindings.values.materials[0].diffuse[3] = 0.25;
  const auto pipeline = build_pipeline({}, {.lighting = true, .clip_planes = 8}, Goal::RasterPosition);
  const RasterVertex vertex = pipeline->shade_raster_position(bindings.inputs(*pipeline));
  EXPECT_EQ(vertex.position, (Vec4{22, 2, 3, 1}));
  EXPECT_EQ(vertex.clip_distances[3], -7);
  EXPECT_EQ(vertex.attributes[3], 0.25);
}

TEST(Stages, OfSeparateProgramsMatchByLocation) {
  const auto vertex = link({{Stage::Vertex,
                             "#version 410\nlayout(location = 3) out float a; out float b;"
                             "void main() { gl_Position = vec4(0); a = 5; b = 6; }"}});
  const auto fragment =
      link({{Stage::Fragment,
             "#version 410\nlayout(location = 3) in float b; void main() { gl_FragDepth = b; }"}});
  StagePrograms programs;
  programs[Stage::Vertex] = vertex;
  programs[Stage::Fragment] = fragment;
  const auto pipeline = build_pipeline(programs, {});
  ASSERT_TRUE(pipeline->info().writes_depth);
  std::vector<float> rows(kRowPadding * pipeline->info().vertex_rows);
  ASSERT_TRUE(pipeline->shade_vertices({}, {.count = 1, .out = {rows.data(), kRowPadding}}));
  EXPECT_EQ(rows.at(pipeline->info().varyings.at(0).row * kRowPadding), 5);
}

constexpr std::string_view kStripes = R"([require]
GLSL >= 1.50
[vertex shader]
in vec4 piglit_vertex; out Corner { vec4 at; };
void main() { at = piglit_vertex; }
[geometry shader]
layout(triangles) in; layout(triangle_strip, max_vertices = 8) out;
in Corner { vec4 at; } corners[]; flat out float shade; uniform int stripes;
void main() {
  if (gl_PrimitiveIDIn > 0) return;
  for (int i = 0; i < stripes; ++i) {
    for (int j = 0; j < 4; ++j) {
      gl_Position = corners[0].at + vec4(0.5 * i + 0.25 * (j % 2), j / 2 * 2, 0, 0);
      shade = 0.5 * (i + 1);
      EmitVertex();
    }
    EndPrimitive();
  }
}
[fragment shader]
flat in float shade; out vec4 color;
void main() { color = vec4(shade); }
[test]
uniform int stripes 3
draw rect -1 -1 2 2
)";

TEST(GeometryStage, EmitsSeparateStripsUpToItsLimit) {
  EXPECT_EQ(piglit::run_script(std::string(kStripes) + R"(
    relative probe rgb (0.06, 0.5) (0.5, 0.5, 0.5)
    relative probe rgb (0.19, 0.5) (0, 0, 0)
    relative probe rgb (0.31, 0.5) (1, 1, 1)
    relative probe rgb (0.56, 0.5) (0, 0, 0))"),
            "");
}

TEST(ScriptRunner, FailsAWrongProbeAndWhatItCannotRead) {
  EXPECT_NE(piglit::run_script(std::string(kStripes) + "probe all rgb 0 0 0"), "");
  EXPECT_NE(piglit::run_script(std::string(kStripes) + "dance"), "");
  EXPECT_NE(piglit::run_script(""), "");
}

}  // namespace
}  // namespace glfathom::raster
