#include "capture/library/data/mappings.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <utility>

#include "capture/library/core/ring_writer.h"
#include "capture/library/data/memory.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

constexpr uint64_t kBlockSize = 1024;

GLenum binding_name(GLenum target) {
  switch (target) {
    case GL_ARRAY_BUFFER: return GL_ARRAY_BUFFER_BINDING;
    case GL_ATOMIC_COUNTER_BUFFER: return GL_ATOMIC_COUNTER_BUFFER_BINDING;
    case GL_DISPATCH_INDIRECT_BUFFER: return GL_DISPATCH_INDIRECT_BUFFER_BINDING;
    case GL_DRAW_INDIRECT_BUFFER: return GL_DRAW_INDIRECT_BUFFER_BINDING;
    case GL_ELEMENT_ARRAY_BUFFER: return GL_ELEMENT_ARRAY_BUFFER_BINDING;
    case GL_PARAMETER_BUFFER: return GL_PARAMETER_BUFFER_BINDING;
    case GL_PIXEL_PACK_BUFFER: return GL_PIXEL_PACK_BUFFER_BINDING;
    case GL_PIXEL_UNPACK_BUFFER: return GL_PIXEL_UNPACK_BUFFER_BINDING;
    case GL_QUERY_BUFFER: return GL_QUERY_BUFFER_BINDING;
    case GL_SHADER_STORAGE_BUFFER: return GL_SHADER_STORAGE_BUFFER_BINDING;
    case GL_TRANSFORM_FEEDBACK_BUFFER: return GL_TRANSFORM_FEEDBACK_BUFFER_BINDING;
    case GL_UNIFORM_BUFFER: return GL_UNIFORM_BUFFER_BINDING;
    case GL_COPY_READ_BUFFER:
    case GL_COPY_WRITE_BUFFER:
    case GL_TEXTURE_BUFFER: return target;
    default: return 0;
  }
}

// Only a persistent mapping can be written while GL uses the buffer. One that is flushed explicitly says
// when.
bool is_watched(const Mapping& mapping) {
  const bool says_when =
      (mapping.access & (GL_MAP_FLUSH_EXPLICIT_BIT | GL_MAP_COHERENT_BIT)) == GL_MAP_FLUSH_EXPLICIT_BIT;
  return (mapping.access & GL_MAP_PERSISTENT_BIT) != 0 && (mapping.access & GL_MAP_WRITE_BIT) != 0 &&
         !says_when;
}

void record_range(GLuint buffer, const Mapping& mapping, uint64_t begin, uint64_t end) {
  if (begin < end)
    write_item({RecordKind::BufferWrite, 0, mapping.offset + begin, buffer}, mapping.memory + begin,
               end - begin);
}

// The first scan records everything: a new buffer may happen to hold what the program then writes.
void record_changes(GLuint buffer, Mapping& mapping) {
  const bool first_scan = !mapping.watch;
  if (first_scan) {
    mapping.watch = std::make_unique<WriteWatch>(mapping.memory, mapping.size);
    mapping.block_hashes.resize((mapping.size + kBlockSize - 1) / kBlockSize);
  }
  std::vector<WriteWatch::Span> spans = mapping.watch->take_written();
  if (first_scan) spans = {{0, mapping.size}};
  WriteWatch::Span run{0, 0};
  for (const WriteWatch::Span span : spans) {
    for (uint64_t begin = span.begin / kBlockSize * kBlockSize; begin < span.end; begin += kBlockSize) {
      const uint64_t end = std::min(begin + kBlockSize, mapping.size);
      const uint64_t hash = XXH3_64bits(mapping.memory + begin, end - begin);
      if (std::exchange(mapping.block_hashes[begin / kBlockSize], hash) == hash && !first_scan) continue;
      if (begin != run.end) record_range(buffer, mapping, std::exchange(run.begin, begin), run.end);
      run.end = end;
    }
  }
  record_range(buffer, mapping, run.begin, run.end);
}

// Runs `action` under the lock, if there is a context.
template <typename Action>
void with_mappings(Action action) {
  if (current_context == nullptr) return;
  Mappings& mappings = current_context->share_group->mappings;
  const std::lock_guard lock(mappings.mutex);
  action(mappings.of_buffer);
  mappings.any_watched =
      std::ranges::any_of(mappings.of_buffer, [](const auto& entry) { return is_watched(entry.second); });
}

