// Buffer objects.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "format/data.h"
#include "replay/state/doubt.h"
#include "replay/state/object_table.h"

namespace glfathom::replay {

// Bytes that checkpoints and queued draws share until they are written.
class BufferContents {
 public:
  BufferContents() = default;
  explicit BufferContents(uint64_t size);  // zeros
  explicit BufferContents(const format::Bytes& initial);

  uint64_t size() const { return bytes_.size(); }
  const format::Bytes& bytes() const { return bytes_; }
  format::Bytes range(uint64_t offset, uint64_t size = UINT64_MAX) const;  // cut to what there is
  std::span<std::byte> writable(uint64_t offset, uint64_t size);           // likewise
  void write(uint64_t offset, std::span<const std::byte> data);

  // A large buffer that is written between draws. A draw should copy the part that it uses, since
  // sharing the whole would make the next write copy all of it.
  bool is_streamed() const;

 private:
  format::Bytes bytes_;
  bool is_private_ = false;  // allocated here, and not part of the trace's memory
  uint32_t copies_made_ = 0;
};

struct Buffer : Object {
  struct Mapping {
    uint64_t offset = 0, length = 0;
    uint32_t access = 0;  // glMapBufferRange's bits
  };

  BufferContents contents;
  Doubt doubt;
  uint32_t usage = GL_STATIC_DRAW;
  bool immutable = false;
  uint32_t storage_flags = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_DYNAMIC_STORAGE_BIT;
  std::optional<Mapping> mapping;

  uint64_t size() const { return contents.size(); }
  bool is_locked() const { return mapping && (mapping->access & GL_MAP_PERSISTENT_BIT) == 0; }
};

struct BufferRange {
  Bound<Buffer> buffer;
  uint64_t offset = 0;
  uint64_t size = UINT64_MAX;  // the whole buffer
};

}  // namespace glfathom::replay
