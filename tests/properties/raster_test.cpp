// Rasterization on a grid of half pixels and a few depths, where edges and depths tie all the time.
// tests/raster/invariants_test.cpp has the same rules on large scenes, where they seldom do.
#include <algorithm>

#include "tests/properties/property.h"
#include "tests/raster/scene.h"

namespace glfathom::raster::test {
namespace {

using testing::pick;

constexpr int kCanvasSide = 128;  // a power of two, so that positions on the grid are exact

CanvasFormat any_format() {
  return {{kCanvasSide, kCanvasSide, 1, pick(0, 4) == 3 ? 4 : 1},
          static_cast<DepthFormat>(pick(0, 4)),
          pick(0, 2) == 1};
}

float on_grid(int low, int high) { return static_cast<float>(pick(2 * low, 2 * high + 1)) / 2; }

// Each sample that passes adds one to its stencil value.
void count_passes(Draw& draw, CompareFunc func) {
  draw.state.depth.func = func;
  draw.state.depth.write = false;
  draw.state.stencil.test = true;
  draw.state.stencil.front.on_pass = draw.state.stencil.back.on_pass = StencilOp::Increment;
}

RC_GTEST_PROP(Property, TrianglesThatShareEdgesCoverEachSampleOnce, ()) {
  Canvas canvas(any_format());
  // A fan from a point in the canvas to points around a square that holds the canvas.
  const int low = -pick(0, 9), high = kCanvasSide + pick(0, 9);
  Vertices rim;
  for (int side = 0; side < 4; ++side) {
    std::vector<float> places(pick(1, 6), low);
    std::generate(places.begin() + 1, places.end(), [&] { return on_grid(low, high); });
    std::ranges::sort(places);
    for (const float place : places) {
      const float back = low + high - place;
      const float x[] = {place, 1.0F * high, back, 1.0F * low};
      rim.push_back(canvas.at(x[side], x[(side + 3) % 4]));
    }
  }
  const TestVertex centre = canvas.at(on_grid(0, kCanvasSide), on_grid(0, kCanvasSide));
  Vertices triangles;
  for (size_t i = 0; i < rim.size(); ++i) {
    Vertices corners{centre, rim[i], rim[(i + 1) % rim.size()]};
    std::swap(corners[0], corners[pick(0, 3)]);
    triangles.insert(triangles.end(), corners.begin(), corners.end());
  }
  Draw draw = canvas.make_draw(Topology::Triangles, triangles);
  count_passes(draw, CompareFunc::Always);
  canvas.run(draw);
  const std::vector<uint8_t> counts = canvas.stencils();
  RC_ASSERT(static_cast<size_t>(std::ranges::count(counts, 1)) == counts.size());
}

Draw any_draw(const Canvas& canvas) {
  constexpr Topology kTopologies[] = {Topology::Triangles, Topology::Lines, Topology::Points};
  Vertices vertices(3 * static_cast<size_t>(pick(1, 5)));
  const bool is_flat = pick(0, 2) == 0;
  float depth = on_grid(0, 1);
  for (TestVertex& vertex : vertices) {
    if (!is_flat) depth = on_grid(0, 1);
    vertex = canvas.at(on_grid(-9, kCanvasSide + 9), on_grid(-9, kCanvasSide + 9), depth);
  }
  return canvas.make_draw(kTopologies[std::max(pick(-2, 3), 0)], vertices);
}

RC_GTEST_PROP(Property, ComplementaryFunctionsPartitionTheFragments, ()) {
  Canvas canvas(any_format());
  const Draw earlier = any_draw(canvas);
  canvas.run(earlier);
  Draw draw = pick(0, 3) == 0 ? earlier : any_draw(canvas);
  count_passes(draw, CompareFunc::Always);
  canvas.run(draw);
  const std::vector<uint8_t> all_fragments = canvas.stencils();

  canvas.clear({.stencil = 0});
  const int func = pick(1, kCompareFuncCount / 2);
  for (const int half : {func, kCompareFuncCount - 1 - func}) {
    count_passes(draw, static_cast<CompareFunc>(half));
    canvas.run(draw);
  }
  const bool each_passed_once = canvas.stencils() == all_fragments;
  RC_ASSERT(each_passed_once);
}

}  // namespace
}  // namespace glfathom::raster::test
