// Holds the rasterizer against the installed driver, on seeded random scenes.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/raster/driver.h"

namespace glfathom::raster::test {
namespace {

constexpr Extent kExtent{256, 128};
constexpr float kHalfPixel = 1.0F / 128;  // and a whole one in x
constexpr CanvasFormat kTexture{kExtent}, kWindow{.extent = kExtent, .is_window = true};
constexpr Extent kMultisampled{.width = 256, .height = 128, .samples = 4};

constexpr Scatter kPlain{};
constexpr Scatter kTiny{.groups = 6000, .spread = 0.95F, .radius = 0.02F, .depth_radius = 0.01F};
constexpr Scatter kSteep{
    .groups = 3000, .spread = 0.95F, .radius = 0.03F, .depth_spread = 0, .depth_radius = 0.99F};
constexpr Scatter kClipped{.groups = 30, .spread = 1, .radius = 1, .depth_spread = 1, .depth_radius = 1};
constexpr Scatter kBehindEye{.groups = 12, .spread = 1, .radius = 1, .depth_radius = 1, .lowest_w = -1};
constexpr Scatter kOnGrid{.groups = 300, .spread = 0.9F, .radius = 0.1F, .grid = kHalfPixel};
constexpr Scatter kConvex{.groups = 30, .group_size = 4, .is_convex = true};
constexpr Scatter kLines{.groups = 300, .group_size = 2};
constexpr Scatter kShortLines{.groups = 3000, .group_size = 2, .spread = 0.9F, .radius = 0.02F};
constexpr Scatter kPoints{
    .groups = 1000, .group_size = 1, .spread = 1, .radius = 0.05F, .depth_radius = 0.5F};

using Tweak = std::function<void(RasterState&)>;

struct Scene {
  Topology topology = Topology::Triangles;
  Scatter pattern;
  Tweak tweak;
  double clear_depth = 1;
};

Scatter with_groups(Scatter pattern, int groups, int size) {
  pattern.groups = groups;
  pattern.group_size = size;
  return pattern;
}

// One target, on the driver and in software.
class Pair {
 public:
  explicit Pair(const CanvasFormat& format, const std::string& fragment_body = "",
                const std::string& interpolation = "smooth")
      : ours(format), driver(format, fragment_body, interpolation), is_flat_(interpolation == "flat") {}

  Draw make_draw(const Scene& scene) {
    Draw draw = ours.make_draw(scene.topology, scatter(scene.pattern, ++seed_));
    if (scene.pattern.group_size > 4) split_runs(draw, scene.pattern.group_size);
    if (scene.tweak) scene.tweak(draw.state);
    if (shading) draw.shading = shading;
    draw.is_smooth_and_direct = !is_flat_;
    draw.state.habits = driver.habits();
    return draw;
  }

  void expect_agreement(const std::string& name, const Scene& scene) {
    expect_agreement(name, make_draw(scene), scene.clear_depth);
  }

  // At least 99.9% of the drawn samples lie within 2^-16, and the counts are as close.
  void expect_agreement(const std::string& name, const Draw& draw, double clear_depth = 1) {
    SCOPED_TRACE(name + (ours.target.is_window ? " in a window" : " in a texture"));
    ours.clear({clear_depth, 0});
    driver.clear(clear_depth);
    const auto passed = static_cast<double>(ours.run(draw).samples.passed);
    const auto expected_passed = static_cast<double>(driver.run(draw));
    EXPECT_NEAR(passed, expected_passed, expected_passed / 1000);

    const DepthFormat format = ours.depth.format();
    const double tolerance = format == DepthFormat::Unorm16 ? 1.001 / 0xffff : 0x1p-16;
    const std::vector<double> expected = driver.depths();
    const std::vector<uint32_t> stored = ours.depths();
    size_t drawn = 0, different = 0, unequal = 0;
    for (size_t i = 0; i < expected.size(); ++i) {
      const double depth = decode_depth(format, stored[i]);
      if (std::abs(depth - clear_depth) < 1e-6 && std::abs(expected[i] - clear_depth) < 1e-6) continue;
      ++drawn;
      different += std::abs(depth - expected[i]) > tolerance ? 1 : 0;
      unequal += encode_depth(format, expected[i]) != stored[i] ? 1 : 0;
    }
    EXPECT_GT(drawn, 200U);
    EXPECT_LE(different, drawn / 1000) << "of " << drawn << " drawn samples, " << unequal << " not bit-equal";
  }

