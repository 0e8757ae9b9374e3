#include "raster/shader/matrix.h"

#include <cmath>
#include <utility>

namespace glfathom::raster {

Vec4 operator*(const Mat4& matrix, const Vec4& vector) {
  Vec4 result;
  for (int row = 0; row < 4; ++row) {
    result[row] = matrix.at(row, 0) * vector[0] + matrix.at(row, 1) * vector[1] +
                  matrix.at(row, 2) * vector[2] + matrix.at(row, 3) * vector[3];
  }
  return result;
}

Mat4 operator*(const Mat4& left, const Mat4& right) {
  Mat4 result;
  for (int column = 0; column < 4; ++column) {
    const Vec4 product =
        left * Vec4{right.at(0, column), right.at(1, column), right.at(2, column), right.at(3, column)};
    for (int row = 0; row < 4; ++row) result.at(row, column) = product[row];
  }
  return result;
}

Mat4 transpose(const Mat4& matrix) {
  Mat4 result;
  for (int i = 0; i < 16; ++i) result.elements[i] = matrix.at(i / 4, i % 4);
  return result;
}

// Gauss-Jordan elimination with partial pivoting on [matrix | identity].
Mat4 inverse(const Mat4& matrix) {
  std::array<std::array<double, 8>, 4> rows{};
  for (int row = 0; row < 4; ++row) {
    for (int column = 0; column < 4; ++column) rows[row][column] = matrix.at(row, column);
    rows[row][4 + row] = 1;
  }
  for (int step = 0; step < 4; ++step) {
    for (int row = step + 1; row < 4; ++row) {
      if (std::abs(rows[row][step]) > std::abs(rows[step][step])) std::swap(rows[row], rows[step]);
    }
    const double pivot = rows[step][step];
    if (pivot == 0) return {};
    for (double& value : rows[step]) value /= pivot;
    for (int row = 0; row < 4; ++row) {
      const double factor = row == step ? 0 : rows[row][step];
      for (int column = 0; column < 8; ++column) rows[row][column] -= factor * rows[step][column];
    }
  }
  Mat4 result;
  for (int i = 0; i < 16; ++i) result.elements[i] = static_cast<float>(rows[i % 4][4 + i / 4]);
  return result;
}

}  // namespace glfathom::raster
