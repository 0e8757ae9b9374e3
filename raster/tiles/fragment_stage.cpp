#include "raster/tiles/fragment_stage.h"

#include <cstring>
#include <utility>

#include "raster/queue/tally.h"
#include "raster/shader/notebook.h"
#include "raster/texture/conversions.h"
#include "raster/tiles/coverage.h"

namespace glfathom::raster {
namespace {

// The lower left pixel of each quad that has any of the mask.
BlockMask quad_corners(BlockMask mask) {
  mask |= mask >> 1;
  mask |= mask >> kBlockSize;
  return mask & 0x0055005500550055;
}

// In its block. It is outside for a pixel of the rows beside the block.
int pixel_of(int corner, size_t column) {
  return corner + static_cast<int>(column & 1) + static_cast<int>(column & 2) * (kBlockSize / 2);
}

bool is_in_block(int pixel) { return static_cast<unsigned>(pixel) < kBlockArea; }

// A bit for each of a quad's pixels.
uint8_t quad_bits(BlockMask mask, int corner) {
  const BlockMask rows = corner < 0 ? mask << -corner : mask >> corner;
  return (rows & 3) | (rows >> (kBlockSize - 2) & 0xc);
}

}  // namespace

void FragmentStage::begin(const Target& target, const RunContext& context, SampleTests& tests) {
  target_ = &target;
  context_ = context;
  tests_ = &tests;
  has_shaded_ = false;
  waiting_.clear();
  quads_ = 0;
  const ShadingInfo& shading = *context.plan->shading;
  first_color_ = kVaryings + shading.varyings.size();
  first_destination_ = first_color_ + std::max(shading.color_rows, 4);
  const size_t floats =
      (first_destination_ + 4 * std::bit_width(size_t{shading.fetched_buffers}) + 1) * kStride;
  if (rows_.size() < floats) rows_.resize(floats);
  const PixelGrid& grid = context.plan->grid;
  masks_.resize(kBatchQuads * grid.samples);
  sample_offsets_.clear();
  for (int sample = 0; grid.is_multisampled && sample < grid.samples; ++sample) {
    const FixedPoint offset = grid.location(sample).offset;
    sample_offsets_.push_back(
        {static_cast<float>(offset.x) / kSubpixels, static_cast<float>(offset.y) / kSubpixels});
  }
}

void FragmentStage::add_quads(const PixelBlock& block, BlockMask mask, int first_row) {
  const int x = context_.place.x + block.x, y = context_.place.y + block.y + first_row;
  size_t quad = quads_;
  for_each_pixel(quad_corners(mask), [&](int corner) {
    places_[quad] = {static_cast<int16_t>(x + (corner & (kBlockSize - 1))),
                     static_cast<int16_t>(y + (corner >> 3))};
    corners_[quad++] = static_cast<int8_t>(first_row * kBlockSize + corner);
  });
  quads_ = quad;
}

void FragmentStage::add(const PixelBlock& block) {
  const DrawPlan& plan = *context_.plan;
  first_reported_ = tests_->fragments().size();
  BlockMask any_sample = 0;
  for (int sample = 0; sample < plan.grid.samples; ++sample) {
    block.covered[sample] =
        plan.tests_early ? tests_->test_early(block, sample) : tests_->worth_shading(block, sample);
    any_sample |= block.covered[sample];
  }
  if (any_sample == 0) return;
  // A whole batch reads the colour buffers before any of it writes them.
  if (plan.reads_color) {
    BlockMask& waiting = waiting_pixels_[offset_in_tile(block.x, block.y) / kBlockArea];
    if ((waiting & any_sample) != 0) flush();
    waiting |= any_sample;
  }
  const size_t first = quads_;
  // The driver pairs a window's rows from the top, and derivatives depend on the pairing.
  if (plan.grid.is_flipped && plan.grid.height % 2 != 0) {
    add_quads(block, any_sample << kBlockSize, -1);
    add_quads(block, any_sample >> (kBlockArea - kBlockSize), kBlockSize - 1);
  } else {
    add_quads(block, any_sample, 0);
  }
  BlockMask* masks = &masks_[waiting_.size() * plan.grid.samples];
  for (int sample = 0; sample < plan.grid.samples; ++sample) masks[sample] = block.covered[sample];
  waiting_.push_back({{block.shape, block.detail, block.x, block.y, masks}, first, quads_});
  if (quads_ >= kBatchQuads || plan.reports_color) flush();
}

void FragmentStage::flush() {
  if (quads_ == 0) return;
  const DrawPlan& plan = *context_.plan;
  const ShadingInfo& shading = *plan.shading;
  const PixelGrid& grid = plan.grid;
  const bool is_per_sample =
      (grid.samples > 1 && shading.fetched_buffers != 0) ||
      (grid.is_multisampled &&
       (shading.runs_per_sample ||
        plan.draw->state.multisample.least_shaded_share * static_cast<float>(grid.samples) > 1));
  const float centre = 0.5F - grid.plane_centre();
  for (int sample = 0; sample < (is_per_sample ? grid.samples : 1); ++sample) {
    const int end_sample = is_per_sample ? sample + 1 : grid.samples;
    place_quads(is_per_sample ? grid.location(sample) : SampleLocation{{}, centre, centre});
    for (const Waiting& waiting : waiting_) {
      interpolate(waiting);
      if (shading.reads_smoothing) find_smoothing(waiting);
      if (plan.draw->pixels) take_pixels(waiting);
      if (shading.reads_coverage) find_coverage(waiting, sample, end_sample);
    }
    if (plan.may_read_undefined) std::fill_n(undefined_.begin(), 4 * quads_, 0);
    if (shading.fetched_buffers != 0) fetch_colors(sample);
    shade(sample);
    if (plan.may_read_undefined && plan.writes_color && shading.may_discard)
      mark_discards(sample, end_sample);
    if (!plan.tests_early || shading.may_discard || shading.writes_sample_mask || plan.has_stopped()) {
      for (const Waiting& waiting : waiting_) resolve(waiting, sample, end_sample);
    }
    if (plan.writes_color) write_colors(sample, end_sample);
    if (plan.reports_color) report_color(sample, end_sample);
  }
  if (plan.reads_color) waiting_pixels_.fill(0);
  waiting_.clear();
  quads_ = 0;
}

void FragmentStage::place_quads(const SampleLocation& location) {
  using Quad = float __attribute__((vector_size(16)));
  const TileSamples samples(0, 0, context_.plan->grid, location);
  const float coord_x = 0.5F + static_cast<float>(location.offset.x) / kSubpixels;
  const float coord_y = 0.5F + static_cast<float>(location.offset.y) / kSubpixels;
  const auto store = [this](size_t index, size_t quad, Quad values) {
    std::memcpy(row(index) + 4 * quad, &values, sizeof values);
  };
  const bool reads_coord = context_.plan->shading->reads_coord;
  for (size_t quad = 0; quad < quads_; ++quad) {
    const Quad x = static_cast<float>(places_[quad].x) + Quad{0, 1, 0, 1},
               y = static_cast<float>(places_[quad].y) + Quad{0, 0, 1, 1};
    store(kPlaneX, quad, samples.plane_x + x);
    store(kPlaneY, quad, samples.plane_y + samples.plane_step_y * y);
    if (!reads_coord) continue;
    store(kCoord, quad, coord_x + x);
    store(kCoord + 1, quad, coord_y + y);
  }
}

// Writes a little beyond the block's columns, which the next block then overwrites.
void FragmentStage::interpolate(const Waiting& waiting) {
  const ShadingInfo& shading = *context_.plan->shading;
  const PixelBlock& block = waiting.block;
  const size_t first = 4 * waiting.first, count = 4 * waiting.end - first;
  const auto at = [&](size_t index) { return row(index) + first; };
  const auto evaluate = [&](const Plane& plane, size_t index) {
    context_.kernels->interpolate(plane, at(kPlaneX), at(kPlaneY), count, at(index));
  };
  const Plane* planes = &context_.bins->planes()[block.detail->first_plane];
  context_.kernels->interpolate_varyings(planes, shading.varyings, at(kPlaneX), at(kPlaneY), count,
                                         {at(kVaryings), kStride});
  if (shading.reads_facing) {
    std::fill_n(&front_facing_[first], count, block.is_front_facing());
    std::fill_n(&primitive_ids_[first], count, block.detail->primitive_id);
  }
  if (shading.reads_coord || shading.writes_depth || shading.reads_smoothing) {
    evaluate(block.shape->depth, kCoord + 2);
    evaluate(planes[kInverseWPlane], kCoord + 3);
    const float offset = block.shape->depth_offset;
    for (size_t i = 0; i < count && offset != 0; ++i) at(kCoord + 2)[i] += offset;
    if (shading.writes_depth) std::copy_n(at(kCoord + 2), count, at(kDepth));
  }
  if (shading.reads_point_coord || shading.reads_smoothing) {
    evaluate(planes[kPointCoordPlane], kPointCoord);
    evaluate(planes[kPointCoordPlane + 1], kPointCoord + 1);
  }
}

// GL leaves the shape of this coverage to the driver, and these are llvmpipe's.
void FragmentStage::find_smoothing(const Waiting& waiting) {
  const ShapeDetail& detail = *waiting.block.detail;
  const float solid = (1 - 1 / detail.radius) * (1 - 1 / detail.radius);
  const bool has_hard_rim = context_.plan->draw->state.point.has_hard_rim;
  // Mesa 25 fades a line under a pixel long here, and Mesa 22 by moving its ends.
  const float most_along =
      context_.plan->draw->state.habits == Habits::Mesa22 ? 1 : std::min(2 * detail.half_length - 1, 1.0F);
  for (size_t i = 4 * waiting.first; i < 4 * waiting.end; ++i) {
    const float s = row(kPointCoord)[i], t = row(kPointCoord + 1)[i], w = 1 / row(kCoord + 3)[i];
    const float squared = (2 * s - 1) * (2 * s - 1) + (2 * t - 1) * (2 * t - 1);
    row(kSmoothing)[i] = detail.kind == ShapeKind::SmoothLine
                             ? limit(detail.radius - std::abs(s) * w, 0, 1) *
                                   limit(detail.half_length - std::abs(t) * w, 0, most_along)
                         : detail.kind == ShapeKind::Disc && (squared > solid) != has_hard_rim
                             ? limit((1 - squared) / (1 - solid), 0, 0x1p20F)
                             : 1;
  }
}

void FragmentStage::take_pixels(const Waiting& waiting) {
  const PixelRectangle& pixels = *context_.plan->draw->pixels;
  const PixelBlock& block = waiting.block;
  const std::vector<Varying>& varyings = context_.plan->shading->varyings;
  const BlockOfPixels found =
      look_up_pixels(pixels, context_.place.x + block.x, context_.place.y + block.y, block.covered[0]);
  for (size_t i = 4 * waiting.first; i < 4 * waiting.end; ++i) {
    const int pixel = pixel_of(corners_[i / 4], i);
    if (!is_in_block(pixel)) continue;
    row(kDepth)[i] = row(kCoord + 2)[i] = found.depths[pixel];
    if (!pixels.colors || found.sources[pixel] >= pixels.colors->size()) continue;
    const Texel color = pixels.colors->get(found.sources[pixel]);
    for (size_t varying = 0; varying < varyings.size(); ++varying) {
      const auto channel = static_cast<size_t>(varyings[varying].raster_attribute - kRasterColor);
      if (channel < color.size()) row(kVaryings + varying)[i] = std::bit_cast<float>(color[channel]);
    }
  }
}

void FragmentStage::find_coverage(const Waiting& waiting, int first_sample, int end_sample) {
  const DrawPlan& plan = *context_.plan;
  const BlockMask stippled = stippled_mask(context_, waiting.block);
  for (size_t i = 4 * waiting.first; i < 4 * waiting.end; ++i) {
    uint32_t samples = 0;
    for (int sample = first_sample; sample < end_sample; ++sample)
      samples |= (quad_bits(waiting.block.covered[sample] & ~stippled, corners_[i / 4]) >> i % 4 & 1U)
                 << sample;
    coverage_[i] = plan.grid.is_multisampled ? samples & plan.sample_mask : samples != 0 ? 1 : 0;
  }
}

QuadList FragmentStage::covered_quads(int sample) {
  for (const Waiting& waiting : waiting_) {
    const BlockMask covered = waiting.block.covered[sample];
    for (size_t quad = waiting.first; quad < waiting.end; ++quad)
      live_[quad] = quad_bits(covered, corners_[quad]);
  }
  return {std::span(places_).first(quads_), live_.data(),
          context_.place.layer * context_.plan->grid.samples + sample};
}

void FragmentStage::fetch_colors(int sample) {
  const DrawPlan& plan = *context_.plan;
  std::fill(row(first_destination_),
            row(first_destination_ + 4 * std::bit_width(size_t{plan.shading->fetched_buffers})), 0);
  if (target_->colors == nullptr || !plan.draw->color) return;
  for (const ColorAttachment& attachment : *target_->colors) {
    if ((plan.shading->fetched_buffers >> attachment.draw_buffer & 1) == 0) continue;
    const QuadList quads = covered_quads(sample);
    writer_.read(*plan.draw->color, attachment, quads,
                 color_rows(first_destination_ + size_t{4} * attachment.draw_buffer));
    find_undefined(attachment, quads, undefined_.data());
  }
}

void FragmentStage::shade(int sample) {
  const DrawPlan& plan = *context_.plan;
  const size_t count = 4 * quads_;
  std::fill_n(fates_.begin(), count, FragmentFate::Kept);

  if (plan.shading->writes_sample_mask) std::fill_n(sample_masks_.begin(), count, ~0U);
  const FragmentBatch batch{.count = count,
                            .coord = {row(kCoord), kStride},
                            .varyings = {row(kVaryings), kStride},
                            .point_coord = {row(kPointCoord), kStride},
                            .smoothing = row(kSmoothing),
                            .destination = {row(first_destination_), kStride},
                            .front_facing = front_facing_.data(),
                            .primitive_id = primitive_ids_.data(),
                            .coverage = coverage_.data(),
                            .sample_offsets = sample_offsets_,
                            .sample = static_cast<uint32_t>(sample),
                            .sample_count = static_cast<uint32_t>(plan.grid.samples),
                            .target_height = plan.grid.height,
                            .upper_rows_lead = plan.grid.is_flipped,
                            .continues_draw = std::exchange(has_shaded_, true),
                            .watched = plan.reports_color ? reported_column() : SIZE_MAX,
                            .fate = fates_.data(),
                            .depth = row(kDepth),
                            .sample_mask = sample_masks_.data(),
                            .stencil_reference = references_.data(),
                            .undefined = plan.may_read_undefined ? undefined_.data() : nullptr,
                            .color = {row(first_color_), kStride}};
  if (!plan.has_stopped() && plan.draw->shading->shade_fragments(plan.draw->inputs, batch)) return;
  std::fill_n(fates_.begin(), count, FragmentFate::Discarded);
  plan.note_shader_stopped();
}

template <typename Test>
BlockMask FragmentStage::pixels_where(const Waiting& waiting, const Test& test) const {
  BlockMask mask = 0;
  for (size_t quad = waiting.first; quad < waiting.end; ++quad) {
    const size_t i = 4 * quad;
    const BlockMask rows = BlockMask{test(i)} | BlockMask{test(i + 1)} << 1 |
                           BlockMask{test(i + 2)} << kBlockSize | BlockMask{test(i + 3)} << (kBlockSize + 1);
    mask |= corners_[quad] < 0 ? rows >> -corners_[quad] : rows << corners_[quad];
  }
  return mask;
}

// Leaves in the block's masks the samples that are to get colour.
void FragmentStage::resolve(const Waiting& waiting, int first_sample, int end_sample) {
  const DrawPlan& plan = *context_.plan;
  const ShadingInfo& shading = *plan.shading;
  BlockSamples samples{.stippled = stippled_mask(context_, waiting.block)};
  samples.discarded = pixels_where(waiting, [this](size_t i) { return fates_[i] != FragmentFate::Kept; });
  if (samples.discarded != 0 && plan.statistics != nullptr) {
    samples.alpha_failed =
        pixels_where(waiting, [this](size_t i) { return fates_[i] == FragmentFate::AlphaFailed; });
    samples.discarded &= ~samples.alpha_failed;
  }
  const auto in_block_order = [&](const auto* columns, auto& values) {
    values.fill(0);
    for (size_t i = 4 * waiting.first; i < 4 * waiting.end; ++i)
      values[pixel_of(corners_[i / 4], i) + kBlockSize] = columns[i];
    return &values[kBlockSize];
  };
  std::array<float, kQuadsArea> depth;
  if (shading.writes_depth || plan.draw->pixels) samples.depth = in_block_order(row(kDepth), depth);
  std::array<uint32_t, kQuadsArea> references;
  if (shading.writes_stencil_reference) samples.references = in_block_order(references_.data(), references);
  const bool uses_mask = plan.grid.is_multisampled && shading.writes_sample_mask;
  const bool uses_alpha =
      plan.grid.is_multisampled && plan.draw->state.multisample.alpha_to_coverage && shading.color_rows >= 4;
  const float* alpha = row(first_color_ + 3);
  const auto dither = [&](size_t i) {
    constexpr float kOrdered[2][2] = {{0.125F, 0.625F}, {0.875F, 0.375F}};
    if (plan.draw->state.habits == Habits::Mesa22) return 0.0F;
    const int y = plan.grid.driver_row(places_[i / 4].y + static_cast<int>(i % 4 / 2));
    return kOrdered[y & 1][i % 2] / static_cast<float>(plan.grid.samples);
  };
  for (int sample = first_sample; sample < end_sample; ++sample) {
    BlockMask& covered = waiting.block.covered[sample];
    if (covered == 0) continue;
    samples.sample = sample;
    samples.covered = covered;
    samples.uncovered = plan.sample_mask >> sample & 1 ? 0 : ~BlockMask{0};
    const float threshold = static_cast<float>(sample) / plan.grid.samples;
    if (uses_mask)
      samples.uncovered |=
          pixels_where(waiting, [&](size_t i) { return (sample_masks_[i] >> sample & 1) == 0; });
    if (uses_alpha)
      samples.uncovered |=
          pixels_where(waiting, [&](size_t i) { return !(alpha[i] - dither(i) > threshold); });
    covered = plan.tests_early ? samples.surviving() : tests_->run(waiting.block, samples);
  }
}

size_t FragmentStage::reported_column() const {
  const Box& pixel = context_.plan->reported;
  for (size_t quad = 0; quad < quads_; ++quad) {
    const auto x = static_cast<size_t>(pixel.x0 - places_[quad].x),
               y = static_cast<size_t>(pixel.y0 - places_[quad].y);
    if (x < 2 && y < 2) return 4 * quad + 2 * y + x;
  }
  return SIZE_MAX;
}

// Each block is shaded by itself then, so the attachment holds what this fragment left.
void FragmentStage::report_color(int first_sample, int end_sample) {
  const DrawPlan& plan = *context_.plan;
  const Notebook* notebook = plan.draw->inputs.notebook;
  const size_t column = reported_column();
  for (Fragment& fragment : tests_->fragments().subspan(first_reported_)) {
    if (fragment.sample < first_sample || fragment.sample >= end_sample) continue;
    fragment.is_shaded = true;
    if (notebook != nullptr) fragment.invocation = notebook->invocations.size() - 1;
    if (target_->colors == nullptr || target_->colors->empty()) continue;
    const ColorAttachment& attachment = target_->colors->front();
    const TextureImage& image = *attachment.image;
    fragment.color_after =
        image.get(image.index(fragment.x, fragment.y, fragment.layer * plan.grid.samples + fragment.sample));
    const int first_row =
        plan.shading->color_rows == 0 ? kNoRow : plan.shading->color_row[attachment.draw_buffer];
    fragment.has_color_out = first_row != kNoRow;
    for (size_t channel = 0; channel < 4 && first_row != kNoRow; ++channel)
      fragment.color_out[channel] = std::bit_cast<uint32_t>(row(first_color_ + first_row + channel)[column]);
  }
}

// A pixel is undefined too when an undefined texel decides that it stays as it was.
void FragmentStage::mark_discards(int first_sample, int end_sample) {
  const DrawPlan& plan = *context_.plan;
  for (const ColorAttachment& attachment : *target_->colors) {
    for (int sample = first_sample; sample < end_sample && plan.color_row(attachment) != kNoRow; ++sample)
      mark_undefined(*plan.draw->color, attachment, covered_quads(sample), undefined_.data());
  }
}

void FragmentStage::write_colors(int first_sample, int end_sample) {
  const DrawPlan& plan = *context_.plan;
  const ColorState& state = *plan.draw->color;
  const int second_row = plan.shading->second_color_row;
  const ConstColorRows second =
      second_row == kNoRow ? ConstColorRows{} : for_reading(color_rows(first_color_ + second_row));
  for (const ColorAttachment& attachment : *target_->colors) {
    const int first_row = plan.color_row(attachment);
    if (first_row == kNoRow) continue;
    const ColorRows source = color_rows(first_color_ + first_row);
    if (state.alpha_to_one && plan.grid.is_multisampled && !attachment.format.is_integer())
      std::fill_n(source[3], 4 * quads_, 1);
    for (int sample = first_sample; sample < end_sample; ++sample) {
      const QuadList quads = covered_quads(sample);
      sample == first_sample || reads_destination(state, attachment)
          ? writer_.write(state, attachment, quads, for_reading(source), second)
          : writer_.repeat(state, attachment, quads);
      if (plan.may_read_undefined) mark_undefined(state, attachment, quads, undefined_.data());
      if (plan.statistics != nullptr) add_shared(plan.statistics->color_digest, digest_of(attachment, quads));
    }
  }
}

}  // namespace glfathom::raster