  Canvas ours;
  DriverCanvas driver;
  std::shared_ptr<const Shading> shading;

 private:
  bool is_flat_;
  uint32_t seed_ = 0;
};

using Scenes = std::vector<std::pair<std::string, Scene>>;

void expect_agreement(const Scenes& scenes, const std::vector<CanvasFormat>& formats = {kTexture, kWindow}) {
  for (const CanvasFormat& format : formats) {
    Pair pair(format);
    for (const auto& [name, scene] : scenes) pair.expect_agreement(name, scene);
  }
}

Tweak both(const Tweak& first, const Tweak& second) {
  return [=](RasterState& state) {
    first(state);
    second(state);
  };
}

Tweak line_width(float width) {
  return [=](RasterState& state) { state.line.width = width; };
}

Tweak point_size(float size) {
  return [=](RasterState& state) { state.point.size = size; };
}

Tweak modes(PolygonMode front, PolygonMode back) {
  return [=](RasterState& state) {
    state.polygon.front_mode = front;
    state.polygon.back_mode = back;
  };
}

Tweak offset(float factor, float units, float clamp = 0) {
  return [=](RasterState& state) {
    state.polygon.offset_fill = state.polygon.offset_line = state.polygon.offset_point = true;
    state.polygon.offset_factor = factor;
    state.polygon.offset_units = units;
    state.polygon.offset_clamp = clamp;
  };
}

void provoking_first(RasterState& state) { state.provoking_vertex_first = true; }
void upper_left(RasterState& state) { state.clip.origin_upper_left = true; }
void cull_back(RasterState& state) { state.polygon.cull_back = true; }
void user_plane(RasterState& state) { state.clip.enabled_distances = 1; }
void depth_clamp(RasterState& state) { state.clip.depth_clamp = true; }
void small_viewport(RasterState& state) { state.viewport = {20, 10, 171, 93, 0.2, 0.9}; }
void smooth_lines(RasterState& state) { state.line.smooth = true; }
void smooth_points(RasterState& state) { state.point.smooth = true; }
void sprites(RasterState& state) { state.point.sprite = true; }
void vertex_sizes(RasterState& state) { state.point.size_from_vertex = true; }
void wireframe(RasterState& state) { modes(PolygonMode::Line, PolygonMode::Line)(state); }

void dashed(RasterState& state) {
  state.line.stipple = true;
  state.line.stipple_pattern = 0x3c65;
  state.line.stipple_factor = 2;
}

TEST(Agreement, TrianglesMatchTheDriver) {
  expect_agreement({{"plain", {.pattern = kPlain}},
                    {"tiny", {.pattern = kTiny}},
                    {"steep", {.pattern = kSteep}},
                    {"on pixel centres", {.pattern = kOnGrid}},
                    {"upper left origin", {.pattern = kOnGrid, .tweak = both(upper_left, cull_back)}},
                    {"first vertex provokes", {.pattern = kSteep, .tweak = provoking_first}},
                    {"culled", {.pattern = kPlain, .tweak = cull_back}},
                    {"smooth", {.tweak = [](RasterState& state) { state.polygon.smooth = true; }}},
                    {"scissored", {.tweak = [](RasterState& state) {
                       state.scissor = Rect{33, 17, 150, 70};
                     }}}});
}

TEST(Agreement, SteepPrimitivesMatchFarFromTheOrigin) {
  Scatter pattern = kSteep;
  pattern.radius = 0.005F;
  expect_agreement({{"triangles", {.pattern = pattern}},
                    {"lines", {Topology::Lines, pattern}},
                    {"smooth lines", {Topology::Lines, pattern, smooth_lines}}},
                   {{.extent = {1920, 1080}, .is_window = true}});
}

TEST(Agreement, EveryDepthFormatMatchesTheDriver) {
  const Tweak reversed = [](RasterState& state) {
    state.clip.depth_zero_to_one = true;
    state.depth.func = CompareFunc::Greater;
  };
  expect_agreement(
      {{"plain", {.pattern = kPlain}},
       {"offset", {.tweak = offset(1.5F, 900)}},
       {"offset outlines", {.tweak = both(wireframe, offset(1.5F, 900))}},
       {"reversed", {.pattern = kClipped, .tweak = reversed, .clear_depth = 0}}},
      {{kExtent, DepthFormat::Unorm16}, {kExtent, DepthFormat::Unorm32}, {kExtent, DepthFormat::Float32}});
}

TEST(Agreement, ClippedTrianglesMatchTheDriver) {
  Scatter steep = kSteep;
  steep.spread = 1.05F;
  steep.depth_radius = 2;
  const Tweak huge_viewport = [](RasterState& state) { state.viewport = {-3000, -2500, 8000, 6000}; };
  expect_agreement({{"view volume", {.pattern = kClipped}},
                    {"steep", {.pattern = steep}},
                    {"steep, first vertex provokes", {.pattern = steep, .tweak = provoking_first}},
                    {"behind the eye", {.pattern = kBehindEye}},
                    {"small viewport", {.pattern = kClipped, .tweak = small_viewport}},
                    {"huge viewport", {.pattern = kClipped, .tweak = huge_viewport}},
                    {"user plane", {.pattern = kClipped, .tweak = user_plane}},
                    {"depth clamp", {.pattern = kClipped, .tweak = both(depth_clamp, small_viewport)}},
                    {"depth clamp behind the eye", {.pattern = kBehindEye, .tweak = depth_clamp}}});
}

TEST(Agreement, EveryTopologyMatchesTheDriver) {
  Scenes scenes;
  for (int i = 0; i <= static_cast<int>(Topology::TriangleStripAdjacency); ++i) {
    const auto topology = static_cast<Topology>(i);
    const Scatter pattern = with_groups(kConvex, 30, 13);
    scenes.push_back({"topology " + std::to_string(i), {topology, pattern}});
    scenes.push_back(
        {"topology " + std::to_string(i) + ", first provokes", {topology, pattern, provoking_first}});
  }
  expect_agreement(scenes, {kWindow});
}

TEST(Agreement, BentQuadsAreCutAsTheDriverCutsThem) {
  Scatter spilling = kConvex;
  spilling.spread = 1;
  expect_agreement(
      {{"all in view", {Topology::Quads, kConvex}},
       {"some clipped", {Topology::Quads, spilling}},
       {"offset", {Topology::Quads, kConvex, offset(1, 1)}},
       {"beside smooth lines", {Topology::Quads, kConvex, smooth_lines}},
       {"offset beside smooth lines", {Topology::Quads, kConvex, both(smooth_lines, offset(1, 1))}}});

  Vertices vertices = scatter({.groups = 3000, .group_size = 4, .radius = 0.04F, .is_convex = true}, 1);
  vertices[5000].z = -9;
  Pair pair(kWindow);
  Draw draw = pair.ours.make_draw(Topology::Quads, vertices);
  draw.is_smooth_and_direct = true;
  pair.expect_agreement("one clipped among thousands", draw);
}

TEST(Agreement, PolygonOffsetMatchesTheDriver) {
  expect_agreement(
      {{"factor", {.tweak = offset(2, 0)}},
       {"units", {.tweak = offset(0, -3000)}},
       {"clamped", {.tweak = offset(4, 10, 0.01F)}},
       {"clamped below", {.tweak = offset(-4, 10, -0.01F)}},
       {"steep", {.pattern = kSteep, .tweak = offset(1, 1)}},
       {"clipped", {.pattern = kClipped, .tweak = offset(-3, 500)}},
       {"with depth clamp", {.pattern = kClipped, .tweak = both(depth_clamp, offset(3, 500))}},
       {"beside smooth lines", {.pattern = kClipped, .tweak = both(smooth_lines, offset(-3, 500))}}});
}

TEST(Agreement, PolygonModesMatchTheDriver) {
  const Tweak dots = both(modes(PolygonMode::Point, PolygonMode::Point), point_size(3));
  expect_agreement(
      {{"triangles", {.tweak = wireframe}},
       {"quads", {Topology::Quads, kConvex, wireframe}},
       {"quad strips", {Topology::QuadStrip, with_groups(kPlain, 10, 8), wireframe}},
       {"polygons", {Topology::Polygon, with_groups(kConvex, 30, 7), wireframe}},
       {"dashed polygons", {Topology::Polygon, with_groups(kConvex, 30, 7), both(wireframe, dashed)}},
       {"dashed quads", {Topology::Quads, kConvex, both(wireframe, dashed)}},
       {"clipped", {.pattern = kClipped, .tweak = wireframe}},
       {"user plane", {.tweak = both(wireframe, user_plane)}},
       {"mixed", {.tweak = modes(PolygonMode::Line, PolygonMode::Fill)}},
       {"culled and offset", {.tweak = both(both(wireframe, cull_back), offset(2, 800))}},
       {"points", {Topology::Quads, kConvex, both(dots, offset(2, 800))}},
       {"clipped points", {.pattern = kClipped, .tweak = dots}}});
}

TEST(Agreement, EdgeFlagsMatchTheDriver) {
  Pair pair(kWindow);
  for (const Topology topology : {Topology::Triangles, Topology::Quads, Topology::Polygon}) {
    Vertices vertices = scatter(with_groups(kConvex, 20, 12), 1);
    for (TestVertex& vertex : vertices) vertex.edge_flag = vertex.value > 0.4F ? 1 : 0;
    Draw draw = pair.ours.make_draw(topology, vertices);
    split_runs(draw, 12);
    wireframe(draw.state);
    pair.expect_agreement("topology " + std::to_string(static_cast<int>(topology)), draw);
  }
}

TEST(Agreement, LinesMatchTheDriver) {
  const Scatter on_grid = with_groups(kOnGrid, 1000, 2), clipped = with_groups(kClipped, 200, 2);
  expect_agreement(
      {{"long", {Topology::Lines, kLines}},
       {"short", {Topology::Lines, kShortLines}},
       {"on pixel centres and borders", {Topology::Lines, on_grid}},
       {"upper left origin", {Topology::Lines, on_grid, upper_left}},
       {"width 2", {Topology::Lines, on_grid, line_width(2)}},
       {"width 2.5", {Topology::Lines, kLines, line_width(2.5F)}},
       {"width 7.3", {Topology::Lines, kShortLines, line_width(7.3F)}},
       {"clipped", {Topology::Lines, clipped, both(line_width(5), small_viewport)}},
       {"behind the eye", {Topology::Lines, with_groups(kBehindEye, 200, 2)}},
       {"user plane", {Topology::Lines, kLines, user_plane}},
       {"dashed", {Topology::Lines, kLines, dashed}},
       {"dashed loops", {Topology::LineLoop, with_groups(kPlain, 30, 9), both(dashed, line_width(3))}},
       {"dashed and clipped", {Topology::Lines, clipped, dashed}}});
}

TEST(Agreement, SmoothLinesMatchTheDriver) {
  expect_agreement({{"long", {Topology::Lines, kLines, smooth_lines}},
                    {"short", {Topology::Lines, kShortLines, smooth_lines}},
                    {"thin", {Topology::Lines, kLines, both(smooth_lines, line_width(0.5F))}},
                    {"wide", {Topology::Lines, kLines, both(smooth_lines, line_width(3.4F))}},
                    {"dashed", {Topology::Lines, kLines, both(smooth_lines, dashed)}},
                    {"culling on", {Topology::Lines, kLines, both(smooth_lines, cull_back)}},
                    {"outlines", {.tweak = both(smooth_lines, wireframe)}}});
}

TEST(Agreement, PointsMatchTheDriver) {
  const Scatter on_grid = with_groups(kOnGrid, 1000, 1);
  Scenes scenes{{"sizes from vertices", {Topology::Points, kPoints, vertex_sizes}},
                {"sprites from vertices", {Topology::Points, kPoints, both(vertex_sizes, sprites)}},
                {"smooth from vertices", {Topology::Points, kPoints, both(vertex_sizes, smooth_points)}},
                {"small viewport", {Topology::Points, kPoints, both(point_size(9), small_viewport)}},
                {"user plane", {Topology::Points, kPoints, user_plane}},
                {"upper left origin", {Topology::Points, on_grid, upper_left}}};
  for (const float size : {0.6F, 1.0F, 2.0F, 2.5F, 5.3F}) {
    const std::string name = "size " + std::to_string(size);
    scenes.push_back({name, {Topology::Points, kPoints, point_size(size)}});
    scenes.push_back({name + " on the grid", {Topology::Points, on_grid, point_size(size)}});
    scenes.push_back({name + " sprites", {Topology::Points, on_grid, both(point_size(size), sprites)}});
    scenes.push_back({name + " smooth", {Topology::Points, kPoints, both(point_size(size), smooth_points)}});
  }
  expect_agreement(scenes);
}

TEST(Agreement, MultisamplingMatchesTheDriver) {
  const Tweak coverage = [](RasterState& state) {
    state.multisample = {.coverage = true, .coverage_value = 0.8F, .sample_mask = 0b1101};
  };
  expect_agreement({{"triangles", {.pattern = kClipped}},
                    {"tiny", {.pattern = kTiny}},
                    {"on the grid", {.pattern = {.groups = 300, .radius = 0.1F, .grid = kHalfPixel / 4}}},
                    {"coverage and mask", {.tweak = coverage}},
                    {"lines", {Topology::Lines, kLines}},
                    {"wide lines", {Topology::Lines, kLines, both(line_width(2.6F), smooth_lines)}},
                    {"points", {Topology::Points, kPoints, vertex_sizes}},
                    {"smooth points", {Topology::Points, kPoints, both(vertex_sizes, smooth_points)}},
                    {"sprites", {Topology::Points, kPoints, both(vertex_sizes, sprites)}}},
                   {{kMultisampled}, {.extent = kMultisampled, .is_window = true}});
}

TEST(Agreement, PolygonStippleMatchesTheDriver) {
  std::array<uint32_t, 32> pattern{};
  for (uint32_t row = 0; row < pattern.size(); ++row) pattern[row] = (row + 1) * 0x9e3779b9;
  const auto shared = std::make_shared<const std::array<uint32_t, 32>>(pattern);
  const Tweak stippled = [&](RasterState& state) { state.polygon.stipple = shared; };
  expect_agreement({{"filled", {.tweak = stippled}}, {"lines", {Topology::Lines, kLines, stippled}}},
                   {{.extent = {200, 107}}, {.extent = {200, 107}, .is_window = true}});
}

TEST(Agreement, EveryStencilOperationMatchesTheDriver) {
  Pair pair(kWindow);
  for (int i = 0; i < 8; ++i) {
    const auto operation = [i](int shift) { return static_cast<StencilOp>((i + shift) % 8); };
    const Tweak stencil = [&](RasterState& state) {
      state.stencil = {
          true,
          {static_cast<CompareFunc>(i), 1, 0x83, 0xf7, operation(0), operation(1), operation(3)},
          {CompareFunc::GreaterEqual, 0xfe, 0xff, 0xff, operation(2), operation(5), operation(6)}};
    };
    pair.expect_agreement("round " + std::to_string(i),
                          {.pattern = with_groups(kPlain, 200, 3), .tweak = stencil});
    EXPECT_TRUE(pair.ours.stencils() == pair.driver.stencils()) << "round " << i;
  }
}

TEST(Agreement, OneComparisonGivesTheCountsOfEightRealDraws) {
  Pair pair(kWindow);
  const Draw earlier = pair.make_draw({});
  Vertices vertices = scatter(kPlain, 1);
  std::ranges::copy(scatter(with_groups(kPlain, 30, 3), 2), vertices.begin());
  Draw draw = pair.ours.make_draw(Topology::Triangles, vertices);
  pair.ours.run(earlier);
  const FunctionComparison comparison = pair.ours.renderer.compare_functions(pair.ours.target, draw);
  EXPECT_GT(comparison.counts[static_cast<int>(CompareFunc::Equal)].passed, 1000U);
  for (int func = 0; func < kCompareFuncCount; ++func) {
    pair.driver.clear(1);
    pair.driver.run(earlier);
    draw.state.depth.func = static_cast<CompareFunc>(func);
    const auto expected = static_cast<double>(pair.driver.run(draw));
    EXPECT_NEAR(comparison.counts[func].passed, expected, expected / 1000) << "function " << func;
  }
}

TEST(Agreement, VaryingsMatchTheDriver) {
  const std::pair<const char*, Interpolation> kinds[] = {{"smooth", Interpolation::Smooth},
                                                         {"noperspective", Interpolation::NoPerspective},
                                                         {"flat", Interpolation::Flat}};
  for (const auto& [name, interpolation] : kinds) {
    SCOPED_TRACE(name);
    const auto shading = fragment_shading(
        [](const FragmentBatch& batch, size_t i) { batch.depth[i] = batch.varyings[0][i]; }, interpolation);
    shading->description.writes_depth = true;
    Pair pair(kWindow, "gl_FragDepth = value;", name);
    pair.shading = shading;
    pair.expect_agreement("triangles", Scene{});
    pair.expect_agreement("cut by a plane", {.tweak = user_plane});
    if (interpolation != Interpolation::NoPerspective)
      pair.expect_agreement("clipped", {.pattern = kClipped});
    pair.expect_agreement("lines", {Topology::Lines, kLines});
    pair.expect_agreement("points", {Topology::Points, kPoints});
    if (interpolation != Interpolation::Flat) continue;
    for (int i = 1; i <= static_cast<int>(Topology::TriangleStripAdjacency); ++i) {
      const Scene scene{static_cast<Topology>(i), with_groups(kConvex, 20, 13)};
      pair.expect_agreement("topology " + std::to_string(i), scene);
      pair.expect_agreement("topology " + std::to_string(i) + ", first provokes",
                            {scene.topology, scene.pattern, provoking_first});
    }
  }
}

TEST(Agreement, DiscardAndPointCoordinatesMatchTheDriver) {
  const auto shading = fragment_shading([](const FragmentBatch& batch, size_t i) {
    const float s = batch.point_coord[0][i], t = batch.point_coord[1][i];
    if (s + 2 * t > 1.4F || batch.coord[1][i] > 100) batch.fate[i] = FragmentFate::Discarded;
  });
  shading->description.reads_point_coord = true;
  const Tweak lower_left = [](RasterState& state) { state.point.sprite_origin_upper_left = false; };
  for (const CanvasFormat& format : {kTexture, kWindow}) {
    Pair pair(format, "if (gl_PointCoord.x + 2 * gl_PointCoord.y > 1.4 || gl_FragCoord.y > 100) discard;");
    pair.shading = shading;
    pair.expect_agreement("upper left", {Topology::Points, kPoints, both(sprites, vertex_sizes)});
    pair.expect_agreement("lower left",
                          {Topology::Points, kPoints, both(both(sprites, vertex_sizes), lower_left)});
  }
}

TEST(Agreement, AlphaToCoverageMatchesTheDriver) {
  const auto shading = fragment_shading(
      [](const FragmentBatch& batch, size_t i) { batch.color[3][i] = batch.varyings[0][i]; });
  shading->description.color_rows = 4;
  Pair pair({kMultisampled}, "gl_FragColor.a = value;");
  pair.shading = shading;
  pair.expect_agreement("triangles",
                        {.tweak = [](RasterState& state) { state.multisample.alpha_to_coverage = true; }});
}

}  // namespace
}  // namespace glfathom::raster::test
