#include "raster/tiles/sample_tests.h"

#include <utility>

#include "raster/queue/tally.h"
#include "raster/tiles/coverage.h"

namespace glfathom::raster {
namespace {

constexpr size_t kFragmentsPerDelivery = 4096;

}  // namespace

void SampleTests::begin(const Batch& batch, const RunContext& context, TileOutcomes& outcomes,
                        const HiddenSurfaces* hidden) {
  hidden_ = hidden;
  batch_ = &batch;
  context_ = context;
  outcomes_ = &outcomes;
  statistics_ = {};
  fragments_.clear();
}

void SampleTests::end() {
  add_shared(context_.plan->statistics, statistics_);
  deliver();
}

BlockMask SampleTests::run(const PixelBlock& block, const BlockSamples& samples) {
  if (batch_->observation) return observe(block, samples);
  if (samples.surviving() == 0) return 0;
  find_incoming(block, samples);
  if (batch_->comparison) return compare(block, samples), 0;
  const Verdict verdict =
      test(block, samples, context_.plan->depth.func, open(batch_->target, block, samples.sample, true));
  count(verdict);
  return unhidden(block, samples.sample, verdict.passed);
}

BlockMask SampleTests::unhidden(const PixelBlock& block, int sample, BlockMask wanted) const {
  if (hidden_ == nullptr || wanted == 0) return wanted;
  return context_.kernels->test_depth(hidden_->func(), incoming_.data(),
                                      hidden_->depths(sample) + offset_in_tile(block.x, block.y), wanted);
}

BlockMask SampleTests::worth_shading(const PixelBlock& block, int sample) {
  const DrawPlan& plan = *context_.plan;
  const BlockMask covered = block.covered[sample];
  // Under every other function, a write can only make the test harder.
  const bool can_recover = plan.depth.func == CompareFunc::NotEqual || plan.depth.func == CompareFunc::Always;
  if (covered == 0 || can_recover || plan.statistics || plan.tests_stencil || plan.shading->writes_depth ||
      plan.is_serial || plan.draw->pixels) {
    return covered;
  }
  find_incoming(block, {.sample = sample, .covered = covered});
  const Stored stored = open(batch_->target, block, sample, false);
  return unhidden(block, sample,
                  context_.kernels->test_depth(plan.depth.func, incoming_.data(), stored.depth, covered));
}

BlockMask SampleTests::test_early(const PixelBlock& block, int sample) {
  if (block.covered[sample] == 0) return 0;
  return run(block, {.sample = sample,
                     .covered = block.covered[sample],
                     .stippled = stippled_mask(context_, block),
                     .uncovered = (context_.plan->sample_mask >> sample & 1) != 0 ? 0 : ~BlockMask{0}});
}

SampleTests::Stored SampleTests::open(const Target& target, const PixelBlock& block, int sample,
                                      bool for_writing) {
  const DrawPlan& plan = *context_.plan;
  const int offset = offset_in_tile(block.x, block.y);
  uint32_t* depth =
      depth_opener_.open(depth_tile(target, context_.place, sample), for_writing && plan.depth.write);
  if (!plan.tests_stencil && !batch_->observation) return {depth + offset, nullptr};
  Tile<uint8_t>* stencil = stencil_tile(target, context_.place, sample);
  return {depth + offset, stencil_opener_.open(stencil, for_writing && plan.tests_stencil) + offset};
}

void SampleTests::find_incoming(const PixelBlock& block, const BlockSamples& samples) {
  const BlockKernels& kernels = *context_.kernels;
  if (!samples.depth) {
    kernels.interpolate_depth(*block.shape, context_.samples(samples.sample), block.x, block.y,
                              samples.covered, interpolated_.data());
  }
  kernels.encode_depth(context_.plan->depth, samples.depth ? samples.depth : interpolated_.data(),
                       samples.covered, incoming_.data());
}

SampleTests::Verdict SampleTests::test(const PixelBlock& block, const BlockSamples& samples, CompareFunc func,
                                       Stored stored) const {
  const DrawPlan& plan = *context_.plan;
  const StencilState& stencil = plan.draw->state.stencil;
  const StencilFace& face = block.is_front_facing() ? stencil.front : stencil.back;
  if (!plan.depth_bounds && !samples.references)
    return test_with(face, samples.surviving(), samples, func, stored);

  Verdict verdict;
  for_each_pixel(samples.surviving(), [&](int pixel) {
    // Stored depths of every format are in the order of their bits.
    const auto& bounds = plan.depth_bounds;
    if (bounds && (stored.depth[pixel] < (*bounds)[0] || stored.depth[pixel] > (*bounds)[1])) {
      verdict.out_of_bounds |= pixel_bit(pixel);
      return;
    }
    StencilFace own = face;
    if (samples.references) own.reference = static_cast<uint8_t>(samples.references[pixel]);
    const Verdict one = test_with(own, pixel_bit(pixel), samples, func, stored);
    verdict.stencil_failed |= one.stencil_failed;
    verdict.depth_failed |= one.depth_failed;
    verdict.passed |= one.passed;
  });
  return verdict;
}

SampleTests::Verdict SampleTests::test_with(const StencilFace& face, BlockMask arriving,
                                            const BlockSamples& samples, CompareFunc func,
                                            Stored stored) const {
  const DrawPlan& plan = *context_.plan;
  const BlockKernels& kernels = *context_.kernels;
  const bool tests_stencil = plan.tests_stencil && !samples.stencils;
  const BlockMask tested = tests_stencil ? kernels.test_stencil(face, stored.stencil, arriving) : arriving;
  const BlockMask passed = kernels.test_depth(func, incoming_.data(), stored.depth, tested);
  const Verdict verdict{arriving & ~tested, tested & ~passed, passed};
  if (plan.depth.write) kernels.write_depth(incoming_.data(), passed, stored.depth);
  if (tests_stencil) {
    kernels.update_stencil(face, face.on_stencil_fail, verdict.stencil_failed, stored.stencil);
    kernels.update_stencil(face, face.on_depth_fail, verdict.depth_failed, stored.stencil);
    kernels.update_stencil(face, face.on_pass, verdict.passed, stored.stencil);
  } else if (plan.tests_stencil) {
    for_each_pixel(arriving, [&](int pixel) {
      stored.stencil[pixel] ^= (stored.stencil[pixel] ^ samples.stencils[pixel]) & face.write_mask;
    });
  }
  return verdict;
}

void SampleTests::count(const Verdict& verdict) {
  if (!context_.plan->statistics) return;
  statistics_.samples.passed += std::popcount(verdict.passed);
  statistics_.samples.failed += std::popcount(verdict.depth_failed);
  statistics_.stencil_failed += std::popcount(verdict.stencil_failed);
}

void SampleTests::compare(const PixelBlock& block, const BlockSamples& samples) {
  const int offset = offset_in_tile(block.x, block.y);
  const bool is_tested = batch_->target.depth && !samples.stencils;
  outcomes_->touched_blocks |= uint64_t{1} << offset / kBlockArea;
  for (int i = 0; i < kCompareFuncCount; ++i) {
    const auto func = static_cast<CompareFunc>(i);
    const Stored stored = open(batch_->comparison->target(func), block, samples.sample, true);
    const Verdict verdict = test(block, samples, is_tested ? func : CompareFunc::Always, stored);
    outcomes_->counts[i].passed += std::popcount(verdict.passed);
    outcomes_->counts[i].failed += std::popcount(verdict.depth_failed);
    context_.kernels->set_bits(1U << i, verdict.passed, &outcomes_->bits[offset]);
    context_.kernels->set_bits(1U << (kCompareFuncCount + i), verdict.depth_failed, &outcomes_->bits[offset]);
  }
}

BlockMask SampleTests::observe(const PixelBlock& block, const BlockSamples& samples) {
  const DrawPlan& plan = *context_.plan;
  const bool is_rejected = block.detail->outcome != Outcome::Passed;
  const int x = context_.place.x + block.x, y = context_.place.y + block.y;
  find_incoming(block, samples);
  const Stored stored = open(batch_->target, block, samples.sample, !is_rejected);
  std::array<uint32_t, kBlockArea> depth_before;
  std::array<uint8_t, kBlockArea> stencil_before;
  std::copy_n(stored.depth, kBlockArea, depth_before.begin());
  std::copy_n(stored.stencil, kBlockArea, stencil_before.begin());
  const Verdict verdict = is_rejected ? Verdict{} : test(block, samples, plan.depth.func, stored);
  count(verdict);

  const std::array<std::pair<BlockMask, Outcome>, 7> stops{
      {{samples.stippled, Outcome::Stippled},
       {samples.discarded, Outcome::Discarded},
       {samples.alpha_failed, Outcome::AlphaFailed},
       {samples.uncovered, Outcome::CoverageFailed},
       {verdict.out_of_bounds, Outcome::OutsideDepthBounds},
       {verdict.stencil_failed, Outcome::StencilFailed},
       {verdict.depth_failed, Outcome::DepthFailed}}};
  for_each_pixel(samples.covered & box_mask(plan.reported, x, y), [&](int pixel) {
    const auto stop =
        std::ranges::find_if(stops, [&](const auto& stage) { return stage.first >> pixel & 1; });
    fragments_.push_back(
        {.x = static_cast<uint16_t>(x + pixel % kBlockSize),
         .y = static_cast<uint16_t>(y + pixel / kBlockSize),
         .layer = static_cast<uint16_t>(context_.place.layer),
         .sample = static_cast<uint8_t>(samples.sample),
         .outcome = is_rejected || stop == stops.end() ? block.detail->outcome : stop->second,
         .primitive = block.detail->primitive,
         .incoming = incoming_[pixel],
         .stored = depth_before[pixel],
         .stored_after = stored.depth[pixel],
         .stencil = stencil_before[pixel],
         .stencil_after = stored.stencil[pixel],
         .front_facing = block.is_front_facing(),
         .wrote_depth = plan.depth.write && (verdict.passed >> pixel & 1)});
  });
  if (fragments_.size() >= kFragmentsPerDelivery && !plan.reports_color) deliver();
  return verdict.passed;
}

void SampleTests::deliver() {
  if (!fragments_.empty()) batch_->observation->on_fragments(fragments_);
  fragments_.clear();
}

}  // namespace glfathom::raster
