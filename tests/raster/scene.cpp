#include "tests/raster/scene.h"

#include <cmath>
#include <cstring>
#include <numbers>

namespace glfathom::raster::test {
namespace {

template <typename T>
SharedBytes share(std::vector<T> values) {
  const auto owner = std::make_shared<const std::vector<T>>(std::move(values));
  return {std::as_bytes(std::span(*owner)), owner};
}

template <typename T>
std::vector<T> all_planes(const SampleBuffer<T>& buffer) {
  std::vector<T> values;
  for (int layer = 0; layer < buffer.extent().layers; ++layer) {
    for (int sample = 0; sample < buffer.extent().samples; ++sample) {
      const std::vector<T> plane = buffer.plane(layer, sample);
      values.insert(values.end(), plane.begin(), plane.end());
    }
  }
  return values;
}

}  // namespace

TestShading::TestShading() {
  description.vertex_rows = description.layout.rows = kTestRows;
  description.layout.clip_distance[0] = kDistanceRow;
  description.layout.edge_flag = kEdgeFlagRow;
  description.layout.point_size = kSizeRow;
}

bool TestShading::shade_vertices(const ShaderInputs& inputs, const VertexBatch& batch) const {
  const std::span<const std::byte> bytes = inputs.attributes[0].data.bytes;
  for (size_t i = 0; i < batch.count; ++i) {
    const size_t id = batch.ids ? batch.ids[i] : static_cast<uint32_t>(batch.first_id + i);
    float rows[kTestRows] = {};
    if (id < bytes.size() / sizeof rows) std::memcpy(rows, &bytes[id * sizeof rows], sizeof rows);
    rows[2] += depth_per_instance * static_cast<float>(batch.instance);
    for (int row = 0; row < kTestRows; ++row) batch.out[row][i] = rows[row];
  }
  return !runs_out_of_steps;
}

bool TestShading::shade_primitives(const ShaderInputs&, const PrimitiveBatch& batch,
                                   EmittedStrips& out) const {
  geometry(batch, out);
  return true;
}

bool TestShading::shade_fragments(const ShaderInputs&, const FragmentBatch& batch) const {
  for (size_t i = 0; i < batch.count; ++i) fragment(batch, i);
  return true;
}

std::shared_ptr<TestShading> fragment_shading(std::function<void(const FragmentBatch&, size_t)> body,
                                              Interpolation interpolation) {
  auto shading = std::make_shared<TestShading>();
  shading->description.has_fragment_stage = true;
  shading->description.varyings = {{.row = kValueRow, .interpolation = interpolation}};
  shading->fragment = std::move(body);
  return shading;
}

Canvas::Canvas(const CanvasFormat& format, int threads)
    : depth(format.depth.value_or(DepthFormat::Unorm24), format.extent,
            encode_depth(format.depth.value_or(DepthFormat::Unorm24), 1)),
      stencil(format.extent, 0),
      target{.extent = format.extent,
             .depth = format.depth ? &depth : nullptr,
             .stencil = &stencil,
             .is_window = format.is_window},
      renderer(threads) {}

Draw Canvas::make_draw(Topology topology, const Vertices& vertices) const {
  Draw draw{.topology = topology, .shading = std::make_shared<TestShading>()};
  draw.state.viewport = {0, 0, static_cast<float>(target.extent.width),
                         static_cast<float>(target.extent.height)};
  draw.state.depth.test = true;
  draw.runs.push_back({.count = static_cast<uint32_t>(vertices.size())});
  draw.inputs.attributes.push_back({.data = share(vertices), .stride = sizeof(TestVertex)});
  return draw;
}

TestVertex Canvas::at(float x, float y, float window_depth) const {
  return {2 * x / target.extent.width - 1, 2 * y / target.extent.height - 1, 2 * window_depth - 1};
}

Vertices Canvas::rectangle(float x0, float y0, float x1, float y1, float window_depth) const {
  return {at(x0, y0, window_depth), at(x1, y0, window_depth), at(x1, y1, window_depth),
          at(x0, y1, window_depth)};
}

void Canvas::clear(const Clear& clear) {
  renderer.clear(target, clear);
  renderer.finish();
}

void Canvas::queue(const Draw& draw, DrawStatistics* statistics) {
  renderer.draw(target, std::make_shared<Draw>(draw), statistics);
}

DrawStatistics Canvas::run(const Draw& draw) {
  DrawStatistics statistics;
  queue(draw, &statistics);
  renderer.finish();
  return statistics;
}

std::vector<Fragment> Canvas::observe(const Draw& draw, bool include_rejected, std::optional<Rect> region) {
  std::vector<Fragment> all;
  const auto keep = [&](std::span<const Fragment> some) { all.insert(all.end(), some.begin(), some.end()); };
  renderer.observe(target, draw, {region, include_rejected, keep});
  return all;
}

double Canvas::depth_at(int x, int y, int layer, int sample) const {
  return decode_depth(depth.format(), depth.get({x, y, layer, sample}));
}

std::vector<uint32_t> Canvas::depths() {
  renderer.finish();
  return all_planes(depth);
}

std::vector<uint8_t> Canvas::stencils() {
  renderer.finish();
  return all_planes(stencil);
}

void set_indices(Draw& draw, const std::vector<uint32_t>& indices, int size) {
  draw.index_size = static_cast<uint8_t>(size);
  draw.runs = {{.count = static_cast<uint32_t>(indices.size()),
                .indices = size == 1   ? share(std::vector<uint8_t>(indices.begin(), indices.end()))
                           : size == 2 ? share(std::vector<uint16_t>(indices.begin(), indices.end()))
                                       : share(indices)}};
}

Vertices scatter(const Scatter& pattern, uint32_t seed) {
  Random random(seed);
  const auto around = [&](float reach) { return random.between(-reach, reach); };
  Vertices vertices;
  for (int group = 0; group < pattern.groups; ++group) {
    const TestVertex centre{around(pattern.spread), around(pattern.spread), around(pattern.depth_spread)};
    const float turn = (around(1) > 0 ? 2 : -2) * std::numbers::pi_v<float> / pattern.group_size;
    for (int i = 0; i < pattern.group_size; ++i) {
      const float angle = turn * (i + random.between(0, 0.8F));
      float x = centre.x + (pattern.is_convex ? pattern.radius * std::cos(angle) : around(pattern.radius));
      float y = centre.y + (pattern.is_convex ? pattern.radius * std::sin(angle) : around(pattern.radius));
      float w = random.between(pattern.lowest_w, 3);
      if (pattern.grid > 0) {
        x = std::round(x / pattern.grid) * pattern.grid;
        y = std::round(y / pattern.grid) * pattern.grid;
        w = 1;
      }
      const float z = centre.z + around(pattern.depth_radius), scale = std::abs(w);
      vertices.push_back({x * scale, y * scale, z * scale, w, random.between(0, 1), random.between(-1, 2), 1,
                          random.between(0.5F, 12)});
    }
  }
  return vertices;
}

void split_runs(Draw& draw, uint32_t group_size) {
  const uint32_t count = draw.runs[0].count;
  draw.runs.clear();
  for (uint32_t first = 0; first < count; first += group_size) draw.runs.push_back({first, group_size});
}

}  // namespace glfathom::raster::test
