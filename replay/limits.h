// Bounds on what a trace may ask of replay, set well above what real programs bring.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace glfathom::replay {

// Its text names the limit.
class LimitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr int kMaxSurfaceSide = 16384;
inline constexpr int kMaxSamples = 32;
inline constexpr int kMaxLayers = 65536;
inline constexpr uint64_t kMaxSurfaceSamples = uint64_t{1} << 29;
inline constexpr uint64_t kMaxDecodedTexels = uint64_t{1} << 27;
inline constexpr uint64_t kMaxBufferSize = uint64_t{1} << 31;
inline constexpr uint64_t kMaxVerticesInDraw = uint64_t{1} << 30;  // instances included
inline constexpr uint64_t kMaxInvocationsInDispatch = uint64_t{1} << 30;
inline constexpr uint64_t kMaxImmediateVertices = uint64_t{1} << 25;
inline constexpr uint64_t kMaxRunsInDraw = uint64_t{1} << 22;
inline constexpr uint64_t kMaxListCallsInCall = uint64_t{1} << 27;
inline constexpr uint64_t kMaxLists = uint64_t{1} << 22;
inline constexpr int kMaxListNesting = 64;  // GL's own minimum; deeper calls are ignored, as GL says
inline constexpr size_t kMaxShaderSize = size_t{16} << 20;
inline constexpr size_t kMaxContexts = 4096;

constexpr bool is_surface_within_limits(int64_t width, int64_t height, int64_t layers, int64_t samples) {
  return width <= kMaxSurfaceSide && height <= kMaxSurfaceSide && layers <= kMaxLayers &&
         samples <= kMaxSamples &&
         static_cast<uint64_t>(width * height * layers * samples) <= kMaxSurfaceSamples;
}
// A surface over those limits is inexact, and one no larger than this stands in for it.
inline constexpr int kStandInSide = 2048, kStandInLayers = 6, kStandInSamples = 4;

// Throws LimitError when `amount` is over `limit`.
void check_limit(uint64_t amount, uint64_t limit, const char* what);

}  // namespace glfathom::replay
