#include "capture/library/data/persistent_writes.h"

#include "capture/library/data/bound_buffers.h"
#include "capture/library/state/contexts.h"

namespace glfathom::capture {
namespace {

// Null unless the buffer's mapping is read by use. The lock must be held.
MappingChanges* changes_by_use(const Mappings& mappings, GLuint buffer) {
  const auto found = mappings.of_buffer.find(buffer);
  MappingChanges* changes = found != mappings.of_buffer.end() ? found->second.changes.get() : nullptr;
  return changes != nullptr && changes->is_read_by_use() ? changes : nullptr;
}

template <typename Action>
void for_each_watched(Action action) {
  if (current_context == nullptr) return;
  Mappings& mappings = current_context->share_group->mappings;
  if (!mappings.any_watched.load(std::memory_order_relaxed)) return;
  const std::lock_guard lock(mappings.mutex);
  for (const auto& [buffer, mapping] : mappings.of_buffer) {
    if (mapping.changes) action(*mapping.changes);
  }
}

}  // namespace

void record_persistent_writes() {
  for_each_watched([](MappingChanges& changes) {
    if (!changes.is_read_by_use()) changes.record_all();
  });
}

void note_fence(uint64_t sync) {
  if (sync == 0 || !has_mapping_read_by_use()) return;
  Mappings& mappings = current_context->share_group->mappings;
  const std::lock_guard lock(mappings.mutex);
  mappings.fence_numbers[sync] = ++mappings.fence_count;
}

void note_fence_deleted(uint64_t sync) {
  if (current_context == nullptr) return;
  Mappings& mappings = current_context->share_group->mappings;
  const std::lock_guard lock(mappings.mutex);
  mappings.fence_numbers.erase(sync);
}

void record_writes_after_waiting(uint64_t signalled_sync) {
  for_each_watched([&](MappingChanges& changes) {
    if (!changes.is_read_by_use()) return changes.record_all();
    const auto& numbers = current_context->share_group->mappings.fence_numbers;
    const auto found = numbers.find(signalled_sync);
    changes.record_what_gl_wrote(found != numbers.end() ? found->second : 0);
  });
}

void record_writes_after_finishing() {
  for_each_watched([](MappingChanges& changes) {
    changes.is_read_by_use() ? changes.record_what_gl_wrote(UINT64_MAX) : changes.record_all();
  });
}

bool has_mapping_read_by_use() {
  return current_context != nullptr &&
         current_context->share_group->mappings.any_read_by_use.load(std::memory_order_relaxed);
}

bool is_read_by_use(GLuint buffer) {
  if (buffer == 0 || !has_mapping_read_by_use()) return false;
  Mappings& mappings = current_context->share_group->mappings;
  const std::lock_guard lock(mappings.mutex);
  return changes_by_use(mappings, buffer) != nullptr;
}

void record_buffer_use(GLuint buffer, uint64_t offset, uint64_t size, BufferUse use) {
  if (!has_mapping_read_by_use()) return;
  Mappings& mappings = current_context->share_group->mappings;
  const std::lock_guard lock(mappings.mutex);
  if (MappingChanges* changes = changes_by_use(mappings, buffer))
    changes->record_use(offset, size, use, mappings.fence_count);
}

void record_bound_buffer_use(GLenum target, uint64_t offset, uint64_t size, BufferUse use) {
  if (has_mapping_read_by_use()) record_buffer_use(bound_buffer(target), offset, size, use);
}

// A buffer texture may also be an image, which shaders write.
void record_texture_buffer_uses() {
  Mappings& mappings = current_context->share_group->mappings;
  const std::lock_guard lock(mappings.mutex);
  for (const TextureRange& range : mappings.texture_ranges) {
    if (MappingChanges* changes = changes_by_use(mappings, range.buffer))
      changes->record_use(range.offset, range.size, BufferUse::Write, mappings.fence_count);
  }
}

void record_unknown_buffer_use() {
  for_each_watched([](MappingChanges& changes) { changes.record_all(); });
}

}  // namespace glfathom::capture
