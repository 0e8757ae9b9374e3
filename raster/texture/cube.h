// The geometry of cube maps: from a direction to a face, and across a face's edge.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace glfathom::raster {

struct CubeTexel {
  int face = 0, x = 0, y = 0;
};

class CubeFace {
 public:
  using Direction = std::array<float, 3>;

  explicit CubeFace(int index) : index_(index) {}

  // Ties go to z, then y.
  static CubeFace facing(const Direction& direction) {
    const float x = std::abs(direction[0]), y = std::abs(direction[1]), z = std::abs(direction[2]);
    const int axis = z >= x && z >= y ? 2 : y >= x ? 1 : 0;
    return CubeFace(axis * 2 + (direction[axis] < 0 ? 1 : 0));
  }

  int index() const { return index_; }

  // A direction as (along s, along t, out of the face).
  Direction to_local(const Direction& direction) const {
    Direction local{};
    for (int i = 0; i < 3; ++i) local[i] = direction[kAxes[index_][i].axis] * kAxes[index_][i].sign;
    return local;
  }

  Direction from_local(const Direction& local) const {
    Direction direction{};
    for (int i = 0; i < 3; ++i) direction[kAxes[index_][i].axis] = local[i] * kAxes[index_][i].sign;
    return direction;
  }

  // The texel of a neighbouring face that lies at (x, y), one step off this one.
  CubeTexel beyond_edge(int x, int y, int size) const {
    // In half texels from the cube's centre, with the texel folded over the edge.
    const auto fold = [size](int i) { return static_cast<float>(std::clamp(2 * i + 1 - size, -size, size)); };
    const Direction direction = from_local({fold(x), fold(y), static_cast<float>(size - 1)});
    const CubeFace face = facing(direction);
    const Direction local = face.to_local(direction);
    const auto unfold = [size](float i) { return std::clamp((static_cast<int>(i) + size) / 2, 0, size - 1); };
    return {face.index(), unfold(local[0]), unfold(local[1])};
  }

 private:
  struct SignedAxis {
    int axis;
    float sign;
  };
  static constexpr SignedAxis kAxes[6][3] = {
      {{2, -1}, {1, -1}, {0, 1}}, {{2, 1}, {1, -1}, {0, -1}}, {{0, 1}, {2, 1}, {1, 1}},
      {{0, 1}, {2, -1}, {1, -1}}, {{0, 1}, {1, -1}, {2, 1}},  {{0, -1}, {1, -1}, {2, -1}},
  };

  int index_;
};

}  // namespace glfathom::raster
