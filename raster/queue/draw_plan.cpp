#include "raster/queue/draw_plan.h"
#include "raster/color/writer.h"
#include "raster/texture/texture.h"

#include <atomic>
#include <cmath>

namespace glfathom::raster {
namespace {

// The standard sample patterns, in sixteenths of a pixel.
using Sixteenths = std::array<uint8_t, 2>;
constexpr Sixteenths kTwoSamples[] = {{12, 12}, {4, 4}};
constexpr Sixteenths kFourSamples[] = {{6, 2}, {14, 6}, {2, 10}, {10, 14}};
constexpr Sixteenths kEightSamples[] = {{9, 5}, {7, 11}, {13, 9}, {5, 3}, {3, 13}, {1, 7}, {11, 15}, {15, 1}};
constexpr Sixteenths kSixteenSamples[] = {{9, 9},   {7, 5},  {5, 10},  {12, 7}, {3, 6}, {10, 13},
                                          {13, 11}, {11, 3}, {6, 14},  {8, 1},  {4, 2}, {2, 12},
                                          {0, 8},   {15, 4}, {14, 15}, {1, 0}};

// In sub-pixels, and in the driver's coordinates.
FixedPoint standard_position(int samples, int sample) {
  if (samples > 16) {
    // No standard has this many. Here each has a row and a column of its own.
    constexpr int kUnit = kSubpixels / kMaxSamples, kRowStep = 7;
    return {sample * kUnit + kUnit / 2, sample * kRowStep % kMaxSamples * kUnit + kUnit / 2};
  }
  const Sixteenths* pattern = samples <= 2   ? kTwoSamples
                              : samples <= 4 ? kFourSamples
                              : samples <= 8 ? kEightSamples
                                             : kSixteenSamples;
  return {pattern[sample][0] * (kSubpixels / 16), pattern[sample][1] * (kSubpixels / 16)};
}

uint32_t lowest_samples(int count) { return static_cast<uint32_t>((uint64_t{1} << count) - 1); }

// Unlike std::clamp, this turns NaN into `low`.
float bounded(float value, float low, float high) { return value > low ? std::min(value, high) : low; }

FixedPoint given_position(const std::array<float, 2>& position, bool is_flipped) {
  const auto snapped = [](float value) {
    return static_cast<int32_t>(std::lrint(bounded(value, 0, 1) * kSubpixels));
  };
  return {snapped(position[0]), is_flipped ? kSubpixels - snapped(position[1]) : snapped(position[1])};
}

ViewportState bounded(const ViewportState& viewport) {
  constexpr float kReach = 2 * kMaxTargetSize;
  return {bounded(viewport.x, -kReach, kReach),       bounded(viewport.y, -kReach, kReach),
          bounded(viewport.width, 0, kMaxTargetSize), bounded(viewport.height, 0, kMaxTargetSize),
          bounded(viewport.near_depth, 0, 1),         bounded(viewport.far_depth, 0, 1)};
}

Projection make_projection(const ViewportState& viewport, const ClipState& clip, const PixelGrid& grid) {
  const float half_width = viewport.width / 2, half_height = viewport.height / 2;
  const double range = viewport.far_depth - viewport.near_depth;
  const double middle = (viewport.near_depth + viewport.far_depth) / 2;
  const float centre_y = half_height + viewport.y;
  return {.scale = {half_width, clip.origin_upper_left != grid.is_flipped ? -half_height : half_height,
                    static_cast<float>(clip.depth_zero_to_one ? range : range / 2)},
          .translate = {half_width + viewport.x, grid.is_flipped ? grid.height - centre_y : centre_y,
                        static_cast<float>(clip.depth_zero_to_one ? viewport.near_depth : middle)},
          .clips_depth = !clip.depth_clamp,
          .depth_zero_to_one = clip.depth_zero_to_one};
}

uint32_t make_sample_mask(const MultisampleState& state, int samples) {
  if (!state.coverage) return state.sample_mask;
  const uint32_t covered = lowest_samples(static_cast<int>(bounded(state.coverage_value, 0, 1) * samples));
  return state.sample_mask & (state.coverage_invert ? ~covered : covered);
}

bool may_write(const StencilFace& face) {
  return face.write_mask != 0 && (face.on_stencil_fail != StencilOp::Keep ||
                                  face.on_depth_fail != StencilOp::Keep || face.on_pass != StencilOp::Keep);
}

bool is_idle(const StencilFace& face) { return face.func == CompareFunc::Always && !may_write(face); }

bool may_draw_discs(const Draw& draw, const ShadingInfo& shading) {
  const RasterState& state = draw.state;
  if (!state.point.smooth || state.point.sprite) return false;
  const bool draws_points = shading.has_geometry_stage
                                ? shading.geometry_output == GeometryOutput::Points
                                : draw.topology == Topology::Points || shading.has_tessellation;
  return draws_points || state.polygon.front_mode == PolygonMode::Point ||
         state.polygon.back_mode == PolygonMode::Point;
}

}  // namespace

SampleLocation PixelGrid::location(int sample) const {
  if (!is_multisampled) return {};
  const auto [x, y] =
      positions ? given_position((*positions)[sample], is_flipped) : standard_position(samples, sample);
  constexpr int kCentre = kSubpixels / 2;
  return {{x - kCentre, is_flipped ? kCentre - y : y - kCentre},
          static_cast<float>(x) / kSubpixels,
          static_cast<float>(y) / kSubpixels};
}

DrawPlan::DrawPlan(const Target& target, const Draw& source, const Purpose& purpose, size_t viewport_index)
    : draw(&source),
      shading(source.shading ? &source.shading->info() : nullptr),
      statistics(purpose.statistics),
      shader_stopped(statistics ? &statistics->shader_stopped : purpose.shader_stopped),
      feedback(purpose.feedback),
      rasterizes(purpose.rasterizes),
      layers(target.extent.layers) {
  const RasterState& state = source.state;
  const IndexedViewport chosen = source.viewports.empty() ? IndexedViewport{state.viewport, state.scissor}
                                                          : source.viewports[viewport_index];
  const ViewportState viewport = bounded(chosen.viewport);
  grid = {.height = target.extent.height,
          .samples = target.extent.samples,
          .is_flipped = target.is_window,
          .is_multisampled = target.extent.samples > 1 && state.multisample.enabled,
          .top_edge_owns = state.clip.origin_upper_left};
  if (const SamplePattern* given = state.multisample.positions.get();
      given && std::ssize(*given) >= grid.samples)
    grid.positions = given;
  projection = make_projection(viewport, state.clip, grid);
  if (grid.is_multisampled) sample_mask = make_sample_mask(state.multisample, grid.samples);

  const Box whole = make_box(0, 0, target.extent.width, target.extent.height);
  scissor = chosen.scissor ? whole & make_box(*chosen.scissor) : whole;
  view = whole & make_box(std::floor(viewport.x), std::floor(viewport.y),
                          std::ceil(viewport.x + viewport.width), std::ceil(viewport.y + viewport.height));
  if (const Observation* observation = purpose.observation) {
    reported = observation->region ? whole & make_box(*observation->region) : whole;
    reports_rejected = observation->include_rejected;
    reports_color = observation->reports_color;
    is_confined = observation->is_confined;
    geometry_observer = observation->geometry;
  }

  const bool stores_pixels = source.pixels && !source.pixels->stencils.empty();
  if (target.depth) depth.format = target.depth->format();
  if (target.depth && stores_pixels) {
    depth.write = state.depth.write && !source.pixels->depths.empty();
  } else if (target.depth && (state.depth.test || purpose.compares_functions)) {
    depth.func = state.depth.func;
    depth.write = state.depth.write;
  }
  if (const auto& bounds = state.depth.bounds; bounds && target.depth && !stores_pixels)
    depth_bounds = {encode_depth(depth.format, (*bounds)[0]), encode_depth(depth.format, (*bounds)[1])};
  if (state.clip.depth_clamp && !source.pixels) {
    depth.low = static_cast<float>(std::min(viewport.near_depth, viewport.far_depth));
    depth.high = static_cast<float>(std::max(viewport.near_depth, viewport.far_depth));
  }
  const bool uses_stencil =
      state.stencil.test && !(is_idle(state.stencil.front) && is_idle(state.stencil.back));
  tests_stencil = target.stencil && (uses_stencil || stores_pixels);

  if (source.color && target.colors && shading && !stores_pixels) {
    reads_color = shading->fetched_buffers != 0;
    replaces_color = true;
    may_read_undefined = reads_color || has_undefined_textures(source.inputs);
    for (const ColorAttachment& attachment : *target.colors) {
      const bool is_written = color_row(attachment) != kNoRow;
      const uint8_t channels =
          attachment.format.changed_by(source.color->buffers[attachment.draw_buffer].write_mask);
      writes_color |= is_written;
      reads_color |= is_written && reads_destination(*source.color, attachment);
      replaces_color &= is_written && !reads_color && channels == attachment.format.changed_by(kAllChannels);
    }
  }

  // Tests that come early leave the shader no say in depth, stencil or the counts, but only in what it
  // writes.
  is_serial = feedback || geometry_observer || source.inputs.notebook || (shading && shading->has_stores);
  shades_fragments = shading && shading->has_fragment_stage && !stores_pixels &&
                     (!shading->early_fragment_tests || feedback || writes_color || reports_color);
  const bool has_say =
      shades_fragments &&
      (reports_color || shading->may_discard || shading->writes_depth || shading->writes_sample_mask ||
       shading->writes_stencil_reference || shading->reads_coverage || shading->has_stores ||
       (grid.is_multisampled && state.multisample.alpha_to_coverage));
  tests_early = shades_fragments && (shading->early_fragment_tests || !has_say) && !source.pixels;
  const bool has_pattern =
      source.pixels || !shading || state.polygon.stipple || may_draw_discs(source, *shading);
  const uint32_t all_samples = lowest_samples(grid.samples);
  is_plain = !has_pattern && !shades_fragments && !tests_stencil && !depth_bounds &&
             (sample_mask & all_samples) == all_samples && (target.depth || !purpose.compares_functions);
  is_opaque = replaces_color && tests_early && !has_say && !has_pattern && !tests_stencil && !depth_bounds &&
              (sample_mask & all_samples) == all_samples && keeps_extreme(depth);
  is_order_free = is_plain && !statistics && keeps_extreme(depth);
  needs_details = has_pattern || shades_fragments || purpose.observation || layers > 1;

  const PolygonState& polygon = state.polygon;
  const bool alters_polygons = !is_filled(polygon) || polygon.stipple;
  offsets_corners = alters_polygons || state.line.smooth || state.line.stipple ||
                    (state.point.smooth && !state.point.sprite);
  takes_extra_stages = alters_polygons || (offsets_corners && polygon.offset_fill);
}

bool DrawPlan::has_stopped() const { return std::atomic_ref(stopped).load(std::memory_order_relaxed); }

void DrawPlan::note_shader_stopped() const {
  std::atomic_ref(stopped).store(true, std::memory_order_relaxed);
  if (shader_stopped) std::atomic_ref(*shader_stopped).store(true, std::memory_order_relaxed);
}

int DrawPlan::color_row(const ColorAttachment& attachment) const {
  const bool is_masked =
      attachment.format.changed_by(draw->color->buffers[attachment.draw_buffer].write_mask) == 0;
  return is_masked || shading->color_rows == 0 ? kNoRow : shading->color_row[attachment.draw_buffer];
}

bool DrawPlan::has_effect() const {
  if (!shading && !draw->pixels) return false;
  if (statistics || depth.write || writes_color) return true;
  const StencilState& stencil = draw->state.stencil;
  return tests_stencil && (draw->pixels || may_write(stencil.front) || may_write(stencil.back));
}

}  // namespace glfathom::raster
