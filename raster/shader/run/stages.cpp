#include "raster/shader/run/stages.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "raster/shader/run/machine.h"
#include "raster/shader/run/vertex_fetch.h"

namespace glfathom::raster::shader {
namespace {

void copy_lanes(void* to, const void* from, size_t count) { std::memcpy(to, from, count * 4); }

void feed_vertices(const Machine& machine, const Feed& feed, const ShaderInputs& inputs,
                   const VertexChunk& chunk) {
  uint32_t* row = machine[feed.target];
  switch (feed.kind) {
    case InputKind::WideAttribute:
      fetch_raw_word(inputs.attributes[feed.index], chunk, feed.detail, row);
      break;
    case InputKind::VertexId:
      for (size_t lane = 0; lane < chunk.count; ++lane) row[lane] = chunk.id(lane);
      break;
    case InputKind::InstanceId: machine.fill(feed.target, chunk.batch.instance); break;
    case InputKind::BaseVertex: machine.fill(feed.target, chunk.batch.base_vertex); break;
    case InputKind::BaseInstance: machine.fill(feed.target, chunk.batch.base_instance); break;
    case InputKind::DrawId: machine.fill(feed.target, chunk.batch.draw_id); break;
    default: machine.fill(feed.target, 0);
  }
}

uint32_t geometry_input(const Feed& feed, const PrimitiveBatch& batch, size_t primitive,
                        uint32_t invocation) {
  const size_t corners = batch.corners_per_primitive;
  if (feed.kind == InputKind::PrimitiveId) return batch.first_primitive + primitive;
  if (feed.kind == InputKind::InvocationId) return invocation;
  if (feed.kind != InputKind::Varying || feed.detail >= corners) return 0;
  return std::bit_cast<uint32_t>(
      batch.vertices[feed.index][batch.corners[primitive * corners + feed.detail]]);
}

void feed_fragments(const Machine& machine, const Feed& feed, const FragmentBatch& batch, size_t first,
                    size_t count) {
  uint32_t* row = machine[feed.target];
  switch (feed.kind) {
    case InputKind::Varying: copy_lanes(row, batch.varyings[feed.index] + first, count); break;
    case InputKind::FragCoord: copy_lanes(row, batch.coord[feed.index] + first, count); break;
    case InputKind::PointCoord: copy_lanes(row, batch.point_coord[feed.index] + first, count); break;
    case InputKind::PrimitiveId: copy_lanes(row, batch.primitive_id + first, count); break;
    case InputKind::FrontFacing:
      for (size_t lane = 0; lane < count; ++lane) row[lane] = batch.front_facing[first + lane] != 0 ? ~0U : 0;
      break;
    case InputKind::SampleId: machine.fill(feed.target, batch.sample); break;
    case InputKind::SampleCount: machine.fill(feed.target, batch.sample_count); break;
    case InputKind::Layer: machine.fill(feed.target, batch.layer); break;
    case InputKind::TargetHeight: machine.fill(feed.target, batch.target_height); break;
    default: machine.fill(feed.target, feed.index);
  }
}

// Turns vertices of `rows` words and a strip flag into rows.
void write_rows(const std::vector<uint32_t>& vertices, size_t rows, EmittedStrips& out) {
  const size_t count = vertices.size() / (rows + 1);
  out.stride = (count + kRowPadding - 1) / kRowPadding * kRowPadding;
  out.storage.assign(rows * out.stride, 0);
  for (size_t vertex = 0; vertex < count; ++vertex) {
    for (size_t row = 0; row < rows; ++row) {
      out.storage[row * out.stride + vertex] = std::bit_cast<float>(vertices[vertex * (rows + 1) + row]);
    }
  }
}

}  // namespace

bool VertexStage::run(const ShaderInputs& inputs, const VertexBatch& batch) const {
  Machine machine(code, inputs, batch.count);
  for (size_t first = 0; first < batch.count; first += machine.width()) {
    const VertexChunk chunk{batch, first, std::min(machine.width(), batch.count - first)};
    for (size_t i = 0; i < attributes.size(); ++i) {
      const auto& to = attributes[i];
      fetch_attribute(inputs.attributes[i], chunk,
                      {machine[to[0]], machine[to[1]], machine[to[2]], machine[to[3]]});
    }
    for (const Feed& feed : feeds) feed_vertices(machine, feed, inputs, chunk);
    if (!machine.run(chunk.count)) return false;
    for (size_t row = 0; row < code.outputs.size(); ++row) {
      copy_lanes(batch.out[row] + first, machine[code.outputs[row]], chunk.count);
    }
  }
  return true;
}

bool GeometryStage::run(const ShaderInputs& inputs, const PrimitiveBatch& batch, EmittedStrips& out) const {
  thread_local std::vector<uint32_t> stored, kept;
  const size_t vertex_words = rows + 1;
  const size_t total = batch.corners.size() / std::max(batch.corners_per_primitive, 1) * invocations;
  Machine machine(code, inputs, total);
  out.strips.clear();
  kept.clear();
  for (size_t first = 0; first < total; first += machine.width()) {
    const size_t count = std::min(machine.width(), total - first);
    for (const Feed& feed : feeds) {
      for (size_t lane = 0; lane < count; ++lane) {
        machine[feed.target][lane] =
            geometry_input(feed, batch, (first + lane) / invocations, (first + lane) % invocations);
      }
    }
    stored.assign(count * max_vertices * vertex_words, 0);
    machine.emit_to({stored.data(), vertex_words, max_vertices, output_rows});
    if (!machine.run(count)) {
      out.strips.clear();
      return false;
    }
    for (size_t lane = 0; lane < count; ++lane) {
      const uint32_t primitive = batch.first_primitive + (first + lane) / invocations;
      for (uint32_t i = 0; i < std::min(machine[code.outputs[0]][lane], max_vertices); ++i) {
        const uint32_t* vertex = &stored[(lane * max_vertices + i) * vertex_words];
        if (i == 0 || vertex[rows] != 0) {
          out.strips.push_back({static_cast<uint32_t>(kept.size() / vertex_words), 0, primitive});
        }
        ++out.strips.back().count;
        kept.insert(kept.end(), vertex, vertex + vertex_words);
      }
    }
  }
  write_rows(kept, rows, out);
  return true;
}

bool FragmentStage::run(const ShadingInfo& info, const ShaderInputs& inputs,
                        const FragmentBatch& batch) const {
  Machine machine(code, inputs, batch.count);
  machine.lead_with_upper_rows(batch.upper_rows_lead);
  const auto output = [&](int index) { return machine[code.outputs[index]]; };
  for (size_t first = 0; first < batch.count; first += machine.width()) {
    const size_t count = std::min(machine.width(), batch.count - first);
    for (const Feed& feed : feeds) feed_fragments(machine, feed, batch, first, count);
    if (!machine.run(count)) return false;
    std::transform(output(kFate), output(kFate) + count, batch.fate + first,
                   [](uint32_t fate) { return static_cast<FragmentFate>(fate); });
    if (info.writes_depth) copy_lanes(batch.depth + first, output(kDepth), count);
    if (info.writes_sample_mask) copy_lanes(batch.sample_mask + first, output(kSampleMask), count);
    for (int row = 0; row < info.color_rows; ++row) {
      copy_lanes(batch.color[row] + first, output(kColor + row), count);
    }
  }
  return true;
}

}  // namespace glfathom::raster::shader
