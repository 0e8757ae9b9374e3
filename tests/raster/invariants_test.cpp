// Properties that hold for any scene: the renderer's paths, threads and instruction sets all agree.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <deque>

#include "tests/raster/scene.h"

namespace glfathom::raster::test {
namespace {

constexpr Extent kOddExtent{150, 100};
const std::vector<CanvasFormat> kFormats{
    {kOddExtent},
    {kOddExtent, DepthFormat::Unorm16, true},
    {kOddExtent, DepthFormat::Unorm32},
    {kOddExtent, DepthFormat::Float32, true},
    {{.width = 90, .height = 70, .samples = 4}, DepthFormat::Unorm24, true}};

// A rumpled sheet of cells x cells quads that reaches beyond the view on every side.
Draw make_sheet(const Canvas& canvas, int cells, uint32_t seed, float rumple = 0.2F) {
  Random random(seed);
  Vertices vertices;
  std::vector<uint32_t> indices;
  const auto side = static_cast<uint32_t>(cells + 1);
  for (uint32_t i = 0; i < side * side; ++i) {
    const uint32_t column = i % side, row = i / side;
    const auto place = [&](uint32_t line) {
      return (line + random.between(-rumple, rumple)) / cells * 2.6F - 1.3F;
    };
    const float w = random.between(1, 2);
    vertices.push_back(
        {place(column) * w, place(row) * w, random.between(-0.9F, 0.9F) * w, w, random.between(0, 1)});
    if (column + 1 < side && row + 1 < side)
      indices.insert(indices.end(), {i, i + 1, i + side, i + 1, i + side + 1, i + side});
  }
  Draw draw = canvas.make_draw(Topology::Triangles, vertices);
  set_indices(draw, indices);
  return draw;
}

// Draws that between them take every path through the renderer.
std::vector<Draw> make_draws(const Canvas& canvas) {
  const auto scattered = [&](Topology topology, const Scatter& pattern) {
    return canvas.make_draw(topology, scatter(pattern, static_cast<uint32_t>(pattern.groups)));
  };
  std::vector<Draw> draws{
      scattered(Topology::Triangles, {.groups = 40, .spread = 1, .radius = 1, .depth_radius = 0.8F}),
      make_sheet(canvas, 60, 1, 1),
      make_sheet(canvas, 12, 2, 1),
      scattered(Topology::Triangles, {.groups = 900, .radius = 0.03F, .depth_radius = 0.02F}),
      scattered(Topology::Lines, {.groups = 100, .group_size = 2}),
      scattered(Topology::Points, {.groups = 101, .group_size = 1})};
  draws.back().state.point = {.size_from_vertex = true, .smooth = true};
  // Small sheets, each at its own depth, hide one another as objects do.
  for (uint32_t seed = 0; seed < 12; ++seed) {
    Draw& draw = draws.emplace_back(make_sheet(canvas, 4, seed));
    Random random(seed);
    const double depth = random.between(0, 0.9F);
    draw.state.viewport = {random.between(-9, 60), random.between(-9, 40), 60, 40, depth, depth + 0.05};
    draw.state.polygon = {.offset_fill = seed % 3 == 0, .offset_factor = -30, .offset_units = 4};
  }
  draws.emplace_back(draws[1]).state.scissor = Rect{13, 21, 61, 30};
  draws.emplace_back(draws[3]).state.polygon = {.cull_back = true, .offset_fill = true, .offset_factor = -1};
  draws.emplace_back(draws[2]).state.depth.write = false;
  draws.emplace_back(draws[0]).state.stencil = {
      true,
      {CompareFunc::Greater, 2, 0xff, 0xff, StencilOp::Decrement, StencilOp::Increment, StencilOp::Keep},
      {CompareFunc::NotEqual, 1, 0x3, 0xff, StencilOp::Zero, StencilOp::Keep, StencilOp::IncrementWrap}};
  draws.emplace_back(make_sheet(canvas, 9, 3, 1)).shading =
      fragment_shading([](const FragmentBatch& batch, size_t i) {
        if (batch.varyings[0][i] < 0.5F) batch.fate[i] = FragmentFate::Discarded;
      });
  return draws;
}

struct Result {
  std::vector<uint32_t> depths;
  std::vector<uint8_t> stencils;
  bool operator==(const Result&) const = default;
};

Result result_of(Canvas& canvas) { return {canvas.depths(), canvas.stencils()}; }

TEST(Invariants, TrianglesThatShareEdgesCoverEachSampleOnce) {
  for (const CanvasFormat& format : kFormats) {
    for (const int cells : {3, 17, 120}) {
      Canvas canvas(format);
      Draw draw = make_sheet(canvas, cells, cells);
      draw.state.depth.func = CompareFunc::Always;
      const uint64_t samples = canvas.depths().size();
      EXPECT_EQ(canvas.run(draw).samples.passed, samples);
      draw.state.stencil.test = true;
      draw.state.stencil.front.on_pass = draw.state.stencil.back.on_pass = StencilOp::Increment;
      canvas.run(draw);
      EXPECT_EQ(std::ranges::count(canvas.stencils(), 1), samples) << cells << " cells";
    }
  }
}

TEST(Invariants, TheSameGeometryGivesTheSameDepthOnEveryPath) {
  for (const CanvasFormat& format : kFormats) {
    for (const int cells : {3, 17, 120}) {
      Canvas canvas(format);
      Draw draw = make_sheet(canvas, cells, cells);
      draw.state.polygon = {.offset_fill = true, .offset_factor = -0.1F, .offset_units = 3};
      canvas.queue(draw);
      const SampleCounts all_equal{canvas.depths().size(), 0};
      draw.state.depth.func = CompareFunc::Equal;
      EXPECT_EQ(canvas.run(draw).samples, all_equal);
      draw.state.stencil = {true, {.on_pass = StencilOp::Replace}};
      EXPECT_EQ(canvas.run(draw).samples, all_equal);
      const auto shading =
          fragment_shading([](const FragmentBatch& batch, size_t i) { batch.depth[i] = batch.coord[2][i]; });
      shading->description.writes_depth = shading->description.runs_per_sample = true;
      draw.shading = shading;
      EXPECT_EQ(canvas.run(draw).samples, all_equal);
    }
  }
}

TEST(Invariants, ComplementaryFunctionsPartitionTheSamples) {
  Canvas canvas({kOddExtent});
  const std::vector<Draw> draws = make_draws(canvas);
  for (const Draw& draw : draws) canvas.queue(draw);
  for (Draw draw : draws) {
    draw.state.depth.write = draw.state.stencil.test = false;
    for (int func = 0; func < kCompareFuncCount / 2; ++func) {
      draw.state.depth.func = static_cast<CompareFunc>(func);
      const SampleCounts counts = canvas.run(draw).samples;
      draw.state.depth.func = static_cast<CompareFunc>(kCompareFuncCount - 1 - func);
      EXPECT_EQ(canvas.run(draw).samples, (SampleCounts{counts.failed, counts.passed}));
      EXPECT_GT(counts.passed + counts.failed, 0U);
    }
  }
}

// Replays the fragments over the depths from before the draw, checking that each follows from the last.
SampleCounts follow(const std::vector<Fragment>& fragments, const Extent& extent,
                    std::vector<uint32_t>& depths) {
  SampleCounts counts;
  size_t breaks = 0;
  for (const Fragment& fragment : fragments) {
    uint32_t& depth = depths[(fragment.sample * extent.height + fragment.y) * extent.width + fragment.x];
    breaks += fragment.stored != depth ||
              fragment.stored_after != (fragment.wrote_depth ? fragment.incoming : depth);
    depth = fragment.stored_after;
    counts.passed += fragment.outcome == Outcome::Passed;
    counts.failed += fragment.outcome == Outcome::DepthFailed;
  }
  EXPECT_EQ(breaks, 0U);
  return counts;
}

TEST(Invariants, CountingAndObservingChangeNothing) {
  for (const CanvasFormat& format : kFormats) {
    Canvas plain(format), counted(format), observed(format), glimpsed(format);
    for (Canvas* canvas : {&plain, &counted, &observed, &glimpsed}) canvas->clear({0.6});
    std::vector<uint32_t> history = observed.depths();
    std::deque<DrawStatistics> statistics;
    std::vector<SampleCounts> seen;
    for (const CompareFunc func :
         {CompareFunc::Less, CompareFunc::GreaterEqual, CompareFunc::NotEqual, CompareFunc::LessEqual}) {
      for (Draw draw : make_draws(plain)) {
        draw.state.depth.func = func;
        plain.queue(draw);
        counted.queue(draw, &statistics.emplace_back());
        glimpsed.observe(draw, true, Rect{70, 30, 1, 1});
        seen.push_back(follow(observed.observe(draw, true), format.extent, history));
      }
      const Result expected = result_of(observed);
      EXPECT_TRUE(history == expected.depths);
      EXPECT_TRUE(result_of(plain) == expected);
      EXPECT_TRUE(result_of(counted) == expected);
      EXPECT_TRUE(result_of(glimpsed) == expected);
    }
    for (size_t i = 0; i < seen.size(); ++i) EXPECT_EQ(statistics[i].samples, seen[i]) << "draw " << i;
  }
}

// Runs the draw eight times from the same buffers.
FunctionComparison compare_by_drawing(Canvas& canvas, Draw draw) {
  const DepthBuffer depth = canvas.depth;
  const StencilBuffer stencil = canvas.stencil;
  const int width = canvas.target.extent.width;
  const int height = canvas.target.extent.height;
  FunctionComparison result{.width = width, .height = height, .outcomes{width, height, 1, 0}};
  for (int func = 0; func < kCompareFuncCount; ++func) {
    draw.state.depth.func = static_cast<CompareFunc>(func);
    const auto mark = [&](std::span<const Fragment> fragments) {
      for (const Fragment& fragment : fragments) {
        if (fragment.outcome < Outcome::DepthFailed) continue;
        const int bit = 1 << (fragment.outcome == Outcome::Passed ? func : kCompareFuncCount + func);
        result.outcomes.set(0, fragment.x, fragment.y, result.outcomes.get(0, fragment.x, fragment.y) | bit);
      }
    };
    result.counts[func] = canvas.renderer.observe(canvas.target, draw, {.on_fragments = mark}).samples;
    canvas.depth = depth;
    canvas.stencil = stencil;
  }
  return result;
}

void expect_comparison_equals_eight_draws(Canvas& canvas, const Draw& draw) {
  const Result before = result_of(canvas);
  const FunctionComparison found = canvas.renderer.compare_functions(canvas.target, draw);
  EXPECT_TRUE(result_of(canvas) == before);
  const FunctionComparison expected = compare_by_drawing(canvas, draw);
  EXPECT_EQ(found.counts, expected.counts);
  int differing = 0;
  for (int y = 0; y < expected.height; ++y) {
    for (int x = 0; x < expected.width; ++x)
      differing += found.passed(x, y) != expected.passed(x, y) || found.failed(x, y) != expected.failed(x, y);
  }
  EXPECT_EQ(differing, 0);
}

TEST(Invariants, ComparingFunctionsEqualsEightDraws) {
  for (const CanvasFormat& format : {kFormats[1], kFormats[2], kFormats[4]}) {
    Canvas canvas(format, 2);
    for (const Draw& draw : make_draws(canvas)) {
      canvas.queue(draw);
      expect_comparison_equals_eight_draws(canvas, draw);
    }
  }
}

TEST(Invariants, ComparingFunctionsCarriesOnFromBatchToBatch) {
  Canvas canvas({}, 2);
  const auto shading = std::make_shared<TestShading>();
  shading->depth_per_instance = 0.001F;
  Draw draw = make_sheet(canvas, 50, 1);
  draw.shading = shading;
  draw.runs[0].instances = 30;
  canvas.clear({0.5});
  expect_comparison_equals_eight_draws(canvas, draw);
}

struct Rendering {
  std::vector<Result> results;
  std::vector<SampleCounts> counts;
  bool operator==(const Rendering&) const = default;
};

Rendering render_everything(int threads) {
  Rendering rendering;
  for (const CanvasFormat& format : kFormats) {
    Canvas canvas(format, threads);
    const std::vector<Draw> draws = make_draws(canvas);
    DrawStatistics statistics;
    for (const Draw& draw : draws) canvas.queue(draw, &statistics);
    canvas.renderer.clear(canvas.target, {.depth = 0.7, .scissor = Rect{20, 10, 100, 70}});
    // Enough for the queue to run in the background.
    for (int i = 0; i < (&format == kFormats.data() ? 25 : 1); ++i) {
      for (const Draw& draw : draws) canvas.queue(draw);
    }
    rendering.results.push_back(result_of(canvas));
    rendering.counts.push_back(statistics.samples);
    for (const int i : {0, 1}) {
      const auto counts = canvas.renderer.compare_functions(canvas.target, draws[i]).counts;
      rendering.counts.insert(rendering.counts.end(), counts.begin(), counts.end());
    }
  }
  return rendering;
}

TEST(Invariants, ResultsAreIdenticalForAnyThreadCount) {
  const Rendering alone = render_everything(1);
  EXPECT_TRUE(render_everything(2) == alone);
  EXPECT_TRUE(render_everything(8) == alone);
}

TEST(Invariants, ResultsAreIdenticalForEveryInstructionSet) {
  const Rendering best = render_everything(1);
  int tried = 0;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_TRUE(render_everything(1) == best) << hwy::TargetName(target);
    hwy::SetSupportedTargetsForTest(0);
    ++tried;
  }
  EXPECT_GE(tried, 2);
}

}  // namespace
}  // namespace glfathom::raster::test
