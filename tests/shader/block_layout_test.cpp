// Blocks whose layout the driver chooses. Each word of the buffer holds its own offset in bytes.
#include <gtest/gtest.h>
#include <cmath>

#include "tests/shader/fixture.h"

namespace glfathom::raster {
namespace {

struct Reading {
  Vec4 offsets;
  std::string unsupported;
};

// `one` is 1 in the expression, and not a constant.
Reading read(const std::string& block, const std::string& expression, std::vector<KnownBlockMember> known) {
  const std::string text = "#version 430\nstruct S { float x; vec2 y[2]; };\n" + block +
                           "\nvoid main() { int one = gl_VertexID; gl_Position = vec4(" + expression + "); }";
  const auto pipeline =
      build_pipeline(stages({{Stage::Vertex, text}}, {.known_members = std::move(known)}), {});
  std::vector<uint32_t> words(100);
  for (size_t i = 0; i < words.size(); ++i) words[i] = std::bit_cast<uint32_t>(4.0F * i);
  std::vector<float> rows(4 * kRowPadding);
  const Rows<float> out{rows.data(), kRowPadding};
  pipeline->shade_vertices(Bindings{.block = piglit::share(words)}.inputs(*pipeline),
                           {.count = 1, .first_id = 1, .out = out});
  return {{out[0][0], out[1][0], out[2][0], out[3][0]}, pipeline->unsupported()};
}

void expect_exact(const Reading& reading, const Vec4& offsets) {
  EXPECT_EQ(reading.unsupported, "");
  EXPECT_EQ(reading.offsets, offsets);
}

TEST(BlockLayout, TakesOffsetsAndStridesFromTheDriver) {
  expect_exact(read("uniform B { float z[4]; vec3 v; } b;", "b.z[2], b.z[one], b.v.z, b.v.zy[one]",
                    {{false, "B", "B.z[0]", 40, 4}, {false, "B", "B.v", 8}}),
               {48, 44, 16, 12});
}

TEST(BlockLayout, ReadsMatricesByColumnsOrRows) {
  const std::string block = "layout(packed) uniform B { mat2x3 c; layout(row_major) mat2x3 r[2]; };";
  const std::vector<KnownBlockMember> known{{false, "", "c", 4, 0, 12}, {false, "", "r[0]", 100, 24, 8}};
  expect_exact(read(block, "c[one], c[0][2]", known), {16, 20, 24, 12});
  expect_exact(read(block, "r[1][one], r[0][0][one]", known), {128, 136, 144, 108});
  expect_exact(read(block, "mat2(r[one])", known), {124, 132, 128, 136});
}

TEST(BlockLayout, FindsEachElementOfAnArrayOfStructs) {
  expect_exact(read("uniform B { S s[2]; } b[2];", "b[1].s[1].x, b[0].s[one].x, b[1].s[one].y[one]",
                    {{false, "B", "B.s[0].x", 0},
                     {false, "B", "B.s[0].y[0]", 4, 8},
                     {false, "B", "B.s[1].x", 20},
                     {false, "B", "B.s[1].y[0]", 24, 8}}),
               {20, 20, 32, 36});
}

TEST(BlockLayout, StepsThroughAStorageArrayByItsTopLevelStride) {
  expect_exact(read("buffer B { float head; S s[]; };", "s[3].x, s[one].y[1], s.length()",
                    {{true, "B", "s[0].x", 8, 0, 0, 24}, {true, "B", "s[0].y[0]", 16, 8}}),
               {80, 48, 52, std::floor((400.F - 8) / 24)});
}

TEST(BlockLayout, GrowsToHoldMembersThatTheDriverSpreadOut) {
  const auto program =
      link({{Stage::Vertex, "#version 430\nuniform B { vec4 v[3]; }; void main() { gl_Position = v[2]; }"}},
           {.known_members = {{false, "B", "v[0]", 64, 32}}});
  EXPECT_GE(program->blocks.at(0).size, 64 + 2 * 32 + 16);
}

TEST(BlockLayout, JoinsTheFactsOfSeveralQueries) {
  expect_exact(read("uniform B { float z[4]; };", "z[3]",
                    {{.name = "z[0]", .offset = 8}, {.name = "z[0]", .array_stride = 4}}),
               {20, 20, 20, 20});
}

TEST(BlockLayout, IsInexactOnlyWhereAResultNeedsAMissingFact) {
  const std::string block = "uniform B { float z[4]; mat2 m; float lost; S s[2]; };";
  const std::vector<KnownBlockMember> known{{false, "", "z", 8},
                                            {false, "", "m", 64},
                                            {false, "", "s[0].x", 96},
                                            {true, "", "lost", 0},
                                            {false, "Other", "lost", 0}};
  expect_exact(read(block, "z[0], m[0], vec2(s[0].x, lost).x", known), {8, 64, 68, 96});
  for (const auto& [expression, member] :
       {std::pair{"z[1]", "z"}, {"m[1][0]", "m"}, {"lost", "lost"}, {"s[one].x", "s[1].x"}}) {
    EXPECT_EQ(read(block, expression, known).unsupported,
              std::string("where the driver put ") + member +
                  " in block B, which has no std140 or std430 layout; the trace does not say");
  }
}

TEST(BlockLayout, StandardOnesNeedNoFactsButYieldToThem) {
  expect_exact(read("layout(std140) uniform; uniform B { float z[4]; };", "z[1]", {}), {16, 16, 16, 16});
  const std::string block = "layout(std430) buffer B { float z[4]; float w; };";
  expect_exact(read(block, "z[1], w, 0, 0", {}), {4, 16});
  expect_exact(read(block, "z[1], w, 0, 0", {{true, "B", "w", 64}}), {4, 64});
}

}  // namespace
}  // namespace glfathom::raster
