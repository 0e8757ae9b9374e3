// Small vectors and the column-major 4x4 matrix, in single precision as drivers keep them.
#pragma once

#include <array>

namespace glfathom::raster {

using Vec3 = std::array<float, 3>;
using Vec4 = std::array<float, 4>;

struct Mat4 {
  std::array<float, 16> elements{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

  float& at(int row, int column) { return elements[column * 4 + row]; }
  float at(int row, int column) const { return elements[column * 4 + row]; }
  bool operator==(const Mat4&) const = default;
};

// Sums run from the first column to the last, each step rounded.
Mat4 operator*(const Mat4& left, const Mat4& right);
Vec4 operator*(const Mat4& matrix, const Vec4& vector);
Mat4 transpose(const Mat4& matrix);
Mat4 inverse(const Mat4& matrix);  // the identity for a singular matrix

}  // namespace glfathom::raster
