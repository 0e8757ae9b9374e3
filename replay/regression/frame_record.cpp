#include "replay/regression/frame_record.h"

#include <xxhash.h>

#include <algorithm>

namespace glfathom::replay {

ImageRecord record_image(DepthImage depth) {
  const uint64_t digest = XXH3_64bits(depth.pixels.data(), depth.pixels.size() * sizeof(float));
  return {false, depth.width, depth.height, digest, std::move(depth)};
}

ImageRecord record_image(const ColorImage& color) {
  DepthImage packed(color.width, color.height);
  std::ranges::transform(color.pixels, packed.pixels.begin(), [](Color pixel) {
    return static_cast<float>(pixel.red << 16 | pixel.green << 8 | pixel.blue);
  });
  ImageRecord record = record_image(std::move(packed));
  record.is_color = true;
  return record;
}

ImageRecord with_stride(const ImageRecord& image, int stride) {
  const int step = stride / image.stride;
  ImageRecord smaller{
      image.is_color,
      image.width,
      image.height,
      image.digest,
      DepthImage((image.pixels.width + step - 1) / step, (image.pixels.height + step - 1) / step),
      stride};
  for (int y = 0; y < smaller.pixels.height; ++y) {
    for (int x = 0; x < smaller.pixels.width; ++x)
      smaller.pixels.at(x, y) = image.pixels.at(x * step, y * step);
  }
  return smaller;
}

}  // namespace glfathom::replay
