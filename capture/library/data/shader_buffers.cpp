#include "capture/library/data/shader_buffers.h"

#include <algorithm>

#include "capture/library/data/persistent_writes.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

struct IndexedTarget {
  GLenum target, binding, start, size;
  BufferUse use;
};

#define INDEXED_NAMES(target) GL_##target, GL_##target##_BINDING, GL_##target##_START, GL_##target##_SIZE
constexpr IndexedTarget kIndexedTargets[ShaderBuffers::kIndexedTargetCount] = {
    {INDEXED_NAMES(UNIFORM_BUFFER), BufferUse::Read},
    {INDEXED_NAMES(SHADER_STORAGE_BUFFER), BufferUse::Write},
    {INDEXED_NAMES(ATOMIC_COUNTER_BUFFER), BufferUse::Write},
    {INDEXED_NAMES(TRANSFORM_FEEDBACK_BUFFER), BufferUse::Write}};
#undef INDEXED_NAMES

// The driver is asked, since it keeps the bindings right through rejected calls and deletions.
void record_binding(const IndexedTarget& names, GLuint index) {
  GLint buffer = 0;
  DRIVER(glGetIntegeri_v)(names.binding, index, &buffer);
  if (!is_read_by_use(buffer)) return;
  GLint64 start = 0, size = 0;
  DRIVER(glGetInteger64i_v)(names.start, index, &start);
  DRIVER(glGetInteger64i_v)(names.size, index, &size);
  uint64_t reach = size > 0 ? size : kToBufferEnd;  // glBindBufferBase leaves the size zero
  if (names.target == GL_UNIFORM_BUFFER)
    reach = std::min<uint64_t>(reach, static_cast<GLuint>(get_integer(GL_MAX_UNIFORM_BLOCK_SIZE)));
  record_buffer_use(buffer, start, reach, names.use);
}

}  // namespace

void note_indexed_bindings(GLenum target, uint32_t first, int64_t count) {
  constexpr int64_t kMoreThanAnyDriverHas = 1024;
  const auto* found = std::ranges::find(kIndexedTargets, target, &IndexedTarget::target);
  if (current_context == nullptr || found == std::end(kIndexedTargets) ||
      first + count > kMoreThanAnyDriverHas)
    return;
  int64_t& used = current_context->shader_buffers.bindings_used[found - kIndexedTargets];
  used = std::max(used, first + count);
}

GLuint bound_buffer_texture() {
  const OwnCalls own;
  return own ? get_integer(GL_TEXTURE_BINDING_BUFFER) : 0;
}

void note_buffer_texture(GLuint texture, GLuint buffer, uint64_t offset, uint64_t size) {
  const OwnCalls own;
  if (!own) return;
  // With an error pending the call may have been rejected, and the texture may still have its old range.
  const bool replaces = texture != 0 && current_context->held_error == GL_NO_ERROR;
  const TextureRange range{texture, buffer, offset, size};
  Mappings& mappings = current_context->share_group->mappings;
  const std::lock_guard lock(mappings.mutex);
  std::set<TextureRange>& ranges = mappings.texture_ranges;
  for (auto old = ranges.lower_bound({texture}); replaces && old != ranges.end() && old->texture == texture;)
    old = ranges.erase(old);
  if (buffer != 0) ranges.insert(range);
}

void record_shader_buffers() {
  if (!has_mapping_read_by_use()) return;
  const OwnCalls own;
  if (!own) return;
  for (size_t target = 0; target < std::size(kIndexedTargets); ++target) {
    for (GLuint index = 0; index < current_context->shader_buffers.bindings_used[target]; ++index)
      record_binding(kIndexedTargets[target], index);
  }
  record_texture_buffer_uses();
}

}  // namespace glfathom::capture
