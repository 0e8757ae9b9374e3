// Reaches the depth and stencil values of the tile that a thread is working on.
#pragma once

#include <cstdint>
#include <optional>

#include "raster/buffers.h"
#include "raster/draw.h"
#include "raster/geometry/shape.h"

namespace glfathom::raster {

struct TilePlace {
  int x = 0, y = 0;  // its first pixel
  int layer = 0;     // of the target

  Box box() const { return make_box(x, y, x + kTileSize, y + kTileSize); }
};

// Must come before the functions below, and before threads share the target.
void prepare_planes(const Target& target);

// Null when the target has no such buffer.
Tile<uint32_t>* depth_tile(const Target& target, const TilePlace& place, int sample);
Tile<uint8_t>* stencil_tile(const Target& target, const TilePlace& place, int sample);

// Clears the part of the tile that lies in `box`, for every sample.
void clear_tile(const Target& target, const TilePlace& place, const Box& box, const Clear& clear);

// Gives back the memory of whatever is still cleared.
void trim_tile(const Target& target, const TilePlace& place);

// Opens tiles so that only writing gives a cleared or shared tile memory of its own.
template <typename T>
class TileOpener {
 public:
  // An absent tile reads as zeros. What was opened for reading is valid until the next call.
  T* open(Tile<T>* tile, bool for_writing) {
    if (tile && for_writing) return tile->writable();
    if (tile && tile->values()) return const_cast<T*>(tile->values());
    const T value = tile ? tile->get(0) : 0;
    if (uniform_value_ != value) uniform_.fill(value);
    uniform_value_ = value;
    return uniform_.data();
  }

 private:
  TileValues<T> uniform_;
  std::optional<T> uniform_value_;
};

}  // namespace glfathom::raster
