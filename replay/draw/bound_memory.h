// The bytes behind a pipeline's blocks and images.
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

// A buffer, or a level of a texture.
struct MemoryOwner {
  Ref<Buffer> buffer;
  Ref<Texture> texture;
  int level = 0;

  explicit operator bool() const { return buffer || texture; }
  bool operator==(const MemoryOwner&) const = default;
};

struct BoundMemory {
  MemoryOwner owner;  // none when nothing valid is bound
  uint64_t offset = 0, size = 0;
};

BoundMemory block_memory(const Gl& gl, const Program& program, uint32_t block);
// Also gives `image` its format and size.
BoundMemory image_memory(const Gl& gl, uint32_t unit, raster::StorageImage& image, Doubt& doubt);

const BufferContents& contents_of(Gl& gl, const MemoryOwner& owner, Doubt& doubt);
void replace_contents(Gl& gl, const MemoryOwner& owner, const BufferContents& contents, const Doubt& doubt);

}  // namespace glfathom::replay
