#include "raster/texture/conversions.h"

#include <cmath>

namespace glfathom::raster {

double srgb_to_linear(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double linear_to_srgb(double value) {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
}

const SrgbTables& srgb_tables() {
  static const SrgbTables tables = [] {
    SrgbTables made{};
    for (int byte = 0, step = 0; byte < 256; ++byte) {
      made.linear[byte] = static_cast<float>(srgb_to_linear(byte / 255.0));
      const double next = srgb_to_linear((byte + 0.5) / 255) * SrgbTables::kSteps;
      for (; step <= SrgbTables::kSteps && step < next; ++step) made.encoded[step] = byte;
    }
    return made;
  }();
  return tables;
}

}  // namespace glfathom::raster
