// Reads vertex attributes of any format into register rows.
#pragma once

#include <array>
#include <cstdint>

#include "raster/shading.h"

namespace glfathom::raster::shader {

// Some consecutive vertices of a batch.
struct VertexChunk {
  const VertexBatch& batch;
  size_t first, count;

  uint32_t id(size_t lane) const {
    return batch.ids != nullptr ? batch.ids[first + lane] : batch.first_id + first + lane;
  }
};

// Missing components are (0, 0, 0, 1). Rows are aligned and padded like registers.
void fetch_attribute(const VertexAttribute& attribute, const VertexChunk& chunk,
                     const std::array<uint32_t*, 4>& rows);

// One word of an attribute of 64-bit components, unconverted.
void fetch_raw_word(const VertexAttribute& attribute, const VertexChunk& chunk, uint32_t word, uint32_t* row);

}  // namespace glfathom::raster::shader
