#include "raster/geometry/geometry_worker.h"

#include <algorithm>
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
  batch_ = &batch;
  bins_ = &bins;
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
      plan_ = &*command.plan;
      command_ = piece.command;
      run_piece(piece, std::span(batch.spans).subspan(piece.first_span, piece.spans));
    }
  }
}

void GeometryWorker::run_piece(const Piece& piece, std::span<const Span> spans) {
  const DrawPlan& plan = *plan_;
  const Draw& draw = *plan.draw;
  const VertexRun& run = draw.runs[piece.run];
  const AssemblyRules rules{draw.topology, draw.state.provoking_vertex_first,
                            plan.shading->has_geometry_stage, plan.takes_extra_stages, draw.patch_vertices};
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
  const Shaded shaded{{rows_.data(), stride}, vertices.count, elements_};

  statistics_ = {};
  for (uint32_t i = 0; i < piece.instances; ++i) {
    vertices.instance = piece.first_instance + i;
    first_primitive_ = piece.primitives_before_run + vertices.instance * piece.primitives_per_instance;
    if (plan.has_stopped() || !draw.shading->shade_vertices(draw.inputs, vertices)) {
      plan.note_shader_stopped();
      continue;
    }
    if (plan.geometry_observer != nullptr) plan.geometry_observer->on_vertices(vertices);
    if (plan.shading->has_tessellation) {
      run_tessellation(shaded);
    } else if (plan.shading->has_geometry_stage) {
      run_geometry_stage(shaded, nullptr);
    } else if (draw.topology != Topology::Patches) {
      finish_primitives(shaded);
    }
  }
  add_shared(plan.statistics, statistics_);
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
  if (highest - lowest < corners.size() + kRowPadding && !plan_->shading->has_stores) {
    return {.count = size_t{highest - lowest} + 1, .first_id = base + lowest};
  }
  plan_->shading->has_stores ? list_distinct_vertices(base + lowest) : list_scattered_vertices(base + lowest);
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

void GeometryWorker::list_distinct_vertices(uint32_t base) {
  ids_ = elements_.corners;
  std::ranges::sort(ids_);
  ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
  for (uint32_t& corner : elements_.corners) corner = std::ranges::lower_bound(ids_, corner) - ids_.begin();
  for (uint32_t& id : ids_) id += base;
}

void GeometryWorker::run_tessellation(const Shaded& patches) {
  const Draw& draw = *plan_->draw;
  const Elements& given = patches.elements;
  if (!draw.shading->shade_patches(
          draw.inputs, {patches.rows, given.corners, given.corners_each, given.tags.front().primitive},
          tessellated_))
    return plan_->note_shader_stopped();
  if (plan_->geometry_observer != nullptr)
    plan_->geometry_observer->on_patches(tessellated_, given.tags.size());
  if (tessellated_.corners.empty()) return;
  Elements& made = tessellated_elements_;
  made.corners_each = tessellated_.corners_each;
  made.corners.swap(tessellated_.corners);
  made.tags.clear();
  for (const uint32_t patch : tessellated_.primitive_ids) made.tags.push_back({patch, ElementTag::kWhole});
  const Shaded shaded{{tessellated_.storage.data(), tessellated_.stride}, tessellated_.vertex_count, made};
  plan_->shading->has_geometry_stage ? run_geometry_stage(shaded, tessellated_.primitive_ids.data())
                                     : finish_primitives(shaded);
}

void GeometryWorker::run_geometry_stage(const Shaded& primitives, const uint32_t* ids) {
  const Draw& draw = *plan_->draw;
  const Elements& given = primitives.elements;
  emitted_.strips.clear();
  emitted_.storage.clear();
  if (!draw.shading->shade_primitives(
          draw.inputs,
          {primitives.rows, given.corners, given.corners_each, given.tags.front().primitive, ids}, emitted_))
    return plan_->note_shader_stopped();
  if (plan_->geometry_observer != nullptr) plan_->geometry_observer->on_emitted(emitted_);
  const AssemblyRules rules{topology_of(plan_->shading->geometry_output), draw.state.provoking_vertex_first};
  const Rows<const float> rows{emitted_.storage.data(), emitted_.stride};
  // Only stream 0 goes on to be rasterized.
  const uint8_t streams = plan_->feedback ? kVertexStreams : 1;
  for (uint8_t stream = 0; stream < streams; ++stream) {
    Elements& made = emitted_elements_;
    made.clear();
    size_t vertex_count = 0;
    for (const EmittedStrips::Strip& strip : emitted_.strips) {
      if (strip.stream != stream) continue;
      const size_t before = made.tags.size();
      assemble(rules, {strip.first, strip.count, 0, element_count(rules.topology, strip.count)}, made);
      for (ElementTag& tag : std::span(made.tags).subspan(before)) tag.primitive = strip.primitive;
      vertex_count = std::max(vertex_count, size_t{strip.first} + strip.count);
    }
    if (made.tags.empty()) continue;
    stream == 0
        ? finish_primitives({rows, vertex_count, made})
        : plan_->feedback->add(plan_->shading->captures, stream, rows, made.corners, made.corners_each);
  }
}

void GeometryWorker::finish_primitives(const Shaded& primitives) {
  const Elements& elements = primitives.elements;
  if (plan_->feedback)
    plan_->feedback->add(plan_->shading->captures, 0, primitives.rows, elements.corners,
                         elements.corners_each);
  if (!plan_->rasterizes) return;
  if (!plan_->draw->viewports.empty() && plan_->shading->layout.viewport != kNoRow)
    return rasterize_by_viewport(primitives);
  primitives_.run(primitives.rows, primitives.count, elements, first_primitive_, statistics_);
}

// Each stretch of elements that go to one viewport is drawn by that viewport's command. An index out of
// range is undefined, and Mesa takes it as 0.
void GeometryWorker::rasterize_by_viewport(const Shaded& primitives) {
  const Elements& elements = primitives.elements;
  const size_t each = elements.corners_each,
               provoking = plan_->draw->state.provoking_vertex_first ? 0 : each - 1;
  const auto viewport_of = [&](size_t element) {
    const auto index = std::bit_cast<uint32_t>(
        primitives.rows[plan_->shading->layout.viewport][elements.corners[element * each + provoking]]);
    return index < plan_->draw->viewports.size() ? index : 0;
  };
  for (size_t first = 0, end = 0; first < elements.tags.size(); first = end) {
    while (end < elements.tags.size() && viewport_of(end) == viewport_of(first)) ++end;
    Elements& part = viewport_elements_;
    part.corners_each = elements.corners_each;
    part.tags.assign(elements.tags.data() + first, elements.tags.data() + end);
    part.corners.assign(elements.corners.data() + first * each, elements.corners.data() + end * each);
    const auto [lowest, highest] = std::ranges::minmax(part.corners);
    const uint32_t skipped = lowest / kRowPadding * kRowPadding;
    for (uint32_t& corner : part.corners) corner -= skipped;
    const uint32_t command = command_ + viewport_of(first);
    const DrawPlan& plan = batch_->commands[command].plan.value();
    bins_->begin(command, &plan);
    primitives_.begin(plan, *bins_);
    primitives_.run({primitives.rows.data + skipped, primitives.rows.stride}, highest - skipped + 1, part,
                    first_primitive_, statistics_);
  }
}

}  // namespace glfathom::raster
