// Records the parts of vertex arrays that a draw reads, in client memory and in mappings that are read by
// use.
#pragma once

#include <cstdint>

#include "capture/library/data/array_state.h"

namespace glfathom::capture {

struct Instances {
  int64_t count = 1, base = 0;
};

void record_arrays_for_begin();
void record_array_element(int64_t element);
void record_arrays_draw(int64_t first, int64_t count, Instances instances);
void record_multiple_arrays_draw(const void* firsts, const void* counts, int64_t draw_count);
// These also record the pointer at `index`.
void record_elements_draw(Call& call, size_t index, int64_t count, GLenum type, int64_t base_vertex,
                          Instances instances);
void record_multiple_elements_draw(Call& call, size_t index, const void* counts, GLenum type,
                                   int64_t draw_count, const void* base_vertices);
// `type` is zero for a draw without indices.
void record_indirect_draw(Call& call, size_t index, GLenum type, int64_t draw_count, int64_t stride);

}  // namespace glfathom::capture
