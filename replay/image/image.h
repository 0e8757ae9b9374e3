// Pictures in memory, and the files that they are saved as. Rows run from the bottom, as in GL.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace glfathom::replay {

struct Color {
  uint8_t red = 0, green = 0, blue = 0, alpha = 255;
  bool operator==(const Color&) const = default;
};

template <typename Pixel>
struct Image {
  int width = 0, height = 0;
  std::vector<Pixel> pixels;

  Image() = default;
  Image(int columns, int rows, Pixel fill = {})
      : width(columns), height(rows), pixels(static_cast<size_t>(columns) * rows, fill) {}
  bool empty() const { return pixels.empty(); }
  bool contains(int x, int y) const { return x >= 0 && y >= 0 && x < width && y < height; }
  Pixel& at(int x, int y) { return pixels[static_cast<size_t>(y) * width + x]; }
  const Pixel& at(int x, int y) const { return pixels[static_cast<size_t>(y) * width + x]; }
  bool operator==(const Image&) const = default;
};

using ColorImage = Image<Color>;
using DepthImage = Image<float>;

std::string encode_png(const ColorImage& image, bool keeps_alpha = false);
std::string encode_pfm(const DepthImage& image);
std::string encode_pfm(const Image<std::array<float, 3>>& image);

}  // namespace glfathom::replay
