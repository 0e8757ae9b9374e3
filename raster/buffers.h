// Depth and stencil storage. Both are values whose copies are independent.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "raster/color/state.h"
#include "raster/storage/tiled_planes.h"

namespace glfathom::raster {

enum class DepthFormat : uint8_t { Unorm16, Unorm24, Unorm32, Float32 };

inline constexpr int kMaxTargetSize = 16384;
inline constexpr int kMaxLayers = 1 << 16;
inline constexpr int kMaxSamples = 32;

// A stored depth is an integer for the normalized formats and a float's bits for Float32. It always
// lies in [0, 1].
uint32_t encode_depth(DepthFormat format, double depth);
double decode_depth(DepthFormat format, uint32_t stored);

struct Extent {
  int width = 0, height = 0;
  int layers = 1;
  int samples = 1;
  bool operator==(const Extent&) const = default;
};

struct SamplePosition {
  int x = 0, y = 0, layer = 0, sample = 0;
};

// An extent beyond the limits throws std::invalid_argument, and a position outside the extent
// std::out_of_range.
template <typename T>
class SampleBuffer {
 public:
  SampleBuffer(Extent extent, T fill);
  const Extent& extent() const { return extent_; }
  T get(SamplePosition position) const;
  void set(SamplePosition position, T value);
  std::vector<T> plane(int layer, int sample) const;  // bottom row first

  // In bytes. Tiles that are shared with a copy count for both.
  size_t memory_use() const { return planes_.memory_use(); }

  // For the renderer.
  TiledPlanes<T>& planes() { return planes_; }
  const TiledPlanes<T>& planes() const { return planes_; }
  int plane_index(int layer, int sample) const;

 private:
  int plane_holding(SamplePosition position) const;

  Extent extent_;
  TiledPlanes<T> planes_;
};

class DepthBuffer : public SampleBuffer<uint32_t> {
 public:
  DepthBuffer(DepthFormat format, Extent extent, uint32_t fill);
  DepthFormat format() const { return format_; }
  void set(SamplePosition position, uint32_t stored);
  // The lower left part of a plane, decoded, bottom row first.
  void copy_depths(int layer, int sample, int columns, int rows, float* out) const;

 private:
  DepthFormat format_;
};

class StencilBuffer : public SampleBuffer<uint8_t> {
 public:
  using SampleBuffer::SampleBuffer;
};

// Where a draw goes. Any buffer may be absent, and any may be larger than `extent`.
struct Target {
  Extent extent;  // more than one layer only when rendering is layered
  DepthBuffer* depth = nullptr;
  StencilBuffer* stencil = nullptr;
  int depth_layer = 0, stencil_layer = 0;  // the buffer's layer that is the target's layer 0
  bool is_window = false;                  // drivers store windows top row first, which mirrors some rules
  const std::vector<ColorAttachment>* colors = nullptr;
  bool operator==(const Target&) const = default;
};

}  // namespace glfathom::raster
