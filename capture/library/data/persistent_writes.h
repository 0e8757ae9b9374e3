// Records the changes to persistent mappings, at the calls that could read them.
#pragma once

#include <cstdint>

#include "capture/library/data/mapping_changes.h"

namespace glfathom::capture {

inline constexpr uint64_t kToBufferEnd = UINT64_MAX;  // as a size

// Before any call that may use a buffer. It leaves out the mappings that are read by use.
void record_persistent_writes();
void note_fence(uint64_t sync);
void note_fence_deleted(uint64_t sync);
void record_writes_after_waiting(uint64_t signalled_sync);  // zero when no fence is known to have passed
void record_writes_after_finishing();

// For the mappings that are read by use; see mapping_changes.h. Each does nothing for other buffers.
bool has_mapping_read_by_use();
bool is_read_by_use(GLuint buffer);
void record_buffer_use(GLuint buffer, uint64_t offset, uint64_t size, BufferUse use);
void record_bound_buffer_use(GLenum target, uint64_t offset, uint64_t size, BufferUse use);
void record_texture_buffer_uses();
void record_unknown_buffer_use();  // any byte of any buffer may be read

}  // namespace glfathom::capture
