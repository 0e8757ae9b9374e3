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

// As llvmpipe has it: the centre of a pixel that is covered whole, and else its first covered sample.
float centroid_offset(const FragmentBatch& batch, uint32_t coverage, size_t axis) {
  const size_t samples = batch.sample_offsets.size();
  if (samples == 0 || coverage == 0 || static_cast<size_t>(std::popcount(coverage)) == samples) return 0;
  return batch.sample_offsets[std::countr_zero(coverage)][axis];
}

void feed_fragments(const Machine& machine, const Feed& feed, const FragmentBatch& batch, size_t first,
                    size_t count) {
  uint32_t* row = machine[feed.target];
  switch (feed.kind) {
    case InputKind::Varying: copy_lanes(row, batch.varyings[feed.index] + first, count); break;
    case InputKind::FragCoord: copy_lanes(row, batch.coord[feed.index] + first, count); break;
    case InputKind::PointCoord: copy_lanes(row, batch.point_coord[feed.index] + first, count); break;
    case InputKind::Smoothing: copy_lanes(row, batch.smoothing + first, count); break;
    case InputKind::Destination: copy_lanes(row, batch.destination[feed.index] + first, count); break;
    case InputKind::PrimitiveId: copy_lanes(row, batch.primitive_id + first, count); break;
    case InputKind::FrontFacing:
      for (size_t lane = 0; lane < count; ++lane) row[lane] = batch.front_facing[first + lane] != 0 ? ~0U : 0;
      break;
    case InputKind::Coverage: copy_lanes(row, batch.coverage + first, count); break;
    case InputKind::CentroidOffset:
      for (size_t lane = 0; lane < count; ++lane)
        row[lane] = std::bit_cast<uint32_t>(centroid_offset(batch, batch.coverage[first + lane], feed.index));
      break;
    case InputKind::SampleOffset: {
      const size_t sample = feed.index / 2;
      const float offset =
          sample < batch.sample_offsets.size() ? batch.sample_offsets[sample][feed.index % 2] : 0;
      machine.fill(feed.target, std::bit_cast<uint32_t>(offset));
      break;
    }
    case InputKind::SampleId: machine.fill(feed.target, batch.sample); break;
    case InputKind::SampleCount: machine.fill(feed.target, batch.sample_count); break;
    case InputKind::TargetHeight: machine.fill(feed.target, batch.target_height); break;
    default: machine.fill(feed.target, feed.index);
  }
}

uint32_t compute_input(const Feed& feed, const Dispatch& work, uint64_t group, uint32_t invocation) {
  const auto coordinate = [&](uint64_t number, const std::array<uint32_t, 3>& size) {
    for (uint32_t axis = 0; axis < feed.index; ++axis) number /= size[axis];
    return static_cast<uint32_t>(number % size[feed.index]);
  };
  switch (feed.kind) {
    case InputKind::GroupId: return coordinate(group, work.groups);
    case InputKind::LocalId: return coordinate(invocation, work.group_size);
    case InputKind::GroupCount: return work.groups[feed.index];
    case InputKind::GroupSize: return work.group_size[feed.index];
    default: return 0;
  }
}

std::array<uint32_t, 3> global_id(const Dispatch& work, uint64_t group, uint32_t invocation) {
  std::array<uint32_t, 3> id{};
  for (uint32_t axis = 0; axis < 3; ++axis)
    id[axis] = compute_input({InputKind::GroupId, 0, axis}, work, group, invocation) * work.group_size[axis] +
               compute_input({InputKind::LocalId, 0, axis}, work, group, invocation);
  return id;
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
    machine.watch(Stage::Vertex, chunk.count, [&](size_t lane, const Notebook& notebook) {
      return notebook.wanted == std::array{chunk.id(lane), batch.instance, batch.draw_id};
    });
    if (!machine.run(chunk.count)) return false;
    for (size_t row = 0; row < code.outputs.size(); ++row) {
      copy_lanes(batch.out[row] + first, machine[code.outputs[row]], chunk.count);
    }
  }
  return true;
}

bool FragmentStage::run(const ShadingInfo& info, const ShaderInputs& inputs,
                        const FragmentBatch& batch) const {
  Machine machine(code, inputs, batch.count, 1, batch.continues_draw);
  machine.surroundings() = {.is_in_quads = true, .upper_rows_lead = batch.upper_rows_lead};
  const auto output = [&](int index) { return machine[code.outputs[index]]; };
  for (size_t first = 0; first < batch.count; first += machine.width()) {
    const size_t count = std::min(machine.width(), batch.count - first);
    if (batch.undefined != nullptr) machine.surroundings().undefined = batch.undefined + first;
    for (const Feed& feed : feeds) feed_fragments(machine, feed, batch, first, count);
    machine.watch(Stage::Fragment, count,
                  [&](size_t lane, const Notebook&) { return first + lane == batch.watched; });
    if (!machine.run(count)) return false;
    if (info.may_discard)
      std::transform(output(kFate), output(kFate) + count, batch.fate + first,
                     [](uint32_t fate) { return static_cast<FragmentFate>(fate); });
    if (info.writes_depth) copy_lanes(batch.depth + first, output(kDepth), count);
    if (info.writes_sample_mask) copy_lanes(batch.sample_mask + first, output(kSampleMask), count);
    if (info.writes_stencil_reference)
      copy_lanes(batch.stencil_reference + first, output(kStencilReference), count);
    for (int row = 0; row < info.color_rows; ++row) {
      copy_lanes(batch.color[row] + first, output(kColor + row), count);
    }
  }
  return true;
}

DispatchEnd ComputeStage::run(const ShaderInputs& inputs, const Dispatch& work) const {
  const uint32_t size = work.group_size[0] * work.group_size[1] * work.group_size[2];
  const uint64_t groups = uint64_t{work.groups[0]} * work.groups[1] * work.groups[2];
  if (size == 0 || groups == 0) return DispatchEnd::Finished;
  Machine machine(code, inputs, groups * size, size);
  const size_t groups_in_chunk = machine.width() / size;
  std::vector<std::byte> shared_memory(groups_in_chunk * shared_bytes);
  machine.surroundings() = {.shared_memory = shared_memory, .group_size = size};
  for (uint64_t first = 0; first < groups; first += groups_in_chunk) {
    const size_t count = std::min<uint64_t>(groups_in_chunk, groups - first);
    for (const Feed& feed : feeds) {
      uint32_t* lane = machine[feed.target];
      for (size_t group = 0; group < count; ++group) {
        for (uint32_t i = 0; i < size; ++i)
          *lane++ = feed.kind == InputKind::SharedOffset ? group * shared_bytes
                                                         : compute_input(feed, work, first + group, i);
      }
    }
    std::ranges::fill(shared_memory, std::byte{0});
    machine.watch(Stage::Compute, count * size, [&](size_t lane, const Notebook& notebook) {
      return notebook.wanted == global_id(work, first + lane / size, lane % size);
    });
    if (!machine.run(count * size)) return DispatchEnd::OutOfSteps;
    if (inputs.notebook != nullptr && !inputs.notebook->invocations.empty()) break;
  }
  return machine.has_diverged() ? DispatchEnd::DivergentBarrier : DispatchEnd::Finished;
}

}  // namespace glfathom::raster::shader
