#include "raster/tiles/tile_access.h"
#include "raster/color/writer.h"

namespace glfathom::raster {
namespace {

template <typename T>
Tile<T>* tile_of(SampleBuffer<T>* buffer, int first_layer, const TilePlace& place, int sample) {
  if (!buffer) return nullptr;
  return &buffer->planes().tile(buffer->plane_index(first_layer + place.layer, sample), place.x, place.y);
}

template <typename T>
void fill(Tile<T>& tile, const Extent& extent, const TilePlace& place, const Box& box, T value,
          T write_mask) {
  const auto merged = [&](T old) { return static_cast<T>((old & ~write_mask) | (value & write_mask)); };
  const Box whole = place.box() & make_box(0, 0, extent.width, extent.height), part = whole & box;
  const bool is_uniform = !tile.values();
  if (part.empty() || (is_uniform && merged(tile.get(0)) == tile.get(0))) return;
  if (part == whole && (is_uniform || write_mask == static_cast<T>(~T{0})))
    return tile.fill(merged(tile.get(0)));
  T* values = tile.writable();
  for (int y = part.y0 - place.y; y < part.y1 - place.y; ++y) {
    for (int x = part.x0 - place.x; x < part.x1 - place.x; ++x) {
      T& stored = values[offset_in_tile(x, y)];
      stored = merged(stored);
    }
  }
}

template <typename T>
void prepare(SampleBuffer<T>* buffer, int first_layer, const Extent& extent) {
  for (int layer = 0; buffer && layer < extent.layers; ++layer) {
    for (int sample = 0; sample < extent.samples; ++sample) {
      buffer->planes().prepare(buffer->plane_index(first_layer + layer, sample));
    }
  }
}

}  // namespace

void prepare_planes(const Target& target) {
  prepare(target.depth, target.depth_layer, target.extent);
  prepare(target.stencil, target.stencil_layer, target.extent);
}

Tile<uint32_t>* depth_tile(const Target& target, const TilePlace& place, int sample) {
  return tile_of(target.depth, target.depth_layer, place, sample);
}

Tile<uint8_t>* stencil_tile(const Target& target, const TilePlace& place, int sample) {
  return tile_of(target.stencil, target.stencil_layer, place, sample);
}

void clear_tile(const Target& target, const TilePlace& place, const Box& box, const Clear& clear) {
  for (int sample = 0; sample < target.extent.samples; ++sample) {
    if (target.depth && clear.depth) {
      fill(*depth_tile(target, place, sample), target.depth->extent(), place, box,
           encode_depth(target.depth->format(), *clear.depth), ~0U);
    }
    if (target.stencil && clear.stencil) {
      fill(*stencil_tile(target, place, sample), target.stencil->extent(), place, box, *clear.stencil,
           clear.stencil_write_mask);
    }
    const Box part = place.box() & box;
    for (size_t i = 0; clear.color && target.colors && !part.empty() && i < target.colors->size(); ++i)
      clear_color(*clear.color, (*target.colors)[i], {part.x0, part.y0, part.x1 - part.x0, part.y1 - part.y0},
                  place.layer * target.extent.samples + sample);
  }
}

void trim_tile(const Target& target, const TilePlace& place) {
  for (int sample = 0; sample < target.extent.samples; ++sample) {
    if (auto* tile = depth_tile(target, place, sample)) tile->trim();
    if (auto* tile = stencil_tile(target, place, sample)) tile->trim();
  }
}

}  // namespace glfathom::raster
