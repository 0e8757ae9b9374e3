#include "replay/image/image.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <png.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <stdexcept>

namespace glfathom::replay {

std::string encode_png(const ColorImage& image) {
  std::vector<uint8_t> rgb;
  rgb.reserve(image.pixels.size() * 3);
  for (const Color pixel : image.pixels) rgb.insert(rgb.end(), {pixel.red, pixel.green, pixel.blue});

  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.width;
  png.height = image.height;
  png.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string encoded(size, '\0');
  const int bottom_up_stride = -3 * image.width;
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

void write_file(const std::string& path, const std::string& contents) {
  // A device, pipe or link is written through: renaming would replace the thing itself.
  struct stat status {};
  const bool in_place = lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
  const std::string written = in_place ? path : fmt::format("{}.{}.part", path, getpid());
  std::FILE* file = std::fopen(written.c_str(), "wbe");
  bool fine = file != nullptr && std::fwrite(contents.data(), 1, contents.size(), file) == contents.size();
  if (file != nullptr) fine = std::fclose(file) == 0 && fine;
  if (fine && (in_place || std::rename(written.c_str(), path.c_str()) == 0)) return;

  const std::string cause = std::strerror(errno);
  if (!in_place) std::remove(written.c_str());
  throw std::runtime_error(fmt::format("cannot write {}: {}", path, cause));
}

}  // namespace glfathom::replay
