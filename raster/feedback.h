// Transform feedback: where a draw's primitives are written, and how many there were.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "raster/shader/program.h"
#include "raster/shading.h"

namespace glfathom::raster {

struct Feedback {
  struct Buffer {
    FeedbackLayout layout;
    std::span<std::byte> room;  // what is left of its range
  };
  struct Counts {
    uint64_t generated = 0, written = 0;
  };

  // `corners` are columns of `vertices`. A primitive that does not fit in every buffer of its stream is
  // written to none (GL 4.6, section 13.3.2).
  void add(std::span<const Capture> captures, uint8_t stream, Rows<const float> vertices,
           std::span<const uint32_t> corners, size_t corners_each);

  std::array<Buffer, kFeedbackBuffers> buffers;
  std::array<Counts, kVertexStreams> streams;
};

}  // namespace glfathom::raster
