// The tessellation primitive generator (GL 4.6, section 11.2.2). GL leaves the triangles and the short
// segments' places to the driver. These are Direct3D 11's, which llvmpipe and GPUs share.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace glfathom::raster {

struct TessellationModes {
  enum class Domain : uint8_t { Triangles, Quads, Isolines };
  enum class Spacing : uint8_t { Equal, FractionalEven, FractionalOdd };

  Domain domain = Domain::Triangles;
  Spacing spacing = Spacing::Equal;
  bool is_clockwise = false, makes_points = false;
};

using TessellationLevels = std::array<float, 6>;  // four outer, then two inner

inline int corners_made(const TessellationModes& modes) {
  return modes.makes_points ? 1 : modes.domain == TessellationModes::Domain::Isolines ? 2 : 3;
}

// Appends one patch's gl_TessCoord values, and its primitives as positions in `coordinates`.
void tessellate(const TessellationModes& modes, const TessellationLevels& levels,
                std::vector<std::array<float, 3>>& coordinates, std::vector<uint32_t>& corners);

}  // namespace glfathom::raster
