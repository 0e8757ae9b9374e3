#include "raster/geometry/geometry_worker.h"

#include <bit>

#include "raster/geometry/indices.h"
#include "raster/geometry/points.h"
#include "raster/queue/tally.h"

namespace glfathom::raster {
namespace {

Topology topology_of(GeometryOutput output) {
  if (output == GeometryOutput::Points) return Topology::Points;
  return output == GeometryOutput::LineStrip ? Topology::LineStrip : Topology::TriangleStrip;
}

void add_clear(const Target& target, const Clear& clear, ShapeBins& bins) {
  Box box = make_box(0, 0, target.extent.width, target.extent.height);
  if (clear.scissor) box = box & make_box(*clear.scissor);
  if (!box.empty()) bins.add({.bounds = box});
}

}  // namespace

void GeometryWorker::run(const Batch& batch, std::span<const Piece> job, ShapeBins& bins) {
  for (const Piece& piece : job) {
    const Command& command = batch.commands[piece.command];
    bins.begin(piece.command, command.plan ? &*command.plan : nullptr);
    if (!command.plan) {
      add_clear(batch.target, command.clear, bins);
    } else if (const auto& pixels = command.plan->draw->pixels) {
      ShapeWriter writer;
      writer.begin(*command.plan, bins);
      add_pixel_rectangle(writer, *pixels);
      add_shared(command.plan->statistics, {.primitives = 1});
    } else {
      primitives_.begin(*command.plan, bins);
      run_piece(*command.plan, piece, std::span(batch.spans).subspan(piece.first_span, piece.spans));
    }
  }
}

void GeometryWorker::run_piece(const DrawPlan& plan, const Piece& piece, std::span<const Span> spans) {
  const Draw& draw = *plan.draw;
  const VertexRun& run = draw.runs[piece.run];
  const AssemblyRules rules{draw.topology, draw.state.provoking_vertex_first,
                            plan.shading->has_geometry_stage, plan.takes_extra_stages};
  elements_.clear();
  for (const Span& span : spans) assemble(rules, span, elements_);

  VertexBatch vertices = choose_vertices(draw, run);
  vertices.base_instance = run.base_instance;
  vertices.base_vertex = run.base_vertex;
  vertices.draw_id = piece.run;
  const size_t stride = (vertices.count + kRowPadding - 1) / kRowPadding * kRowPadding;
  const size_t floats = stride * std::max(plan.shading->vertex_rows, 4);
  if (rows_.size() < floats) rows_.resize(floats);
  vertices.out = {rows_.data(), stride};
  const Rows<const float> shaded{rows_.data(), stride};

  DrawStatistics statistics;
  for (uint32_t i = 0; i < piece.instances; ++i) {
    vertices.instance = piece.first_instance + i;
    const uint32_t first = piece.primitives_before_run + vertices.instance * piece.primitives_per_instance;
    if (plan.has_stopped() || !draw.shading->shade_vertices(draw.inputs, vertices)) {
      plan.note_shader_stopped();
    } else if (plan.shading->has_geometry_stage) {
      run_geometry_stage(plan, shaded, first, statistics);
    } else {
      primitives_.run(shaded, vertices.count, elements_, first, statistics);
    }
  }
  add_shared(plan.statistics, statistics);
}

// Decides which vertices to shade, and turns the elements' corners into their columns.
VertexBatch GeometryWorker::choose_vertices(const Draw& draw, const VertexRun& run) {
  const std::span corners(elements_.corners);
  if (draw.index_size != 0) {
    with_indices(draw.index_size, run.indices.bytes.data(), [corners](auto indices) {
      for (uint32_t& corner : corners) corner = indices[corner];
    });
  }
  const uint32_t base = draw.index_size != 0 ? static_cast<uint32_t>(run.base_vertex) : run.first;
  const auto [lowest, highest] = rebase_indices(corners);
  // A range is cheaper to fetch than a list, even with some unused vertices in it.
  if (highest - lowest < corners.size() + kRowPadding) {
    return {.count = size_t{highest - lowest} + 1, .first_id = base + lowest};
  }
  list_scattered_vertices(base + lowest);
  return {.count = ids_.size(), .ids = ids_.data()};
}

// A vertex that the table has forgotten is shaded again, with the same result.
void GeometryWorker::list_scattered_vertices(uint32_t base) {
  const size_t slots = std::bit_ceil(elements_.corners.size());
  recent_columns_.assign(slots, 0);
  ids_.clear();
  for (uint32_t& corner : elements_.corners) {
    const uint32_t id = base + corner;
    uint32_t& column = recent_columns_[(id ^ id >> 13) & (slots - 1)];
    if (ids_.empty() || ids_[column] != id) {
      column = static_cast<uint32_t>(ids_.size());
      ids_.push_back(id);
    }
    corner = column;
  }
}

void GeometryWorker::run_geometry_stage(const DrawPlan& plan, Rows<const float> vertices,
                                        uint32_t first_primitive, DrawStatistics& statistics) {
  const Draw& draw = *plan.draw;
  const uint32_t first_id = elements_.tags.front().primitive;
  emitted_.strips.clear();
  emitted_.storage.clear();
  if (!draw.shading->shade_primitives(
          draw.inputs, {vertices, elements_.corners, elements_.corners_each, first_id}, emitted_)) {
    plan.note_shader_stopped();
    return;
  }
  const AssemblyRules rules{topology_of(plan.shading->geometry_output), draw.state.provoking_vertex_first};
  emitted_elements_.clear();
  size_t vertex_count = 0;
  for (const EmittedStrips::Strip& strip : emitted_.strips) {
    const size_t before = emitted_elements_.tags.size();
    assemble(rules, {strip.first, strip.count, 0, element_count(rules.topology, strip.count)},
             emitted_elements_);
    for (ElementTag& tag : std::span(emitted_elements_.tags).subspan(before)) tag.primitive = strip.primitive;
    vertex_count = std::max(vertex_count, size_t{strip.first} + strip.count);
  }
  if (emitted_elements_.tags.empty()) return;
  primitives_.run({emitted_.storage.data(), emitted_.stride}, vertex_count, emitted_elements_,
                  first_primitive, statistics);
}

}  // namespace glfathom::raster
