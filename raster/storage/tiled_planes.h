// The memory behind a depth or stencil buffer: planes of square tiles. A tile that holds one value
// takes no memory, and copies share their tiles until one of them writes.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <vector>

namespace glfathom::raster {

inline constexpr int kTileSize = 64;
inline constexpr int kTileArea = kTileSize * kTileSize;
inline constexpr int kBlockSize = 8;
inline constexpr int kBlockArea = kBlockSize * kBlockSize;
inline constexpr int kBlocksAcross = kTileSize / kBlockSize;

constexpr int tiles_across(int pixels) { return (pixels + kTileSize - 1) / kTileSize; }

// A tile is stored as strips, one block wide, from left to right. Each has its rows from the bottom up,
// so a block is contiguous and block 8 * column + row is that far into the tile.
constexpr int offset_in_tile(int x, int y) {
  return (x & -kBlockSize) * kTileSize + y * kBlockSize + (x & (kBlockSize - 1));
}

template <typename T>
struct alignas(64) TileValues : std::array<T, kTileArea> {};

template <typename T>
class Tile {
 public:
  explicit Tile(T fill) : fill_(fill) {}

  T get(int offset) const { return is_uniform_ ? fill_ : (*values_)[offset]; }

  // Null while the tile holds one value.
  const T* values() const { return is_uniform_ ? nullptr : values_->data(); }

  T* writable() {
    if (values_.use_count() != 1) {
      auto own = std::make_shared_for_overwrite<TileValues<T>>();
      if (!is_uniform_) *own = *values_;
      values_ = std::move(own);
    }
    if (is_uniform_) values_->fill(fill_);
    is_uniform_ = false;
    return values_->data();
  }

  // Keeps the memory, since drawing usually follows. trim() gives it up if none did.
  void fill(T value) {
    fill_ = value;
    is_uniform_ = true;
  }

  void trim() {
    if (is_uniform_) values_.reset();
  }

 private:
  std::shared_ptr<TileValues<T>> values_;
  T fill_;
  bool is_uniform_ = true;
};

template <typename T>
class TiledPlanes {
 public:
  TiledPlanes(int width, int height, int planes, T fill)
      : width_(width), height_(height), fill_(fill), planes_(planes) {}

  // Makes a plane's table of tiles. After that, threads may use different tiles at once.
  void prepare(int plane) {
    if (planes_[plane].empty())
      planes_[plane].assign(tiles_across(width_) * tiles_across(height_), Tile(fill_));
  }

  // The tile of a prepared plane that holds pixel (x, y).
  Tile<T>& tile(int plane, int x, int y) { return planes_[plane][tile_index(x, y)]; }
  const Tile<T>& tile(int plane, int x, int y) const { return planes_[plane][tile_index(x, y)]; }

  T get(int plane, int x, int y) const {
    if (planes_[plane].empty()) return fill_;
    return tile(plane, x, y).get(offset_in_tile(x & (kTileSize - 1), y & (kTileSize - 1)));
  }

  void set(int plane, int x, int y, T value) {
    if (get(plane, x, y) == value) return;
    prepare(plane);
    tile(plane, x, y).writable()[offset_in_tile(x % kTileSize, y % kTileSize)] = value;
  }

  // Writes the lower left `columns` by `rows` values, bottom row first, each as `convert` makes it.
  template <typename Out, typename Convert>
  void copy_rows(int plane, int columns, int rows, Out* out, Convert convert) const {
    const Tile<T> blank(fill_);
    for (int y = 0; y < rows; ++y) {
      for (int left = 0; left < columns; left += kTileSize) {
        const Tile<T>& source = planes_[plane].empty() ? blank : tile(plane, left, y);
        const int count = std::min(kTileSize, columns - left);
        if (const T* values = source.values()) {
          std::array<T, kTileSize> row;
          for (int x = 0; x < kTileSize; x += kBlockSize)
            std::copy_n(values + offset_in_tile(x, y & (kTileSize - 1)), kBlockSize, &row[x]);
          out = std::transform(row.begin(), row.begin() + count, out, convert);
        } else {
          out = std::fill_n(out, count, convert(source.get(0)));
        }
      }
    }
  }

  size_t memory_use() const {
    size_t bytes = planes_.size() * sizeof(planes_[0]);
    for (const auto& plane : planes_) {
      bytes += plane.size() * sizeof(Tile<T>);
      for (const Tile<T>& entry : plane) bytes += entry.values() ? sizeof(TileValues<T>) : 0;
    }
    return bytes;
  }

 private:
  int tile_index(int x, int y) const { return y / kTileSize * tiles_across(width_) + x / kTileSize; }

  int width_, height_;
  T fill_;
  std::vector<std::vector<Tile<T>>> planes_;
};

}  // namespace glfathom::raster
