#include "raster/queue/work_queue.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "raster/geometry/indices.h"

namespace glfathom::raster {
namespace {

// What starting on a piece or an instance costs, in elements.
constexpr uint32_t kOverhead = 12;
constexpr uint32_t kPatchWeight = 256;
constexpr size_t kMostHeldBytes = size_t{128} << 20, kTypicalTextureBytes = size_t{1} << 20;

template <typename T>
bool fits(const Extent& extent, const SampleBuffer<T>* buffer, int first_layer) {
  if (!buffer) return true;
  const Extent& room = buffer->extent();
  return extent.width <= room.width && extent.height <= room.height && extent.samples <= room.samples &&
         first_layer >= 0 && extent.layers <= room.layers - first_layer;
}

void check(const Target& target) {
  const Extent& extent = target.extent;
  if (extent.width < 0 || extent.height < 0 || extent.width > kMaxTargetSize ||
      extent.height > kMaxTargetSize || extent.layers > kMaxLayers || extent.samples > kMaxSamples) {
    throw std::invalid_argument(
        "a render target is larger than 16384 x 16384 pixels, 65536 layers or 32 samples");
  }
  if (!fits(extent, target.depth, target.depth_layer) ||
      !fits(extent, target.stencil, target.stencil_layer)) {
    throw std::invalid_argument("a render target reaches outside its depth or stencil buffer");
  }
  const auto is_too_small = [&](const ColorAttachment& color) {
    const TextureImage& image = *color.image;
    return image.width < extent.width || image.height < extent.height ||
           image.depth < extent.layers * extent.samples || image.storage != color.format.storage();
  };
  if (target.colors && std::ranges::any_of(*target.colors, is_too_small))
    throw std::invalid_argument("a render target does not fit one of its colour images");
}

uint32_t largest_piece(const DrawPlan& plan) {
  // The stipple pattern runs on along a strip, so a strip stays whole as far as memory allows.
  const Topology topology = plan.draw->topology;
  const bool is_strip = topology == Topology::LineStrip || topology == Topology::LineLoop ||
                        topology == Topology::LineStripAdjacency;
  if (plan.draw->state.line.stipple && is_strip && !plan.shading->has_geometry_stage) return 1 << 18;
  // A patch may become 8,192 triangles, and a geometry shader may multiply those.
  if (plan.shading->has_tessellation) return plan.shading->has_geometry_stage ? 1 : 16;
  // A geometry shader may make hundreds of elements from one.
  return plan.shading->has_geometry_stage ? 256 : Batch::kJobSize;
}

}  // namespace

void WorkQueue::aim(const Target& target, const Observation* observation, Comparison* comparison) {
  Target wanted = target;
  wanted.extent.samples = std::max(wanted.extent.samples, 1);
  wanted.extent.layers = std::max(wanted.extent.layers, 1);
  if (batch().pieces.empty() || wanted != batch().target) {
    check(wanted);
    submit(false);
    batch().target = wanted;
  }
  batch().observation = observation;
  batch().comparison = comparison;
}

void WorkQueue::add(const Clear& clear) {
  batch().commands.push_back({.clear = clear});
  latest_commands_ = 1;
  add_piece({}, {}, 0);
}

void WorkQueue::add(const Draw& draw, const Purpose& purpose, std::shared_ptr<const Draw> owner) {
  const DrawPlan plan(target(), draw, purpose);
  if (!plan.has_effect()) return;
  // A serial draw starts a batch, so that its order does not depend on the work before it.
  if (held_bytes_ > kMostHeldBytes || plan.is_serial || batch().is_serial) submit(false);
  note_held_data(draw);
  batch().is_serial = plan.is_serial;
  batch().commands.push_back({plan, std::move(owner)});
  latest_commands_ = std::max<size_t>(draw.viewports.size(), 1);
  for (size_t i = 1; i < latest_commands_; ++i)
    batch().commands.push_back({DrawPlan(target(), draw, purpose, i)});
  if (draw.pixels) return add_piece({}, {}, 0);
  Piece piece;
  for (const VertexRun& run : draw.runs) {
    piece.primitives_per_instance = find_strips(draw, run);
    add_run(plan, piece, run.instances);
    piece.primitives_before_run += piece.primitives_per_instance * run.instances;
    ++piece.run;
  }
  const size_t first = batch().commands.size() - latest_commands_;
  if (batch().pieces.empty() || batch().pieces.back().command != first) batch().commands.resize(first);
}

// Fills `strips_`, and returns the number of primitives in them.
uint32_t WorkQueue::find_strips(const Draw& draw, const VertexRun& run) {
  strips_.clear();
  uint32_t primitives = 0, start = 0, count = run.count;
  const auto end_strip = [&](uint32_t end) {
    if (const uint32_t elements = element_count(draw.topology, end - start, draw.patch_vertices)) {
      strips_.push_back({start, end - start, 0, elements, primitives});
      primitives += primitive_count(draw.topology, elements);
    }
    start = end + 1;
  };
  if (draw.index_size != 0) {
    const size_t size = draw.index_size <= 2 ? draw.index_size : 4;
    count = static_cast<uint32_t>(std::min<size_t>(count, run.indices.bytes.size() / size));
  }
  if (draw.index_size != 0 && draw.restart_index) {
    with_indices(draw.index_size, run.indices.bytes.data(), [&, restart = *draw.restart_index](auto indices) {
      for (uint32_t i = 0; i < count; ++i) {
        if (indices[i] == restart) end_strip(i);
      }
    });
  }
  end_strip(count);
  return primitives;
}

void WorkQueue::add_run(const DrawPlan& plan, Piece piece, uint32_t instances) {
  const uint32_t limit = largest_piece(plan);
  uint32_t total = 0;
  for (const Span& strip : strips_) total += strip.elements;
  if (total == 0) return;
  const uint32_t instances_each =
      std::max(1U, std::min(limit, Batch::kJobSize) / (std::min(total, limit) + kOverhead));
  for (; piece.first_instance < instances; piece.first_instance += piece.instances) {
    piece.instances = std::min(instances_each, instances - piece.first_instance);
    if (total <= limit) {
      add_piece(piece, strips_, total);
      continue;
    }
    uint32_t held = 0;
    cut_.clear();
    for (Span rest : strips_) {
      while (rest.elements > 0) {
        Span part = rest;
        part.elements = std::min(rest.elements, limit);
        if (held + part.elements > limit) {
          add_piece(piece, cut_, held);
          cut_.clear();
          held = 0;
        }
        cut_.push_back(part);
        held += part.elements;
        rest.first_element += part.elements;
        rest.elements -= part.elements;
      }
    }
    add_piece(piece, cut_, held);
  }
}

// The piece belongs to the latest draw or clear, which moves on with it if the batch is full.
void WorkQueue::add_piece(Piece piece, std::span<const Span> spans, uint32_t elements) {
  const bool is_serial = batch().is_serial;
  if (batch().job_starts.size() > (is_serial ? Batch::kLeastJobs : executor_.jobs_per_batch())) {
    const std::vector<Command> latest(batch().commands.end() - static_cast<ptrdiff_t>(latest_commands_),
                                      batch().commands.end());
    submit(false);
    batch().commands.assign(latest.begin(), latest.end());
    batch().is_serial = is_serial;
  }
  Batch& open = batch();
  piece.command = static_cast<uint32_t>(open.commands.size() - latest_commands_);
  piece.first_span = static_cast<uint32_t>(open.spans.size());
  piece.spans = static_cast<uint32_t>(spans.size());
  open.spans.insert(open.spans.end(), spans.begin(), spans.end());
  const auto& plan = open.commands.back().plan;
  const uint32_t weight = plan && plan->shading && plan->shading->has_tessellation ? kPatchWeight : 1;
  open.add(piece, (elements * weight + kOverhead) * piece.instances);
}

// A queued draw keeps its data alive, even after the program has replaced it.
void WorkQueue::note_held_data(const Draw& draw) {
  const auto hold = [this](const void* owner, size_t bytes) {
    const void*& slot = recent_owners_[reinterpret_cast<uintptr_t>(owner) / 16 % recent_owners_.size()];
    if (std::exchange(slot, owner) != owner) held_bytes_ += bytes;
  };
  for (const VertexAttribute& attribute : draw.inputs.attributes)
    hold(attribute.data.owner.get(), attribute.data.bytes.size());
  for (const SharedBytes& block : draw.inputs.blocks) hold(block.owner.get(), block.bytes.size());
  for (const VertexRun& run : draw.runs) hold(run.indices.owner.get(), run.indices.bytes.size());
  for (const auto& texture : draw.inputs.textures) hold(texture.get(), kTypicalTextureBytes);
  if (const PixelRectangle* pixels = draw.pixels.get()) {
    held_bytes_ += pixels->coverage.size() + pixels->stencils.size() + pixels->depths.size() * sizeof(float);
  }
}

void WorkQueue::submit(bool is_last) {
  if (batch().pieces.empty()) return;
  wait_for_executor();
  Batch& full = batch();
  filling_ = 1 - filling_;
  held_bytes_ = 0;
  full.is_last = is_last;
  executor_.start(full);
  // Freeing thousands of draws takes a while, in which the other threads can already work.
  batch().clear();
  batch().target = full.target;
  batch().observation = full.observation;
  batch().comparison = full.comparison;
  // An observer's callback runs on the caller's thread.
  if (is_last || full.observation) wait();
}

void WorkQueue::wait_for_executor() {
  try {
    executor_.wait();
  } catch (...) {
    for (Batch& abandoned : batches_) abandoned.clear();
    throw;
  }
}

void WorkQueue::wait() {
  wait_for_executor();
  batches_[1 - filling_].clear();
}

void WorkQueue::finish() {
  submit(true);
  wait();
}

}  // namespace glfathom::raster
