// Buffer objects.
#pragma once

#include <cstdint>
#include <optional>

#include "replay/deferred/contents.h"
#include "replay/state/doubt.h"
#include "replay/state/object_table.h"
#include "replay/state/write_log.h"

namespace glfathom::replay {

struct Buffer : Object {
  struct Mapping {
    uint64_t offset = 0, length = 0;
    uint32_t access = 0;  // glMapBufferRange's bits
  };

  BufferContents contents;
  WriteLog writes;
  Doubt doubt;
  CallNumber computed_by = kNeverSet;  // the first call whose shaders wrote to it
  bool holds_pixels = false;           // or a count of them, which need only be near the driver's
  uint32_t usage = GL_STATIC_DRAW;
  bool immutable = false;
  uint32_t storage_flags = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_DYNAMIC_STORAGE_BIT;
  std::optional<Mapping> mapping;

  uint64_t size() const { return contents.size(); }
  void start_afresh(BufferContents whole, CallNumber call) {
    writes.note_whole(call);
    contents = std::move(whole);
    doubt = nullptr;
    computed_by = kNeverSet;
    holds_pixels = false;
  }
  bool is_locked() const { return mapping && (mapping->access & GL_MAP_PERSISTENT_BIT) == 0; }
};

struct BufferRange {
  Bound<Buffer> buffer;
  uint64_t offset = 0;
  uint64_t size = UINT64_MAX;  // the whole buffer
};

}  // namespace glfathom::replay