int64_t buffer_parameter(GLenum target, GLenum name) {
  GLint value = 0;
  DRIVER(glGetBufferParameteriv)(target, name, &value);
  return static_cast<GLuint>(value);
}

}  // namespace

GLuint bound_buffer(GLenum target) {
  const OwnCalls own;
  return own && binding_name(target) != 0 ? get_integer(binding_name(target)) : 0;
}

std::vector<std::byte> read_bound_buffer(GLenum target, uint64_t offset, uint64_t size) {
  const OwnCalls own;
  const uint64_t buffer_size = own ? buffer_parameter(target, GL_BUFFER_SIZE) : 0;
  if (offset >= buffer_size) return {};
  std::vector<std::byte> bytes(std::min(size, buffer_size - offset));
  const auto length = static_cast<GLsizeiptr>(bytes.size());
  if (current_context->profile != format::Profile::Es) {
    DRIVER(glGetBufferSubData)(target, static_cast<GLintptr>(offset), length, bytes.data());
  } else if (const void* memory =
                 DRIVER(glMapBufferRange)(target, static_cast<GLintptr>(offset), length, GL_MAP_READ_BIT)) {
    std::memcpy(bytes.data(), memory, bytes.size());
    DRIVER(glUnmapBuffer)(target);
  } else {
    with_mappings([&, buffer = bound_buffer(target)](const auto& mappings) {
      const auto found = mappings.find(buffer);
      if (found == mappings.end()) return;
      const Mapping& mapping = found->second;
      if (offset >= mapping.offset && offset + bytes.size() <= mapping.offset + mapping.size) {
        std::memcpy(bytes.data(), mapping.memory + (offset - mapping.offset), bytes.size());
      }
    });
  }
  return bytes;
}

void note_whole_mapping(GLuint buffer, GLenum target, GLenum access, uint64_t memory) {
  const OwnCalls own;
  if (!own || memory == 0 || access == GL_READ_ONLY) return;
  GLint size = 0;
  if (target != 0) {
    DRIVER(glGetBufferParameteriv)(target, GL_BUFFER_SIZE, &size);
  } else if (current_context->features.direct_state_access) {
    DRIVER(glGetNamedBufferParameteriv)(buffer, GL_BUFFER_SIZE, &size);
  } else {
    DRIVER(glGetNamedBufferParameterivEXT)(buffer, GL_BUFFER_SIZE, &size);
  }
  note_mapping(buffer, 0, static_cast<GLuint>(size), GL_MAP_WRITE_BIT, memory);
}

void note_mapping(GLuint buffer, int64_t offset, int64_t size, GLbitfield access, uint64_t memory) {
  if (memory == 0 || buffer == 0) return;
  with_mappings([&](auto& mappings) {
    mappings[buffer] = {reinterpret_cast<const std::byte*>(memory), static_cast<uint64_t>(offset),
                        static_cast<uint64_t>(size), access};
  });
}

void record_flushed_range(GLuint buffer, int64_t offset, int64_t size) {
  with_mappings([&](const auto& mappings) {
    const auto found = mappings.find(buffer);
    if (found == mappings.end() || (found->second.access & GL_MAP_FLUSH_EXPLICIT_BIT) == 0 || offset < 0 ||
        size < 0)
      return;
    const uint64_t end = static_cast<uint64_t>(offset) + size;
    if (end <= found->second.size) record_range(buffer, found->second, offset, end);
  });
}

void record_unmapping(GLuint buffer) {
  with_mappings([&](auto& mappings) {
    auto entry = mappings.extract(buffer);
    if (entry.empty()) return;
    Mapping& mapping = entry.mapped();
    if (is_watched(mapping)) return record_changes(buffer, mapping);
    if ((mapping.access & (GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT)) == GL_MAP_WRITE_BIT) {
      record_range(buffer, mapping, 0, mapping.size);
    }
  });
}

void record_persistent_writes() {
  if (current_context == nullptr ||
      !current_context->share_group->mappings.any_watched.load(std::memory_order_relaxed))
    return;
  with_mappings([](auto& mappings) {
    for (auto& [buffer, mapping] : mappings) {
      if (is_watched(mapping)) record_changes(buffer, mapping);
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

void note_buffers_deleted(int64_t count, const void* buffers) {
  with_mappings([&](auto& mappings) {
    for (int64_t i = 0; i < count && !mappings.empty(); ++i) {
      const std::optional<GLuint> buffer = read_element<GLuint>(buffers, i);
      if (!buffer) break;
      mappings.erase(*buffer);
    }
  });
}

}  // namespace glfathom::capture
