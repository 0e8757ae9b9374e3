// Records what the program writes into mapped buffers. The program keeps the driver's own memory, so it
// sees the driver's writes as it would without us.
#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <vector>

#include "capture/library/data/mapping_changes.h"
#include "capture/library/gl.h"

namespace glfathom::capture {

struct Mapping {
  MappedRange range;
  GLbitfield access = 0;
  std::unique_ptr<MappingChanges> changes;  // when the program may write at any time
};

// The part of a buffer that a buffer texture shows.
struct TextureRange {
  GLuint texture = 0, buffer = 0;
  uint64_t offset = 0, size = 0;
  auto operator<=>(const TextureRange&) const = default;
};

// Of one share group.
struct Mappings {
  std::mutex mutex;
  std::map<GLuint, Mapping> of_buffer;
  std::set<TextureRange> texture_ranges;
  uint64_t fence_count = 0;
  std::map<uint64_t, uint64_t> fence_numbers;  // by handle, counting from 1
  std::atomic<bool> any_watched = false, any_read_by_use = false;
};

// Empty unless all of it is mapped.
std::vector<std::byte> read_mapping(GLuint buffer, uint64_t offset, uint64_t size);

// `target` is zero when the call named the buffer.
void note_whole_mapping(GLuint buffer, GLenum target, GLenum access, uint64_t memory);
void note_mapping(GLuint buffer, int64_t offset, int64_t size, GLbitfield access, uint64_t memory);

void record_flushed_range(GLuint buffer, int64_t offset, int64_t size);
void record_unmapping(GLuint buffer);

bool has_mappings();
// Both end a mapping without an unmap.
void note_buffer_replaced(GLuint buffer);
void note_buffers_deleted(int64_t count, const void* buffers);

}  // namespace glfathom::capture
