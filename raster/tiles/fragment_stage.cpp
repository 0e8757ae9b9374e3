#include "raster/tiles/fragment_stage.h"

#include "raster/tiles/coverage.h"

namespace glfathom::raster {
namespace {

// The lower left pixel of each quad that has any of the mask.
BlockMask quad_corners(BlockMask mask) {
  mask |= mask >> 1;
  mask |= mask >> kBlockSize;
  return mask & 0x0055005500550055;
}

// No bit for a pixel of the rows beside the block.
BlockMask bit_if(bool condition, int pixel) {
  return BlockMask{condition && static_cast<unsigned>(pixel) < kBlockArea} << (pixel & (kBlockArea - 1));
}

}  // namespace

void FragmentStage::begin(const RunContext& context, SampleTests& tests) {
  context_ = context;
  tests_ = &tests;
  waiting_.clear();
  count_ = 0;
  const size_t floats = (kVaryings + context.plan->shading->varyings.size()) * kStride;
  if (rows_.size() < floats) rows_.resize(floats);
  const PixelGrid& grid = context.plan->grid;
  sample_offsets_.clear();
  for (int sample = 0; grid.is_multisampled && sample < grid.samples; ++sample) {
    const FixedPoint offset = grid.location(sample).offset;
    sample_offsets_.push_back(
        {static_cast<float>(offset.x) / kSubpixels, static_cast<float>(offset.y) / kSubpixels});
  }
}

void FragmentStage::add_quads(BlockMask mask, int first_row) {
  for_each_pixel(quad_corners(mask), [&](int corner) {
    for (const int step : {0, 1, kBlockSize, kBlockSize + 1})
      pixels_[count_++] = static_cast<int8_t>(first_row * kBlockSize + corner + step);
  });
}

void FragmentStage::add(PixelBlock block) {
  BlockMask any_sample = 0;
  for (int sample = 0; sample < context_.plan->grid.samples; ++sample) {
    block.covered[sample] = context_.plan->shading->early_fragment_tests
                                ? tests_->test_early(block, sample)
                                : tests_->worth_shading(block, sample);
    any_sample |= block.covered[sample];
  }
  if (any_sample == 0) return;
  const size_t first = count_;
  // The driver pairs a window's rows from the top, and derivatives depend on the pairing.
  const PixelGrid& grid = context_.plan->grid;
  if (grid.is_flipped && grid.height % 2 != 0) {
    add_quads(any_sample << kBlockSize, -1);
    add_quads(any_sample >> (kBlockArea - kBlockSize), kBlockSize - 1);
  } else {
    add_quads(any_sample, 0);
  }
  std::fill(&front_facing_[first], &front_facing_[count_], block.is_front_facing());
  std::fill(&primitive_ids_[first], &primitive_ids_[count_], block.detail->primitive_id);
  waiting_.push_back({block, first, count_});
  if (count_ >= kBatchSize) flush();
}

void FragmentStage::flush() {
  if (count_ == 0) return;
  const PixelGrid& grid = context_.plan->grid;
  const bool is_per_sample =
      grid.is_multisampled &&
      (context_.plan->shading->runs_per_sample ||
       context_.plan->draw->state.multisample.least_shaded_share * static_cast<float>(grid.samples) > 1);
  const float centre = 0.5F - grid.plane_centre();
  for (int sample = 0; sample < (is_per_sample ? grid.samples : 1); ++sample) {
    const SampleLocation location =
        is_per_sample ? grid.location(sample) : SampleLocation{{}, centre, centre};
    const int end_sample = is_per_sample ? sample + 1 : grid.samples;
    for (const Waiting& waiting : waiting_) {
      interpolate(waiting, location);
      if (context_.plan->shading->reads_coverage) find_coverage(waiting, sample, end_sample);
    }
    shade(sample);
    if (context_.plan->shading->early_fragment_tests) continue;
    for (const Waiting& waiting : waiting_) resolve(waiting, sample, end_sample);
  }
  waiting_.clear();
  count_ = 0;
}

// Writes a little beyond the block's columns, which the next block then overwrites.
void FragmentStage::interpolate(const Waiting& waiting, const SampleLocation& location) {
  const DrawPlan& plan = *context_.plan;
  const PixelBlock& block = waiting.block;
  const size_t first = waiting.first, count = waiting.end - first;
  const auto at = [&](size_t index) { return row(index) + first; };
  const TileSamples samples(context_.place.x, context_.place.y, plan.grid, location);
  const float coord_x = samples.x + 0.5F + static_cast<float>(location.offset.x) / kSubpixels;
  const float coord_y = samples.y + 0.5F + static_cast<float>(location.offset.y) / kSubpixels;
  for (size_t i = 0; i < count; ++i) {
    const auto place = static_cast<uint8_t>(pixels_[first + i] + kBlockSize);
    const int x = block.x + place % kBlockSize, y = block.y + place / kBlockSize - 1;
    at(kPlaneX)[i] = samples.plane_x + x;
    at(kPlaneY)[i] = samples.plane_y + samples.plane_step_y * y;
    at(kCoord)[i] = coord_x + x;
    at(kCoord + 1)[i] = coord_y + y;
  }
  const auto evaluate = [&](const Plane& plane, size_t index, const float* scale = nullptr) {
    context_.kernels->interpolate(plane, at(kPlaneX), at(kPlaneY), scale, count, at(index));
  };
  const Plane* planes = &context_.bins->planes()[block.detail->first_plane];
  evaluate(block.shape->depth, kCoord + 2);
  evaluate(planes[kInverseWPlane], kCoord + 3);
  const float offset = block.shape->depth_offset;
  for (size_t i = 0; i < count; ++i) {
    at(kCoord + 2)[i] += offset;
    at(kW)[i] = 1 / at(kCoord + 3)[i];
  }
  if (plan.shading->writes_depth) std::copy_n(at(kCoord + 2), count, at(kDepth));
  if (plan.shading->reads_point_coord) {
    evaluate(planes[kPointCoordPlane], kPointCoord);
    evaluate(planes[kPointCoordPlane + 1], kPointCoord + 1);
  }
  const std::vector<Varying>& varyings = plan.shading->varyings;
  for (size_t i = 0; i < varyings.size(); ++i) {
    const Plane& plane = planes[kFirstVaryingPlane + i];
    if (varyings[i].interpolation == Interpolation::Flat) {
      std::fill_n(at(kVaryings + i), count,
                  plane.origin);  // no arithmetic, for these may be an integer's bits
    } else {
      evaluate(plane, kVaryings + i, varyings[i].interpolation == Interpolation::Smooth ? at(kW) : nullptr);
    }
  }
}

void FragmentStage::find_coverage(const Waiting& waiting, int first_sample, int end_sample) {
  const DrawPlan& plan = *context_.plan;
  const BlockMask stippled = stippled_mask(context_, waiting.block);
  for (size_t i = waiting.first; i < waiting.end; ++i) {
    uint32_t samples = 0;
    for (int sample = first_sample; sample < end_sample; ++sample)
      samples |=
          (waiting.block.covered[sample] & ~stippled & bit_if(true, pixels_[i])) != 0 ? 1U << sample : 0;
    coverage_[i] = plan.grid.is_multisampled ? samples & plan.sample_mask : samples & 1;
  }
}

void FragmentStage::shade(int sample) {
  const DrawPlan& plan = *context_.plan;
  std::fill_n(fates_.begin(), count_, FragmentFate::Kept);
  if (plan.shading->writes_sample_mask) std::fill_n(sample_masks_.begin(), count_, ~0U);
  const FragmentBatch batch{.count = count_,
                            .coord = {row(kCoord), kStride},
                            .varyings = {rows_.data() + kVaryings * kStride, kStride},
                            .point_coord = {row(kPointCoord), kStride},
                            .front_facing = front_facing_.data(),
                            .primitive_id = primitive_ids_.data(),
                            .coverage = coverage_.data(),
                            .sample_offsets = sample_offsets_,
                            .sample = static_cast<uint32_t>(sample),
                            .sample_count = static_cast<uint32_t>(plan.grid.samples),
                            .layer = static_cast<uint32_t>(context_.place.layer),
                            .target_height = plan.grid.height,
                            .upper_rows_lead = plan.grid.is_flipped,
                            .fate = fates_.data(),
                            .depth = row(kDepth),
                            .sample_mask = sample_masks_.data(),
                            .stencil_reference = references_.data(),
                            .color = {row(kColor), kStride}};
  if (!plan.has_stopped() && plan.draw->shading->shade_fragments(plan.draw->inputs, batch)) return;
  std::fill_n(fates_.begin(), count_, FragmentFate::Discarded);
  plan.note_shader_stopped();
}

void FragmentStage::resolve(const Waiting& waiting, int first_sample, int end_sample) {
  const DrawPlan& plan = *context_.plan;
  const ShadingInfo& shading = *plan.shading;
  BlockSamples samples{.stippled = stippled_mask(context_, waiting.block)};
  for (size_t i = waiting.first; i < waiting.end; ++i) {
    samples.discarded |= bit_if(fates_[i] == FragmentFate::Discarded, pixels_[i]);
    samples.alpha_failed |= bit_if(fates_[i] == FragmentFate::AlphaFailed, pixels_[i]);
  }
  std::array<float, kQuadsArea> depth;
  if (shading.writes_depth) {
    depth.fill(0);
    for (size_t i = waiting.first; i < waiting.end; ++i) depth[pixels_[i] + kBlockSize] = row(kDepth)[i];
    samples.depth = &depth[kBlockSize];
  }
  std::array<uint32_t, kQuadsArea> references;
  if (shading.writes_stencil_reference) {
    for (size_t i = waiting.first; i < waiting.end; ++i) references[pixels_[i] + kBlockSize] = references_[i];
    samples.references = &references[kBlockSize];
  }
  const bool uses_mask = plan.grid.is_multisampled && shading.writes_sample_mask;
  const bool uses_alpha =
      plan.grid.is_multisampled && plan.draw->state.multisample.alpha_to_coverage && shading.color_rows == 4;
  for (int sample = first_sample; sample < end_sample; ++sample) {
    samples.sample = sample;
    samples.covered = waiting.block.covered[sample];
    if (samples.covered == 0) continue;
    samples.uncovered = plan.sample_mask >> sample & 1 ? 0 : ~BlockMask{0};
    const float threshold = static_cast<float>(sample) / plan.grid.samples;
    for (size_t i = waiting.first; (uses_mask || uses_alpha) && i < waiting.end; ++i) {
      const bool is_kept =
          (!uses_mask || (sample_masks_[i] >> sample & 1)) && (!uses_alpha || row(kColor + 3)[i] > threshold);
      samples.uncovered |= bit_if(!is_kept, pixels_[i]);
    }
    tests_->run(waiting.block, samples);
  }
}

}  // namespace glfathom::raster
