#include "raster/tiles/tile_worker.h"

#include <algorithm>
#include <utility>

#include "raster/queue/tally.h"
#include "raster/tiles/coverage.h"

namespace glfathom::raster {
namespace {

enum class Overlap : uint8_t { None, Part, Whole };

Overlap overlap(const TileEdges& edges, int x, int y) {
  Overlap result = Overlap::Whole;
  for (int i = 0; i < 3; ++i) {
    const int32_t corner = edges.value[i] + edges.step_x[i] * x + edges.step_y[i] * y;
    const int32_t across = edges.step_x[i] * (kBlockSize - 1), up = edges.step_y[i] * (kBlockSize - 1);
    if (corner + std::max(across, 0) + std::max(up, 0) < 0) return Overlap::None;
    if (corner + std::min(across, 0) + std::min(up, 0) < 0) result = Overlap::Part;
  }
  return result;
}

// In a region of many tiles, most runs miss a given one, and must not give it memory.
ShapeList contents(const ShapeBins& bins, const ShapeBins::Run& run, const Box& tile) {
  if (run.content == ShapeBins::Content::Shapes) {
    auto shapes = bins.shapes(run);
    while (!shapes.empty() && (shapes[0].bounds & tile).empty()) shapes = shapes.subspan(1);
    return {shapes, bins.details()};
  }
  if ((run.envelope.bounds & tile).empty()) return {};
  if (run.content == ShapeBins::Content::Splats)
    return {.envelope = &run.envelope, .splats = bins.splats(run)};
  return {.shapes = bins.shapes(run), .envelope = &run.envelope};
}

// A region's runs lie all over memory, which another thread may have written.
constexpr size_t kLookAhead = 2;

void prefetch(const Batch& batch, const ShapeBins& bins, const ShapeBins::Run& run) {
  const auto fetch = [](const void* start, size_t bytes) {
    constexpr size_t kCacheLine = 64, kMostBytes = 8 * kCacheLine;
    for (size_t i = 0; i < std::min(bytes, kMostBytes); i += kCacheLine)
      __builtin_prefetch(static_cast<const char*>(start) + i);
  };
  fetch(&batch.commands[run.command], sizeof(Command::plan));
  if (run.content != ShapeBins::Content::Splats)
    return fetch(bins.shapes(run).data(), bins.shapes(run).size_bytes());
  const SplatList splats = bins.splats(run);
  fetch(splats.places, splats.count * sizeof(uint32_t));
  fetch(splats.depths, splats.count * sizeof(float));
}

}  // namespace

void TileWorker::run(const Round& round, int region) {
  const Extent& extent = round.batch.target.extent;
  const Box box = round.grid.box(region % round.grid.columns, region / round.grid.columns) &
                  make_box(0, 0, extent.width, extent.height);
  context_.kernels = &block_kernels();
  bounds_.resize(extent.samples);
  runs_.clear();
  for (const ShapeBins& bins : round.bins) {
    bins.for_each_run(region, [&](const ShapeBins::Run& run) { runs_.push_back({&bins, &run}); });
  }
  sort_front_to_back();
  for (int y = box.y0; y < box.y1; y += kTileSize) {
    for (int x = box.x0; x < box.x1; x += kTileSize) {
      context_.place = {x, y};
      run_tile(round);
    }
  }
}

// Where only the nearest depth is kept, order does not show, and what comes first hides more of the rest.
void TileWorker::sort_front_to_back() {
  for (auto first = runs_.begin(); first != runs_.end();) {
    const auto end = std::find_if(first, runs_.end(), [&](const ListedRun& listed) {
      return listed.run->order != first->run->order || listed.run->layer != first->run->layer;
    });
    if (first->run->order != RunOrder::Fixed) {
      for (auto listed = first; listed != end; ++listed) listed->distance = listed->run->distance();
      if (!std::ranges::is_sorted(first, end, {}, &ListedRun::distance))
        std::sort(first, end, [](const ListedRun& a, const ListedRun& b) { return a.distance < b.distance; });
    }
    first = end;
  }
}

void TileWorker::run_tile(const Round& round) {
  const Batch& batch = round.batch;
  TilePlace& place = context_.place;
  const Box tile_box = place.box();
  const auto for_each_layer = [&](auto visit) {
    for (int layer = 0; layer < batch.target.extent.layers; ++layer)
      visit(TilePlace{place.x, place.y, layer});
  };
  bool was_cleared = false;
  size_t end_of_stretch = 0;
  forget_bounds();
  for (size_t i = 0; i < runs_.size(); ++i) {
    if (i + kLookAhead < runs_.size())
      prefetch(batch, *runs_[i + kLookAhead].bins, *runs_[i + kLookAhead].run);
    const auto [bins, run, distance] = runs_[i];
    const Command& command = batch.commands[run->command];
    const ShapeList list = contents(*bins, *run, tile_box);
    if (list.shapes.empty() && list.splats.count == 0) continue;
    if (!command.plan) {
      for_each_layer(
          [&](const TilePlace& at) { clear_tile(batch.target, at, list.shapes[0].bounds, command.clear); });
      was_cleared = true;
      forget_bounds();
      continue;
    }
    if (std::exchange(place.layer, run->layer) != run->layer) forget_bounds();
    context_.bins = bins;
    context_.plan = &*command.plan;
    if (context_.plan->is_plain && (!batch.observation || (context_.plan->reported & tile_box).empty())) {
      run_plain(batch, list);
    } else {
      if (i >= end_of_stretch && context_.plan->is_opaque) end_of_stretch = find_hidden_surfaces(batch, i);
      run_full(batch, list, i < end_of_stretch);
    }
  }
  if (was_cleared) for_each_layer([&](const TilePlace& at) { trim_tile(batch.target, at); });
  if (batch.comparison) {
    batch.comparison->collect(place, outcomes_);
    if (round.is_last) for_each_layer([&](const TilePlace& at) { batch.comparison->discard(at); });
  }
}

// Returns the end of the stretch, or 0 when there is none that is worth it.
size_t TileWorker::find_hidden_surfaces(const Batch& batch, size_t first_run) {
  constexpr size_t kFewestShapes = 4;
  if (context_.plan->statistics != nullptr ||
      (first_run + 1 == runs_.size() &&
       runs_[first_run].run->end - runs_[first_run].run->first < kFewestShapes))
    return 0;
  hidden_.begin(batch.target, context_);
  RunContext context = context_;
  size_t end = first_run;
  for (; end < runs_.size(); ++end) {
    const auto [bins, run, distance] = runs_[end];
    const std::optional<DrawPlan>& plan = batch.commands[run->command].plan;
    if (!plan || run->layer != context.place.layer || !hidden_.admits(*plan)) break;
    context.plan = &*plan;
    if (plan->is_opaque) hidden_.add(context, contents(*bins, *run, context.place.box()));
  }
  return end;
}

void TileWorker::forget_bounds() {
  for (BlockBounds& bounds : bounds_) bounds.behind = BlockBounds::Behind::Unknown;
}

void TileWorker::run_plain(const Batch& batch, const ShapeList& list) {
  const DrawPlan& plan = *context_.plan;
  SampleCounts counts;
  for (int sample = 0; sample < plan.grid.samples; ++sample) {
    Tile<uint32_t>* tile = depth_tile(batch.target, context_.place, sample);
    if (!batch.comparison) {
      draw_shapes(list, context_.samples(sample), plan.depth, opener_.open(tile, plan.depth.write),
                  bounds_[sample], plan.statistics ? &counts : nullptr);
      continue;
    }
    const ComparedTile compared{
        opener_.open(tile, false),
        plan.depth.write ? &batch.comparison->depths(context_.place, sample) : nullptr,
        outcomes_.bits.data()};
    outcomes_.touched_blocks |=
        compare_shapes(list, context_.samples(sample), plan.depth, compared, outcomes_.counts);
  }
  if (plan.statistics) add_shared(plan.statistics->samples, counts);
}

void TileWorker::run_full(const Batch& batch, const ShapeList& list, bool is_in_stretch) {
  const DrawPlan& plan = *context_.plan;
  if (plan.depth.write) forget_bounds();
  tests_.begin(batch, context_, outcomes_, is_in_stretch && hidden_.applies_to(plan) ? &hidden_ : nullptr);
  if (plan.shades_fragments) fragments_.begin(batch.target, context_, tests_);
  for (const Shape& shape : list.shapes) run_shape(shape, list.details);
  if (plan.shades_fragments) fragments_.flush();
  tests_.end();
}

void TileWorker::run_shape(const Shape& shape, const ShapeDetail* details) {
  const TilePlace& place = context_.place;
  const PixelGrid& grid = context_.plan->grid;
  const Box box = shape.bounds & place.box();
  if (box.empty()) return;
  std::array<TileEdges, kMaxSamples> edges;
  for (int sample = 0; sample < grid.samples; ++sample) {
    edges[sample] = edges_in_tile(shape, details, place.x, place.y, grid.location(sample).offset);
  }
  std::array<BlockMask, kMaxSamples> coverage;
  PixelBlock block{.shape = &shape, .covered = coverage.data()};
  block.detail = shape.flags & Shape::kHasDetail ? &details[shape.flags >> Shape::kDetailShift] : nullptr;
  for (int y = box.y0 & -kBlockSize; y < box.y1; y += kBlockSize) {
    for (int x = box.x0 & -kBlockSize; x < box.x1; x += kBlockSize) {
      block.x = x - place.x;
      block.y = y - place.y;
      BlockMask within = box_mask(box, x, y), any_sample = 0;
      if (block.detail && block.detail->kind == ShapeKind::Disc)
        within = disc_mask(*block.detail, x, y, within);
      if (const PixelRectangle* pixels = context_.plan->draw->pixels.get();
          pixels && context_.plan->shades_fragments)
        within = look_up_pixels(*pixels, x, y, within).covered;
      for (int sample = 0; sample < grid.samples; ++sample) {
        const Overlap kind = overlap(edges[sample], block.x, block.y);
        BlockMask& covered = block.covered[sample] = kind == Overlap::None ? 0 : within;
        if (kind == Overlap::Part) covered = context_.kernels->cover(edges[sample], block.x, block.y, within);
        any_sample |= covered;
      }
      if (any_sample != 0) run_block(block);
    }
  }
}

void TileWorker::run_block(PixelBlock& block) {
  const DrawPlan& plan = *context_.plan;
  if (plan.shades_fragments) {
    if (block.detail->outcome == Outcome::Passed) return fragments_.add(block);
    fragments_.flush();  // a rejected fragment is reported after those that came before it
  }
  BlockSamples samples{.stippled = stippled_mask(context_, block)};
  const auto run_samples = [&](BlockMask present) {
    for (samples.sample = 0; samples.sample < plan.grid.samples; ++samples.sample) {
      samples.covered = block.covered[samples.sample] & present;
      samples.uncovered = (plan.sample_mask >> samples.sample & 1) || samples.stencils ? 0 : ~BlockMask{0};
      if (samples.covered != 0) tests_.run(block, samples);
    }
  };
  const PixelRectangle* pixels = plan.draw->pixels.get();
  if (!pixels) return run_samples(~BlockMask{0});
  const BlockOfPixels found =
      look_up_pixels(*pixels, context_.place.x + block.x, context_.place.y + block.y, block.covered[0]);
  samples.depth = found.depths.data();
  samples.stencils = pixels->stencils.empty() ? nullptr : found.stencils.data();
  run_samples(found.covered);
}

}  // namespace glfathom::raster
