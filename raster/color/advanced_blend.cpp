#include "raster/color/advanced_blend.h"

#include <algorithm>
#include <cmath>

namespace glfathom::raster {
namespace {

using Rgb = std::array<float, 3>;

float hard_light(float source, float destination) {
  return source <= 0.5F ? 2 * source * destination : 1 - 2 * (1 - source) * (1 - destination);
}

float soft_light(float source, float destination) {
  const float lift = source <= 0.5F         ? destination * (1 - destination)
                     : destination <= 0.25F ? destination * ((16 * destination - 12) * destination + 3)
                                            : std::sqrt(destination) - destination;
  return destination + (2 * source - 1) * lift;
}

float mix_channel(BlendEquation equation, float source, float destination) {
  using enum BlendEquation;
  switch (equation) {
    case Multiply: return source * destination;
    case Screen: return source + destination - source * destination;
    case Overlay: return hard_light(destination, source);
    case Darken: return std::min(source, destination);
    case Lighten: return std::max(source, destination);
    case ColorDodge:
      return destination <= 0 ? 0 : source >= 1 ? 1 : std::min(1.0F, destination / (1 - source));
    case ColorBurn:
      return destination >= 1 ? 1 : source <= 0 ? 0 : 1 - std::min(1.0F, (1 - destination) / source);
    case HardLight: return hard_light(source, destination);
    case SoftLight: return soft_light(source, destination);
    case Difference: return std::abs(destination - source);
    default: return source + destination - 2 * source * destination;
  }
}

float luminosity(const Rgb& color) { return 0.30F * color[0] + 0.59F * color[1] + 0.11F * color[2]; }
float saturation(const Rgb& color) { return std::ranges::max(color) - std::ranges::min(color); }

Rgb with_luminosity_of(Rgb color, const Rgb& other) {
  const float wanted = luminosity(other), shift = wanted - luminosity(color);
  for (float& channel : color) channel += shift;
  const auto [low, high] = std::ranges::minmax(color);
  const float scale = low < 0 ? wanted / (wanted - low) : high > 1 ? (1 - wanted) / (high - wanted) : 1;
  for (float& channel : color) channel = wanted + (channel - wanted) * scale;
  return color;
}

Rgb with_saturation_of(Rgb color, const Rgb& other) {
  const float low = std::ranges::min(color), own = saturation(color);
  for (float& channel : color) channel = own > 0 ? (channel - low) * saturation(other) / own : 0;
  return color;
}

Rgb mix_colors(BlendEquation equation, const Rgb& source, const Rgb& destination) {
  switch (equation) {
    case BlendEquation::Hue: return with_luminosity_of(with_saturation_of(source, destination), destination);
    case BlendEquation::Saturation:
      return with_luminosity_of(with_saturation_of(destination, source), destination);
    case BlendEquation::Color: return with_luminosity_of(source, destination);
    case BlendEquation::Luminosity: return with_luminosity_of(destination, source);
    default: break;
  }
  Rgb mixed;
  for (int i = 0; i < 3; ++i) mixed[i] = mix_channel(equation, source[i], destination[i]);
  return mixed;
}

Rgb without_alpha(const std::array<float, 4>& color) {
  return color[3] == 0 ? Rgb{} : Rgb{color[0] / color[3], color[1] / color[3], color[2] / color[3]};
}

}  // namespace

std::array<float, 4> blend_advanced(BlendEquation equation, const std::array<float, 4>& source,
                                    const std::array<float, 4>& destination) {
  const Rgb over = without_alpha(source), under = without_alpha(destination),
            mixed = mix_colors(equation, over, under);
  const float both = source[3] * destination[3], only_over = source[3] * (1 - destination[3]),
              only_under = destination[3] * (1 - source[3]);
  std::array<float, 4> result{0, 0, 0, both + only_over + only_under};
  for (int i = 0; i < 3; ++i) result[i] = mixed[i] * both + over[i] * only_over + under[i] * only_under;
  return result;
}

}  // namespace glfathom::raster
