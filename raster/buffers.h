// Depth and stencil storage. Both are values whose copies are independent.
#pragma once

#include <cstdint>
#include <vector>

namespace glfathom::raster {

enum class DepthFormat : uint8_t { Unorm16, Unorm24, Unorm32, Float32 };

// A stored depth is an integer for the normalized formats and a float's bits for Float32.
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

class DepthBuffer {
 public:
  DepthBuffer(DepthFormat format, Extent extent, uint32_t fill);
  DepthFormat format() const;
  const Extent& extent() const;
  uint32_t get(SamplePosition position) const;
  void set(SamplePosition position, uint32_t stored);
  std::vector<uint32_t> plane(int layer, int sample) const;  // bottom row first
};

class StencilBuffer {
 public:
  StencilBuffer(Extent extent, uint8_t fill);
  const Extent& extent() const;
  uint8_t get(SamplePosition position) const;
  void set(SamplePosition position, uint8_t value);
  std::vector<uint8_t> plane(int layer, int sample) const;  // bottom row first
};

// Where a draw goes. Either buffer may be absent, and either may be larger than `extent`.
struct Target {
  Extent extent;  // more than one layer only when rendering is layered
  DepthBuffer* depth = nullptr;
  StencilBuffer* stencil = nullptr;
  int depth_layer = 0, stencil_layer = 0;  // the buffer's layer that is the target's layer 0
  bool is_window = false;                  // drivers store windows top row first, which mirrors some rules
  bool operator==(const Target&) const = default;
};

}  // namespace glfathom::raster
