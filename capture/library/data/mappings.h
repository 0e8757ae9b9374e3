// Records what the program writes into mapped buffers. The program keeps the driver's own memory, so it
// sees the driver's writes as it would without us.
#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "capture/library/data/write_watch.h"
#include "capture/library/gl.h"

namespace glfathom::capture {

struct Mapping {
  const std::byte* memory = nullptr;
  uint64_t offset = 0, size = 0;
  GLbitfield access = 0;
  std::vector<uint64_t> block_hashes;  // of what the trace last held, for a persistent mapping
  std::unique_ptr<WriteWatch> watch;
};

// Of one share group.
struct Mappings {
  std::mutex mutex;
  std::map<GLuint, Mapping> of_buffer;
  std::atomic<bool> any_watched = false;
};

GLuint bound_buffer(GLenum target);
std::vector<std::byte> read_bound_buffer(GLenum target, uint64_t offset,
                                         uint64_t size);  // cut at the buffer's end

// `target` is zero when the call named the buffer.
void note_whole_mapping(GLuint buffer, GLenum target, GLenum access, uint64_t memory);
void note_mapping(GLuint buffer, int64_t offset, int64_t size, GLbitfield access, uint64_t memory);

void record_flushed_range(GLuint buffer, int64_t offset, int64_t size);
void record_unmapping(GLuint buffer);
void record_persistent_writes();

bool has_mappings();
// Both end a mapping without an unmap.
void note_buffer_replaced(GLuint buffer);
void note_buffers_deleted(int64_t count, const void* buffers);

}  // namespace glfathom::capture
