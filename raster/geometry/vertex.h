// Vertices on their way from the shaders to the rasterizer.
#pragma once

#include <array>
#include <cstdint>

namespace glfathom::raster {

// Clipping planes in the order in which they apply. Bit i of an outcode means outside plane i.
inline constexpr int kNearPlane = 4, kFarPlane = 5, kFirstUserPlane = 6, kUserPlanes = 8;
inline constexpr int kPlaneCount = kFirstUserPlane + kUserPlanes;
inline constexpr uint32_t kSideCodes = 0xf;  // right, left, top, bottom
inline constexpr uint32_t kNearCode = 1U << kNearPlane, kFarCode = 1U << kFarPlane;
inline constexpr uint32_t kPlaneCodes = (1U << kPlaneCount) - 1;
inline constexpr uint32_t kUnplaceableCode = 1U << kPlaneCount;  // NaN, or at the eye
inline constexpr int kFirstCullCode = 16, kCullDistances = 8;

// The form in which every vertex is kept. The position means nothing if the outcode names a plane.
struct WindowVertex {
  float x, y, z;
  uint32_t outcode;
};

// The form for clipping, and for all that the batched triangle setup leaves over.
struct Vertex {
  std::array<float, 4> clip{};
  std::array<float, kUserPlanes> distances{};
  float x = 0, y = 0, z = 0, inverse_w = 1;
  std::array<float, 3> weights{};  // of the element's corners, in clip space
  bool starts_edge = true;         // the edge from here is drawn in the line and point modes
};

}  // namespace glfathom::raster
