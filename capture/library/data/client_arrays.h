// Records the parts of client vertex arrays that a draw reads. The arrays' state comes from the driver,
// which keeps it right through attribute stacks, vertex array objects and rejected calls.
#pragma once

#include <cstdint>
#include <vector>

#include "capture/library/gl.h"

namespace glfathom::capture {

enum class ArrayKind : uint8_t {
  Vertex,
  Normal,
  Color,
  SecondaryColor,
  FogCoord,
  Index,
  EdgeFlag,
  PointSize,
  TexCoord,
  Generic
};

struct ClientArray {
  uint64_t address, element_size, stride, divisor;
};

// Only arrays that were ever given client memory are asked about, so buffer-only programs pay nothing.
struct ClientArrayUse {
  uint64_t arrays = 0;  // a bit for each ArrayKind; generic attribute n has bit Generic + n
  uint32_t texture_units = 1;
  std::vector<ClientArray> enabled;  // as last asked, since nothing can be asked after glBegin
};

void note_array_pointer(ArrayKind kind, const void* pointer, uint32_t attribute = 0);
void note_interleaved_arrays(const void* pointer);
void note_client_texture_unit(GLenum unit);
void remember_arrays_for_begin();

struct Instances {
  int64_t count = 1, base = 0;
};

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
