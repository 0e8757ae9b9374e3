#include "replay/choices/raster_traits.h"

#include <cmath>

namespace glfathom::replay {
namespace {

// llvmpipe's unit, for a depth between 0.5 and 1.
double reference_unit(raster::DepthFormat format) {
  return format == raster::DepthFormat::Float32 ? 0x1p-24 : std::ldexp(2.0, -depth_bits(format));
}

// A measurement is good to far less than this, and drivers use small whole numbers of steps.
float rounded_scale(double scale) { return static_cast<float>(std::round(scale * 16) / 16); }

Doubt apply_offset_unit(const Gl& gl, raster::DepthFormat format, raster::PolygonState& polygon) {
  const bool is_float = format == raster::DepthFormat::Float32;
  const format::OffsetUnits* measured = gl.context().offset_units.get();
  for (size_t i = 0; measured != nullptr && i < measured->formats.size(); ++i) {
    const format::OffsetUnit& real = measured->formats[i];
    if (real.depth_bits != depth_bits(format) || real.is_float != is_float ||
        !(real.unit >= 0 && real.unit < 1))
      continue;
    (is_float ? polygon.offset_units : polygon.offset_unit_scale) *=
        rounded_scale(real.unit / reference_unit(format));
    return nullptr;
  }
  if (gl.features().is_reference_driver()) return nullptr;
  return gl.assumption("the trace does not give the driver's polygon offset unit, and llvmpipe's is a guess");
}

Doubt apply_samples(const Gl& gl, raster::MultisampleState& multisample) {
  const ResolvedFramebuffer& framebuffer = gl.draw_framebuffer();
  multisample.positions = framebuffer.sample_positions;
  if (gl.features().is_reference_driver() && framebuffer.target.extent.samples == 4) return nullptr;
  if (!multisample.positions || std::ssize(*multisample.positions) < framebuffer.target.extent.samples)
    return gl.assumption(
        "the trace does not give the driver's sample positions, and the standard ones are a guess");
  if (multisample.alpha_to_coverage ||
      (multisample.coverage && multisample.coverage_value > 0 && multisample.coverage_value < 1))
    return gl.assumption(
        "the driver chooses which samples a partial coverage keeps, and llvmpipe's choice is a guess");
  return nullptr;
}

}  // namespace

Doubt apply_raster_traits(const Gl& gl, bool makes_polygons, raster::RasterState& state) {
  const RenderTarget& target = gl.draw_framebuffer().target;
  Doubt assumption;
  if (target.extent.samples > 1 && state.multisample.enabled)
    assumption = apply_samples(gl, state.multisample);
  raster::PolygonState& polygon = state.polygon;
  if (polygon.offset_units != 0 && makes_polygons && state.depth.test && target.has_depth() &&
      (polygon.offset_fill || polygon.offset_line || polygon.offset_point)) {
    add_doubt(assumption,
              apply_offset_unit(gl, gl.surfaces().info(target.depth).depth_format.value(), polygon));
  }
  return assumption;
}

}  // namespace glfathom::replay
