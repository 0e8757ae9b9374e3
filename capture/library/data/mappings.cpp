#include "capture/library/data/mappings.h"

#include <algorithm>

#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/data/bound_buffers.h"
#include "capture/library/data/memory.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

// Only a persistent mapping can be written while GL uses the buffer. One that is flushed explicitly says
// when.
bool needs_watching(GLbitfield access) {
  const bool says_when =
      (access & (GL_MAP_FLUSH_EXPLICIT_BIT | GL_MAP_COHERENT_BIT)) == GL_MAP_FLUSH_EXPLICIT_BIT;
  return (access & GL_MAP_PERSISTENT_BIT) != 0 && (access & GL_MAP_WRITE_BIT) != 0 && !says_when;
}

// It is an answer of the driver, as a snapshot is. The start of a large mapping is sample enough.
void record_what_is_shown(const MappedRange& range) {
  constexpr uint64_t kMostBytes = 1 << 20;
  write_item({RecordKind::Mapped, 0, range.offset}, range.memory, std::min(range.size, kMostBytes));
}

// Runs `action` under the lock, if there is a context.
template <typename Action>
void with_mappings(Action action) {
  if (current_context == nullptr) return;
  Mappings& mappings = current_context->share_group->mappings;
  const std::lock_guard lock(mappings.mutex);
  action(mappings.of_buffer);
  bool any_watched = false, any_read_by_use = false;
  for (const auto& [buffer, mapping] : mappings.of_buffer) {
    any_watched |= mapping.changes != nullptr;
    any_read_by_use |= mapping.changes && mapping.changes->is_read_by_use();
  }
  mappings.any_watched = any_watched;
  mappings.any_read_by_use = any_read_by_use;
}

}  // namespace

std::vector<std::byte> read_mapping(GLuint buffer, uint64_t offset, uint64_t size) {
  std::vector<std::byte> bytes;
  with_mappings([&](const auto& mappings) {
    const auto found = mappings.find(buffer);
    const MappedRange range = found != mappings.end() ? found->second.range : MappedRange{};
    if (offset < range.offset || offset + size > range.offset + range.size) return;
    const std::byte* first = range.memory + (offset - range.offset);
    bytes.assign(first, first + size);
  });
  return bytes;
}

void note_whole_mapping(GLuint buffer, GLenum target, GLenum access, uint64_t memory) {
  const OwnCalls own;
  if (!own || memory == 0 || (access == GL_READ_ONLY && !settings().snapshots)) return;
  GLint size = 0;
  if (target != 0) {
    DRIVER(glGetBufferParameteriv)(target, GL_BUFFER_SIZE, &size);
  } else if (current_context->features.direct_state_access) {
    DRIVER(glGetNamedBufferParameteriv)(buffer, GL_BUFFER_SIZE, &size);
  } else {
    DRIVER(glGetNamedBufferParameterivEXT)(buffer, GL_BUFFER_SIZE, &size);
  }
  const GLbitfield bits =
      (access != GL_WRITE_ONLY ? GL_MAP_READ_BIT : 0) | (access != GL_READ_ONLY ? GL_MAP_WRITE_BIT : 0);
  note_mapping(buffer, 0, static_cast<GLuint>(size), bits, memory);
}

void note_mapping(GLuint buffer, int64_t offset, int64_t size, GLbitfield access, uint64_t memory) {
  if (memory == 0 || buffer == 0) return;
  const MappedRange range{buffer, reinterpret_cast<const std::byte*>(memory), static_cast<uint64_t>(offset),
                          static_cast<uint64_t>(size)};
  if (settings().snapshots && (access & GL_MAP_READ_BIT) != 0) record_what_is_shown(range);
  with_mappings([&](auto& mappings) {
    mappings[buffer] = {range, access,
                        needs_watching(access) ? std::make_unique<MappingChanges>(range) : nullptr};
  });
}

void record_flushed_range(GLuint buffer, int64_t offset, int64_t size) {
  with_mappings([&](const auto& mappings) {
    const auto found = mappings.find(buffer);
    if (found == mappings.end() || (found->second.access & GL_MAP_FLUSH_EXPLICIT_BIT) == 0 || offset < 0 ||
        size < 0)
      return;
    const uint64_t end = static_cast<uint64_t>(offset) + size;
    if (end <= found->second.range.size) found->second.range.record(offset, end);
  });
}

void record_unmapping(GLuint buffer) {
  with_mappings([&](auto& mappings) {
    auto entry = mappings.extract(buffer);
    if (entry.empty()) return;
    Mapping& mapping = entry.mapped();
    if (mapping.changes) return mapping.changes->record_all();
    if ((mapping.access & (GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT)) == GL_MAP_WRITE_BIT) {
      mapping.range.record(0, mapping.range.size);
    }
  });
}

bool has_mappings() {
  bool any = false;
  with_mappings([&](const auto& mappings) { any = !mappings.empty(); });
  return any;
}

// A persistent mapping belongs to immutable storage, which cannot be replaced.
void note_buffer_replaced(GLuint buffer) {
  with_mappings([&](auto& mappings) {
    const auto found = mappings.find(buffer);
    if (found != mappings.end() && (found->second.access & GL_MAP_PERSISTENT_BIT) == 0) mappings.erase(found);
  });
}

// The storage outlives its name while a vertex array or a texture holds it, so its last changes still count.
void note_buffers_deleted(int64_t count, const void* buffers) {
  with_mappings([&](auto& mappings) {
    std::set<TextureRange>& texture_ranges = current_context->share_group->mappings.texture_ranges;
    for (int64_t i = 0; i < count && !(mappings.empty() && texture_ranges.empty()); ++i) {
      const std::optional<GLuint> buffer = read_element<GLuint>(buffers, i);
      if (!buffer) break;
      const auto entry = mappings.extract(*buffer);
      if (!entry.empty() && entry.mapped().changes) entry.mapped().changes->record_all();
      std::erase_if(texture_ranges, [&](const TextureRange& range) { return range.buffer == *buffer; });
    }
  });
}

}  // namespace glfathom::capture
