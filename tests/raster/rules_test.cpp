// Single rules of the pipeline, with expected values from the specification and arithmetic.
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <limits>

#include "tests/raster/scene.h"

namespace glfathom::raster::test {
namespace {

constexpr double kStep = 1.0 / 0xffff;
constexpr Extent kFourSamples{.width = 64, .height = 64, .samples = 4};

Draw quad(const Canvas& canvas, float x0, float y0, float x1, float y1, float depth = 0.5F) {
  return canvas.make_draw(Topology::Quads, canvas.rectangle(x0, y0, x1, y1, depth));
}

Draw pixel_draw(PixelRectangle pixels) {
  Draw draw{.pixels = std::make_shared<PixelRectangle>(std::move(pixels))};
  draw.state.depth.test = true;
  return draw;
}

TEST(Buffers, DepthIsClampedAndRoundedToItsFormat) {
  EXPECT_EQ(encode_depth(DepthFormat::Unorm16, 0.25), 16384U);
  EXPECT_EQ(encode_depth(DepthFormat::Unorm24, 2), 0xffffffU);
  EXPECT_EQ(encode_depth(DepthFormat::Unorm32, 1), 0xffffffffU);
  EXPECT_EQ(encode_depth(DepthFormat::Float32, 0.5), 0x3f000000U);
  EXPECT_EQ(encode_depth(DepthFormat::Float32, -0.0), 0U);
  EXPECT_EQ(encode_depth(DepthFormat::Unorm24, std::nan("")), 0U);
  EXPECT_DOUBLE_EQ(decode_depth(DepthFormat::Unorm16, 0x3333), 0.2);
}

TEST(Buffers, CopiesAreIndependent) {
  Canvas canvas;
  canvas.run(quad(canvas, 0, 0, 10, 10, 0.75F));
  DepthBuffer copy = canvas.depth;
  canvas.run(quad(canvas, 0, 0, 10, 10, 0.25F));
  copy.set({20, 20}, 7);
  EXPECT_NEAR(decode_depth(copy.format(), copy.get({5, 5})), 0.75, kStep);
  EXPECT_NEAR(canvas.depth_at(5, 5), 0.25, kStep);
  EXPECT_EQ(canvas.depth_at(20, 20), 1);
  EXPECT_EQ(copy.plane(0, 0)[20 * 64 + 20], 7U);
}

TEST(Buffers, PositionsAndTargetsOutsideTheBufferAreRefused) {
  Canvas canvas;
  EXPECT_THROW(canvas.depth.get({64, 0}), std::out_of_range);
  EXPECT_THROW(canvas.stencil.set({0, 0, 1}, 1), std::out_of_range);
  EXPECT_THROW(StencilBuffer({20000, 1}, 0), std::invalid_argument);
  canvas.target.extent.width = 65;
  EXPECT_THROW(canvas.clear({1}), std::invalid_argument);
}

TEST(Buffers, TheLargestTargetTakesMemoryOnlyWhereItIsDrawn) {
  Canvas canvas({.extent = {kMaxTargetSize, kMaxTargetSize}}, 2);
  EXPECT_LT(canvas.depth.memory_use(), 1000U);
  canvas.clear({0.75});
  const size_t cleared = canvas.depth.memory_use();
  EXPECT_LT(cleared, 2U << 20);
  EXPECT_EQ(canvas.run(quad(canvas, 16300, 16310, 16384, 16384)).samples.passed, 84U * 74);
  EXPECT_EQ(canvas.depth.memory_use(), cleared + 4 * sizeof(uint32_t) * 64 * 64);
  EXPECT_EQ(
      canvas.run(canvas.make_draw(Topology::Lines, {canvas.at(0.5F, 0.5F), canvas.at(16000.5F, 16000.5F)}))
          .samples.passed,
      16000U);
  EXPECT_NEAR(canvas.depth_at(16383, 16383), 0.5, kStep);
  canvas.clear({1});
  EXPECT_EQ(canvas.depth.memory_use(), cleared);
}

TEST(Clears, HeedTheScissorTheStencilMaskAndTheTargetsExtent) {
  Canvas canvas({.extent = {200, 100}});
  canvas.clear({.stencil = 0xf0});
  canvas.clear(
      {.depth = 0.25, .stencil = 0x0f, .stencil_write_mask = 0x3c, .scissor = Rect{-5, 10, 135, 200}});
  EXPECT_EQ(std::ranges::count(canvas.stencils(), 0xcc), 130 * 90);
  EXPECT_EQ(canvas.stencil.get({130, 50}), 0xf0);
  EXPECT_NEAR(canvas.depth_at(129, 10), 0.25, kStep);
  EXPECT_EQ(canvas.depth_at(129, 9), 1);
  canvas.target.extent = {30, 20};
  canvas.clear({0});
  EXPECT_EQ(std::ranges::count(canvas.depths(), 0), 30 * 20);
}

TEST(DepthTest, EachFunctionComparesIncomingWithStoredInEveryFormat) {
  for (const auto format :
       {DepthFormat::Unorm16, DepthFormat::Unorm24, DepthFormat::Unorm32, DepthFormat::Float32}) {
    Canvas canvas({.depth = format});
    for (int func = 0; func < kCompareFuncCount; ++func) {
      for (const auto& [incoming, relation] : {std::pair{0.25F, 1}, {0.5F, 2}, {0.75F, 4}}) {
        canvas.clear({1});
        canvas.run(quad(canvas, 0, 0, 64, 64));
        Draw draw = quad(canvas, 0, 0, 64, 64, incoming);
        draw.state.depth.func = static_cast<CompareFunc>(func);
        const bool should_pass = (func & relation) != 0;
        EXPECT_EQ(canvas.run(draw).samples, (SampleCounts{should_pass ? 4096U : 0, should_pass ? 0 : 4096U}));
        EXPECT_NEAR(canvas.depth_at(9, 9), should_pass ? incoming : 0.5, kStep);
      }
    }
  }
}

TEST(DepthTest, EverythingPassesAndNothingIsWrittenWhenItIsOffOrHasNoBuffer) {
  Canvas canvas, bare({.depth = std::nullopt});
  Draw draw = quad(canvas, 0, 0, 10, 10);
  draw.state.depth.func = CompareFunc::Never;
  EXPECT_EQ(bare.run(draw).samples.passed, 100U);
  EXPECT_EQ(bare.renderer.compare_functions(bare.target, draw).counts[0].passed, 100U);
  draw.state.depth.test = false;
  EXPECT_EQ(canvas.run(draw).samples.passed, 100U);
  draw.state.depth = {.test = true, .write = false};
  EXPECT_EQ(canvas.run(draw).samples.passed, 100U);
  EXPECT_EQ(canvas.depth_at(5, 5), 1);
}

TEST(Coverage, LeftAndBottomEdgesOwnTheirPixels) {
  for (const bool is_window : {false, true}) {
    Canvas canvas({.is_window = is_window});
    EXPECT_EQ(canvas.run(quad(canvas, 2.5F, 4.5F, 5.5F, 6.5F)).samples.passed, 6U);
    EXPECT_LT(canvas.depth_at(2, 4), 1);
    EXPECT_EQ(canvas.depth_at(5, 4), 1);
    EXPECT_EQ(canvas.depth_at(2, 6), 1);
  }
}

TEST(Clipping, AHugeTriangleFillsTheViewportAndNoMore) {
  for (const float reach : {5.0F, 1e4F}) {
    Canvas canvas;
    Draw draw = canvas.make_draw(Topology::Triangles, {{-reach, -reach}, {reach, -reach}, {0, reach}});
    draw.state.viewport = {10, 20, 33, 17};
    EXPECT_EQ(canvas.run(draw).samples.passed, 33U * 17);
    EXPECT_LT(canvas.depth_at(42, 36), 1);
  }
}

TEST(Clipping, NonsenseCoordinatesLeaveTheRestOfTheTargetAlone) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  const float values[] = {0,     -0.0F,  1,    -1,        0.3F,       1e-40F,       1e-20F,
                          3e38F, -3e38F, 1e9F, kInfinity, -kInfinity, std::nanf("")};
  Random random(1);
  const auto pick = [&] { return values[static_cast<int>(random.between(0, std::size(values)))]; };
  Vertices vertices(6000);
  for (TestVertex& vertex : vertices)
    vertex = {pick(), pick(), pick(), pick(), pick(), pick(), pick(), pick()};
  for (int round = 0; round < 12; ++round) {
    Canvas canvas({.depth = DepthFormat::Float32});
    Draw draw = canvas.make_draw(
        std::array{Topology::Points, Topology::Lines, Topology::Triangles}[round % 3], vertices);
    draw.state.viewport = {0, 0, 32, 32};
    draw.state.clip = {.depth_clamp = round % 2 == 0, .enabled_distances = static_cast<uint8_t>(round / 6)};
    draw.state.polygon = {
        .back_mode = PolygonMode::Line, .offset_fill = true, .offset_factor = pick(), .offset_units = pick()};
    draw.state.point = {.size_from_vertex = true, .clip_as_square = true};
    draw.state.line.stipple = round > 6;
    draw.state.depth.func = CompareFunc::Always;
    EXPECT_GT(canvas.run(draw).samples.passed, 0U);
    const std::vector<uint32_t> depths = canvas.depths();
    EXPECT_LE(std::ranges::max(depths), std::bit_cast<uint32_t>(1.0F));
    EXPECT_TRUE(std::all_of(depths.begin() + 34 * 64, depths.end(),
                            [&](uint32_t depth) { return depth == depths.back(); }));
  }
}

TEST(Clipping, ACullDistanceRemovesOnlyPrimitivesThatAreWhollyOutside) {
  Canvas canvas;
  const auto shading = std::make_shared<TestShading>();
  shading->description.layout.cull_distances = {kValueRow};
  Vertices vertices = canvas.rectangle(0, 0, 8, 8);
  for (const auto& [last, expected] : {std::pair{-1.0F, 0U}, {1.0F, 64U}}) {
    for (TestVertex& vertex : vertices) vertex.value = -1;
    vertices[3].value = last;
    Draw draw = canvas.make_draw(Topology::Quads, vertices);
    draw.shading = shading;
    EXPECT_EQ(canvas.run(draw).samples.passed, expected);
  }
}

TEST(Clipping, APointOffScreenShowsOnlyWhenClippedAsASquare) {
  Canvas canvas;
  Draw draw = canvas.make_draw(Topology::Points, {canvas.at(-2, 30)});
  draw.state.point = {.size = 10, .sprite = true};
  EXPECT_EQ(canvas.run(draw).samples.passed, 0U);
  draw.state.point.clip_as_square = true;
  EXPECT_EQ(canvas.run(draw).samples.passed, 30U);
}

TEST(Statistics, SayWhyEachPrimitiveVanished) {
  Canvas canvas;
  Vertices vertices;
  for (const Vertices& part :
       {canvas.rectangle(0, 0, 4, 4), canvas.rectangle(8, 0, 4, 4), canvas.rectangle(0, 0, 4, 4, -1),
        canvas.rectangle(0, 0, 4, 4, 2), canvas.rectangle(-9, 0, 4, 4, 2), canvas.rectangle(70, 0, 80, 4),
        canvas.rectangle(70, 0, 80, 4, -1)}) {
    vertices.insert(vertices.end(), part.begin(), part.end());
  }
  Draw draw = canvas.make_draw(Topology::Quads, vertices);
  draw.state.polygon.cull_back = true;
  const DrawStatistics statistics = canvas.run(draw);
  EXPECT_EQ(statistics.primitives, 7U);
  EXPECT_EQ(statistics.culled, 1U);
  EXPECT_EQ(statistics.clipped_near, 1U);
  EXPECT_EQ(statistics.clipped_far, 2U);
  EXPECT_EQ(statistics.outside_view, 2U);
  EXPECT_EQ(statistics.samples.passed, 16U);
}

TEST(Statistics, AStoppedShaderIsReportedAndDrawsNothing) {
  Canvas canvas;
  const auto shading = std::make_shared<TestShading>();
  shading->runs_out_of_steps = true;
  Draw draw = quad(canvas, 0, 0, 8, 8);
  draw.shading = shading;
  EXPECT_TRUE(canvas.run(draw).shader_stopped);
  EXPECT_TRUE(canvas.renderer.compare_functions(canvas.target, draw).shader_stopped);
  bool was_stopped = false;
  canvas.renderer.draw(canvas.target, std::make_shared<Draw>(draw), was_stopped);
  canvas.renderer.finish();
  EXPECT_TRUE(was_stopped);
  EXPECT_EQ(canvas.depth_at(1, 1), 1);
}

TEST(Assembly, RestartEndsAStripForEveryIndexSize) {
  for (const int size : {1, 2, 4}) {
    Canvas canvas;
    Vertices vertices(100);
    for (const Vertices& part : {canvas.rectangle(0, 0, 4, 4), canvas.rectangle(20, 0, 24, 8)}) {
      vertices.insert(vertices.end(), part.begin(), part.end());
      vertices.resize(vertices.size() + 96);
    }
    Draw draw = canvas.make_draw(Topology::TriangleFan, vertices);
    set_indices(draw, {0, 1, 2, 3, 255, 255, 0, 255, 100, 101, 102, 103}, size);
    draw.restart_index = 255;
    draw.runs[0].base_vertex = 100;
    draw.runs[0].count = 1000;  // more than there are
    const DrawStatistics statistics = canvas.run(draw);
    EXPECT_EQ(statistics.primitives, 4U);
    EXPECT_EQ(statistics.samples, (SampleCounts{48, 0}));
  }
}

TEST(Assembly, PrimitivesAreNumberedThroughRunsAndInstances) {
  Canvas canvas;
  const auto shading = std::make_shared<TestShading>();
  shading->depth_per_instance = -0.25F;
  Draw draw = quad(canvas, 0, 0, 1, 1);
  draw.shading = shading;
  draw.runs = {{.count = 4, .instances = 3}, {.count = 2}, {.count = 4, .instances = 0}, {.count = 4}};
  const std::vector<Fragment> fragments = canvas.observe(draw);
  ASSERT_EQ(fragments.size(), 4U);
  for (uint32_t i = 0; i < 4; ++i) {
    EXPECT_EQ(fragments[i].primitive, i);
    EXPECT_NEAR(decode_depth(DepthFormat::Unorm24, fragments[i].incoming), 0.5 - 0.125 * (i % 3), kStep);
  }
}

TEST(Assembly, ALoopLongerThanABatchIsClosedOnce) {
  Canvas canvas({}, 2);
  Vertices vertices(200'000, canvas.at(10.5F, 0.5F));
  vertices[0] = canvas.at(0.5F, 0.5F);
  const DrawStatistics statistics = canvas.run(canvas.make_draw(Topology::LineLoop, vertices));
  EXPECT_EQ(statistics.primitives, 200'000U);
  EXPECT_EQ(statistics.samples, (SampleCounts{11, 9}));
}

TEST(GeometryStage, GetsAdjacentVerticesInTheSpecifiedOrder) {
  Canvas canvas;
  std::vector<uint32_t> corners;
  const auto shading = std::make_shared<TestShading>();
  shading->description.has_geometry_stage = true;
  shading->geometry = [&](const PrimitiveBatch& batch, EmittedStrips&) {
    corners.assign(batch.corners.begin(), batch.corners.end());
  };
  Draw draw = canvas.make_draw(Topology::TriangleStripAdjacency, Vertices(10));
  draw.shading = shading;
  canvas.run(draw);
  EXPECT_EQ(corners, (std::vector<uint32_t>{0, 1, 2, 6, 4, 3, 4, 0, 2, 5, 6, 8, 4, 2, 6, 9, 8, 7}));
}

TEST(GeometryStage, DrawsItsStripsIntoTheirLayers) {
  Canvas canvas({.extent = {64, 64, 4}});
  canvas.target.extent.layers = 3;
  canvas.target.depth_layer = 1;
  const auto shading = std::make_shared<TestShading>();
  shading->description.has_geometry_stage = true;
  shading->description.geometry_output = GeometryOutput::TriangleStrip;
  shading->description.layout.layer = kValueRow;
  // Each point becomes a square of 4 x 4 pixels, in the layer that its value names.
  shading->geometry = [](const PrimitiveBatch& batch, EmittedStrips& out) {
    out.stride = 4 * kRowPadding;
    out.storage.assign(kTestRows * out.stride, 1);
    for (uint32_t i = 0; i < 4 * batch.corners.size(); ++i) {
      for (int row = 0; row <= kValueRow; ++row) {
        const bool is_moved = row < 2 && (i >> row & 1);
        out.storage[row * out.stride + i] = batch.vertices[row][batch.corners[i / 4]];
        if (is_moved) out.storage[row * out.stride + i] += 0.125F;
      }
      if (i % 4 == 0) out.strips.push_back({i, 4, batch.first_primitive + i / 4});
    }
  };
  Vertices points{canvas.at(8, 8, 0.5F), canvas.at(8, 8, 0.25F), canvas.at(8, 8, 0.75F)};
  points[1].value = std::bit_cast<float>(2U);
  Draw draw = canvas.make_draw(Topology::Points, points);
  draw.shading = shading;
  EXPECT_EQ(canvas.run(draw).samples, (SampleCounts{32, 16}));
  for (const auto& [layer, depth] : {std::pair{0, 1.0}, {1, 0.5}, {2, 1.0}, {3, 0.25}}) {
    EXPECT_NEAR(canvas.depth_at(11, 11, layer), depth, kStep);
  }
  canvas.clear({0});
  EXPECT_EQ(std::ranges::count(canvas.depths(), 0), 3 * 64 * 64);
}

TEST(FragmentStage, GetsWholeQuadsWithUncoveredPixelsExtrapolated) {
  Canvas canvas({.is_window = true});
  Vertices vertices = canvas.rectangle(3, 3, 4, 4);
  vertices[1].value = vertices[2].value = 1;
  Draw draw = canvas.make_draw(Topology::Quads, vertices);
  std::vector<std::array<float, 3>> seen;
  draw.shading = fragment_shading([&](const FragmentBatch& batch, size_t i) {
    seen.push_back({batch.coord[0][i], batch.coord[1][i], batch.varyings[0][i]});
  });
  EXPECT_EQ(canvas.run(draw).samples.passed, 1U);
  EXPECT_EQ(seen, (decltype(seen){
                      {2.5F, 2.5F, -0.5F}, {3.5F, 2.5F, 0.5F}, {2.5F, 3.5F, -0.5F}, {3.5F, 3.5F, 0.5F}}));
}

TEST(FragmentStage, EarlyTestsWriteDepthWhateverTheShaderDoes) {
  Canvas canvas;
  const auto shading =
      fragment_shading([](const FragmentBatch& batch, size_t i) { batch.fate[i] = FragmentFate::Discarded; });
  Draw draw = quad(canvas, 0, 0, 8, 8);
  draw.shading = shading;
  canvas.run(draw);
  EXPECT_EQ(canvas.depth_at(1, 1), 1);
  shading->description.early_fragment_tests = true;
  canvas.run(draw);
  EXPECT_NEAR(canvas.depth_at(1, 1), 0.5, kStep);
}

TEST(FragmentStage, BackFacesTakeTheBackRowAndWrittenDepthIsClamped) {
  Canvas canvas;
  const auto shading =
      fragment_shading([](const FragmentBatch& batch, size_t i) { batch.depth[i] = batch.varyings[0][i]; });
  shading->description.writes_depth = true;
  shading->description.varyings[0].back_row = kSizeRow;
  Vertices vertices = canvas.rectangle(0, 0, 8, 8);
  for (TestVertex& vertex : vertices) vertex = {vertex.x, vertex.y, 0, 1, 0.25F, 1, 1, -3};
  Draw draw = canvas.make_draw(Topology::Quads, vertices);
  draw.shading = shading;
  canvas.run(draw);
  EXPECT_NEAR(canvas.depth_at(1, 1), 0.25, kStep);
  draw.state.polygon.front_is_counter_clockwise = false;
  canvas.run(draw);
  EXPECT_EQ(canvas.depth_at(1, 1), 0);
}

TEST(Multisampling, APerSampleShaderRunsAtEachSampleAndItsMaskApplies) {
  Canvas canvas({kFourSamples});
  const auto shading = fragment_shading([](const FragmentBatch& batch, size_t i) {
    batch.depth[i] = batch.coord[0][i] - std::floor(batch.coord[0][i]);
    batch.sample_mask[i] = 0b1011;
  });
  shading->description.writes_depth = shading->description.writes_sample_mask =
      shading->description.runs_per_sample = true;
  Draw draw = quad(canvas, 0, 0, 8, 8);
  draw.shading = shading;
  EXPECT_EQ(canvas.run(draw).samples.passed, 3U * 64);
  for (const auto& [sample, depth] : {std::pair{0, 0.375}, {1, 0.875}, {2, 1.0}, {3, 0.625}}) {
    EXPECT_NEAR(canvas.depth_at(2, 2, 0, sample), depth, kStep);
  }
}

TEST(Multisampling, HalfAPixelCoversHalfItsSamplesUnlessSwitchedOff) {
  for (const int samples : {2, 4, 8, 16, 32}) {
    Canvas canvas({.extent = {.width = 64, .height = 64, .samples = samples}});
    Draw draw = quad(canvas, 1.5F, 1, 2, 2);
    draw.state.depth.test = false;
    EXPECT_EQ(canvas.run(draw).samples.passed, samples / 2U);
    draw.state.multisample.enabled = false;
    EXPECT_EQ(canvas.run(draw).samples.passed, samples + 0U);
  }
}

TEST(Multisampling, CoverageAndTheMaskReachAll32Samples) {
  Canvas canvas({.extent = {.width = 64, .height = 64, .samples = 32}});
  Draw draw = quad(canvas, 1, 1, 2, 2);
  draw.state.multisample = {.coverage = true, .sample_mask = 0x80000001};
  EXPECT_EQ(canvas.run(draw).samples.passed, 2U);
  EXPECT_NEAR(canvas.depth_at(1, 1, 0, 31), 0.5, kStep);
  EXPECT_EQ(canvas.depth_at(1, 1, 0, 30), 1);
}

TEST(Multisampling, GivenPositionsDecideCoverageAndDepthInWindowsToo) {
  for (const bool is_window : {false, true}) {
    Canvas canvas({.extent = {.width = 64, .height = 64, .samples = 2}, .is_window = is_window});
    // Depth is the height above the pixel's lower edge.
    Draw draw = canvas.make_draw(Topology::Quads, {canvas.at(8, 8, 0), canvas.at(8.5F, 8, 0),
                                                   canvas.at(8.5F, 8.5F, 0.5F), canvas.at(8, 8.5F, 0.5F)});
    draw.state.multisample.positions =
        std::make_shared<const SamplePattern>(SamplePattern{{0.25F, 0.125F}, {0.25F, 0.75F}});
    EXPECT_EQ(canvas.run(draw).samples.passed, 1U);
    EXPECT_NEAR(canvas.depth_at(8, 8, 0, 0), 0.125, kStep);
  }
}

TEST(PolygonOffset, ItsUnitIsTheDriversInAFixedPointBuffer) {
  for (const auto& [scale, steps] : {std::pair{1.0F, 200}, {0.5F, 100}}) {
    Canvas canvas({.depth = DepthFormat::Unorm16});
    Draw draw = quad(canvas, 0, 0, 8, 8, 0.25F);
    draw.state.polygon = {.offset_fill = true, .offset_units = 100, .offset_unit_scale = scale};
    canvas.run(draw);
    EXPECT_EQ(canvas.depth.get({1, 1}), 16384U + steps);
  }
}

TEST(Multisampling, TheScissorCutsAtWholePixels) {
  Canvas canvas({kFourSamples});
  Draw draw = quad(canvas, 0, 0, 64, 64);
  draw.state.scissor = Rect{3, 5, 7, 11};
  EXPECT_EQ(canvas.run(draw).samples.passed, 4U * 7 * 11);
}

TEST(PixelRectangles, AreZoomedMaskedAndDepthTested) {
  Canvas canvas;
  canvas.clear({0.5});
  const Draw draw = pixel_draw({.x = 10,
                                .y = 20,
                                .width = 2,
                                .height = 2,
                                .zoom_x = 3,
                                .zoom_y = -2,
                                .coverage = {1, 1, 0, 1},
                                .depths = {0.1F, 0.9F, 0.2F, 0.3F}});
  EXPECT_EQ(canvas.run(draw).samples, (SampleCounts{12, 6}));
  EXPECT_NEAR(canvas.depth_at(12, 18), 0.1, kStep);
  EXPECT_NEAR(canvas.depth_at(13, 18), 0.5, kStep);
  EXPECT_NEAR(canvas.depth_at(12, 17), 0.5, kStep);
  EXPECT_NEAR(canvas.depth_at(15, 16), 0.3, kStep);
}

TEST(PixelRectangles, StencilValuesAreStoredWithNoTestButTheScissor) {
  Canvas canvas;
  Draw draw = pixel_draw({.width = 2, .height = 1, .depths = {0.25F, 0.25F}, .stencils = {0xff, 0xff}});
  draw.state.depth.func = CompareFunc::Never;
  draw.state.stencil = {true, {.func = CompareFunc::Never, .write_mask = 0x0f}};
  draw.state.scissor = Rect{1, 0, 9, 9};
  canvas.run(draw);
  EXPECT_EQ(canvas.stencil.get({0, 0}), 0);
  EXPECT_EQ(canvas.stencil.get({1, 0}), 0x0f);
  EXPECT_NEAR(canvas.depth_at(1, 0), 0.25, kStep);
}

TEST(Observation, NamesTheStageThatStoppedEachFragment) {
  Canvas canvas;
  canvas.clear({0.5});
  const auto outcome = [&](const Draw& draw) {
    const std::vector<Fragment> fragments = canvas.observe(draw, true, Rect{5, 2, 1, 1});
    EXPECT_EQ(fragments.size(), 1U);
    return fragments.at(0).outcome;
  };
  const auto with = [&](const std::function<void(Draw&)>& change) {
    Draw draw = quad(canvas, 0, 0, 8, 8, 0.75F);
    change(draw);
    return outcome(draw);
  };
  const auto fated = [](FragmentFate fate) {
    return [fate](Draw& draw) {
      draw.shading = fragment_shading([fate](const FragmentBatch& batch, size_t i) { batch.fate[i] = fate; });
    };
  };
  EXPECT_EQ(outcome(quad(canvas, 0, 0, 8, 8, -0.5F)), Outcome::ClippedNear);
  EXPECT_EQ(outcome(quad(canvas, 0, 0, 8, 8, 1.5F)), Outcome::ClippedFar);
  EXPECT_EQ(with([](Draw& draw) { draw.state.polygon.cull_front = true; }), Outcome::Culled);
  EXPECT_EQ(with([](Draw& draw) { draw.state.scissor = Rect{0, 0, 3, 8}; }), Outcome::Scissored);
  EXPECT_EQ(
      with([](Draw& draw) { draw.state.polygon.stipple = std::make_shared<std::array<uint32_t, 32>>(); }),
      Outcome::Stippled);
  EXPECT_EQ(with(fated(FragmentFate::Discarded)), Outcome::Discarded);
  EXPECT_EQ(with(fated(FragmentFate::AlphaFailed)), Outcome::AlphaFailed);
  EXPECT_EQ(with([](Draw& draw) {
              draw.state.stencil = {true, {CompareFunc::Never}};
            }),
            Outcome::StencilFailed);
  EXPECT_EQ(with([](Draw&) {}), Outcome::DepthFailed);
  EXPECT_NEAR(canvas.depth_at(5, 2), 0.5, kStep);
  EXPECT_EQ(outcome(quad(canvas, 0, 0, 8, 8, 0.25F)), Outcome::Passed);
}

TEST(Observation, ClippedPartsCompleteTheDrawnPart) {
  Canvas canvas;
  Vertices ramp = canvas.rectangle(0, 0, 48, 8, -1);
  ramp[1].z = ramp[2].z = 3;
  ramp[2].distance = ramp[3].distance = -1;
  Draw draw = canvas.make_draw(Topology::Quads, ramp);
  draw.state.clip.enabled_distances = 1;
  const std::vector<Fragment> fragments = canvas.observe(draw, true);
  EXPECT_EQ(fragments.size(), 48U * 8);
  for (const Fragment& fragment : fragments) {
    const Outcome between = fragment.y < 4 ? Outcome::Passed : Outcome::ClippedByPlane;
    EXPECT_EQ(fragment.outcome, fragment.x < 16   ? Outcome::ClippedNear
                                : fragment.x < 32 ? between
                                                  : Outcome::ClippedFar);
  }
}

}  // namespace
}  // namespace glfathom::raster::test
