#include "raster/feedback.h"

#include <algorithm>
#include <cstring>

namespace glfathom::raster {

void Feedback::add(std::span<const Capture> captures, uint8_t stream, Rows<const float> vertices,
                   std::span<const uint32_t> corners, size_t corners_each) {
  const auto is_fed = [stream](const Buffer& buffer) {
    return buffer.layout.stride != 0 && buffer.layout.stream == stream;
  };
  size_t primitives = corners.size() / corners_each;
  streams[stream].generated += primitives;
  if (std::ranges::none_of(buffers, is_fed)) return;
  for (const Buffer& buffer : buffers) {
    if (is_fed(buffer))
      primitives = std::min(primitives, buffer.room.size() / buffer.layout.stride / corners_each);
  }
  streams[stream].written += primitives;
  const size_t count = primitives * corners_each;
  for (const Capture& capture : captures) {
    const Buffer& buffer = buffers[capture.buffer];
    if (!is_fed(buffer) || capture.offset + sizeof(float) > buffer.layout.stride) continue;
    for (size_t i = 0; i < count; ++i)
      std::memcpy(&buffer.room[i * buffer.layout.stride + capture.offset], &vertices[capture.row][corners[i]],
                  sizeof(float));
  }
  for (Buffer& buffer : buffers) {
    if (is_fed(buffer)) buffer.room = buffer.room.subspan(count * buffer.layout.stride);
  }
}

}  // namespace glfathom::raster
