// Finds the enabled vertex arrays whose contents a draw must record. Their state comes from the driver, which
// keeps it right through attribute stacks, vertex array objects and rejected calls.
#pragma once

#include <cstdint>
#include <vector>

#include "capture/library/gl.h"

namespace glfathom::capture {

struct Context;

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
  GLuint buffer;  // zero for client memory. Otherwise the address is an offset
};

// Only arrays that were ever given client memory are asked about, so buffer-only programs pay nothing
// until they have a mapping that is read by use.
struct ClientArrayUse {
  uint64_t arrays = 0;  // a bit for each ArrayKind; generic attribute n has bit Generic + n
  uint32_t texture_units = 1;
  std::vector<ClientArray> enabled;  // as last asked, since nothing can be asked after glBegin
};

void note_array_pointer(ArrayKind kind, const void* pointer, uint32_t attribute = 0);
void note_interleaved_arrays(const void* pointer);
void note_client_texture_unit(GLenum unit);
void remember_arrays_for_begin();

// Null unless the context has such an array enabled. They are then in its `arrays.enabled`.
Context* context_with_arrays();

}  // namespace glfathom::capture
