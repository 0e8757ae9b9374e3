#include "replay/image/image.h"

#include <fmt/core.h>
#include <png.h>

#include <stdexcept>

namespace glfathom::replay {

std::string encode_png(const ColorImage& image, bool keeps_alpha) {
  const int channels = keeps_alpha ? 4 : 3;
  std::vector<uint8_t> rgb;
  rgb.reserve(image.pixels.size() * channels);
  for (const Color pixel : image.pixels) {
    rgb.insert(rgb.end(), {pixel.red, pixel.green, pixel.blue});
    if (keeps_alpha) rgb.push_back(pixel.alpha);
  }

  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.width;
  png.height = image.height;
  png.format = keeps_alpha ? PNG_FORMAT_RGBA : PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string encoded(size, '\0');
  const int bottom_up_stride = -channels * image.width;
  if (png_image_write_to_memory(&png, encoded.data(), &size, 0, rgb.data(), bottom_up_stride, nullptr) == 0) {
    throw std::runtime_error(fmt::format("cannot make a PNG image: {}", png.message));
  }
  encoded.resize(size);
  return encoded;
}

std::string encode_pfm(const DepthImage& image) {
  return fmt::format("Pf\n{} {}\n-1.0\n", image.width, image.height)
      .append(reinterpret_cast<const char*>(image.pixels.data()), image.pixels.size() * sizeof(float));
}

std::string encode_pfm(const Image<std::array<float, 3>>& image) {
  return fmt::format("PF\n{} {}\n-1.0\n", image.width, image.height)
      .append(reinterpret_cast<const char*>(image.pixels.data()),
              image.pixels.size() * sizeof(image.pixels[0]));
}

}  // namespace glfathom::replay
