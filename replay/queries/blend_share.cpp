#include "replay/queries/blend_share.h"

#include <algorithm>
#include <cmath>

#include "raster/color/writer.h"

namespace glfathom::replay {

bool replaces_color(const raster::ColorState& state, const raster::ColorAttachment& attachment) {
  const raster::ColorFormat& format = attachment.format;
  return !reads_destination(state, attachment) &&
         format.changed_by(state.buffers[attachment.draw_buffer].write_mask) ==
             format.changed_by(raster::kAllChannels);
}

double kept_color(const raster::ColorState& state, const raster::ColorAttachment& attachment,
                  const std::array<double, 4>& source, const std::array<double, 4>& before) {
  using enum raster::BlendFactor;
  const raster::DrawBufferState& buffer = state.buffers[attachment.draw_buffer];
  const bool is_sum =
      buffer.blends && !state.logic_op && buffer.rgb.equation <= raster::BlendEquation::ReverseSubtract;
  const auto factor_of = [&](raster::BlendFactor factor, int channel) {
    // The second source is not at hand, and the first is most like it.
    const double values[] = {0,
                             source[channel],
                             source[3],
                             before[channel],
                             before[3],
                             state.blend_color[channel],
                             state.blend_color[3],
                             source[channel],
                             source[3],
                             source[3]};
    const double value = std::clamp(values[static_cast<size_t>(factor) / 2], 0.0, 1.0);
    return static_cast<size_t>(factor) % 2 != 0 ? 1 - value : value;
  };
  double most = 0;
  for (int channel = 0; channel < 3; ++channel) {
    const double share = (buffer.write_mask >> channel & 1) == 0 ? 1
                         : is_sum ? factor_of(buffer.rgb.destination, channel) +
                                        (buffer.rgb.source == DestinationColor ? source[channel] : 0)
                                  : 0;
    most = std::max(most, std::abs(share * before[channel]));
  }
  return most;
}

}  // namespace glfathom::replay
