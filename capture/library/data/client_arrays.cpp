#include "capture/library/data/client_arrays.h"

#include <algorithm>

#include "capture/library/core/ring_writer.h"
#include "capture/library/data/arguments.h"
#include "capture/library/data/bound_buffers.h"
#include "capture/library/data/counts.h"
#include "capture/library/data/memory.h"
#include "capture/library/data/persistent_writes.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

using format::index_size;
using Range = format::IndexRange;

// Gathers what a call reads, and writes each run of overlapping ranges as one event.
class Reads {
 public:
  void add_bytes(uint64_t address, uint64_t size) {
    if (size > 0 && address + size > address) ranges_.emplace_back(address, address + size);
  }

  void add_vertices(const std::vector<ClientArray>& arrays, Range vertices, Instances instances) {
    if (vertices.empty() || instances.count <= 0) return;
    for (const ClientArray& array : arrays) {
      const Range used = array.divisor == 0
                             ? vertices
                             : Range::run(instances.base, (instances.count - 1) / array.divisor + 1);
      const uint64_t address = array.address + used.first * array.stride,
                     size = (used.last - used.first) * array.stride + array.element_size;
      array.buffer == 0 ? add_bytes(address, size)
                        : record_buffer_use(array.buffer, address, size, BufferUse::Read);
    }
  }

  void record() {
    std::sort(ranges_.begin(), ranges_.end());
    for (size_t i = 0; i < ranges_.size();) {
      auto [begin, end] = ranges_[i];
      for (++i; i < ranges_.size() && ranges_[i].first <= end; ++i) end = std::max(end, ranges_[i].second);
      const void* bytes = reinterpret_cast<const void*>(begin);
      const size_t size = readable_size(bytes, end - begin);
      if (size > 0) write_item({RecordKind::ClientMemory, 0, begin}, bytes, size);
    }
  }

 private:
  std::vector<std::pair<uint64_t, uint64_t>> ranges_;
};

int64_t restart_index(const Features& features, int64_t size) {
  const auto is_enabled = [](GLenum name) { return DRIVER(glIsEnabled)(name) != GL_FALSE; };
  if (features.fixed_restart && is_enabled(GL_PRIMITIVE_RESTART_FIXED_INDEX))
    return (int64_t{1} << (8 * size)) - 1;
  if (features.restart && is_enabled(GL_PRIMITIVE_RESTART))
    return static_cast<GLuint>(get_integer(GL_PRIMITIVE_RESTART_INDEX));
  if (features.nv_restart && is_enabled(GL_PRIMITIVE_RESTART_NV)) {
    return static_cast<GLuint>(get_integer(GL_PRIMITIVE_RESTART_INDEX_NV));
  }
  return -1;
}

bool has_element_buffer(const Context& context) {
  return context.features.buffers && get_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING) != 0;
}

Range indexed_vertices(const Context& context, const void* indices, int64_t count, GLenum type,
                       int64_t base_vertex) {
  const int64_t size = index_size(type);
  if (count <= 0 || size == 0) return {};
  std::vector<std::byte> copy;
  if (has_element_buffer(context)) {
    copy = read_bound_buffer(GL_ELEMENT_ARRAY_BUFFER, offset_of(indices), count * size);
    if (copy.empty()) record_unknown_buffer_use();
    indices = copy.data();
    count = static_cast<int64_t>(copy.size()) / size;
  } else if (!is_readable(indices, count * size)) {
    return {};
  }
  return format::indexed_range(indices, count, size, restart_index(context.features, size), base_vertex);
}

void record_index_use(const void* indices, int64_t count, GLenum type) {
  if (count <= 0) return;
  record_bound_buffer_use(GL_ELEMENT_ARRAY_BUFFER, offset_of(indices), count * index_size(type),
                          BufferUse::Read);
}

void record_vertices(const Context& context, Range vertices, Instances instances) {
  Reads reads;
  reads.add_vertices(context.arrays.enabled, vertices, instances);
  reads.record();
}

}  // namespace

// A replay cannot write to a buffer inside glBegin, so it needs beforehand whatever glArrayElement may read.
void record_arrays_for_begin() {
  remember_arrays_for_begin();
  if (!has_mapping_read_by_use()) return;
  for (const ClientArray& array : current_context->arrays.enabled)
    record_buffer_use(array.buffer, array.address, kToBufferEnd, BufferUse::Read);
}

void record_array_element(int64_t element) {
  if (current_context == nullptr) return;
  remember_arrays_for_begin();
  record_vertices(*current_context, Range::run(element, 1), {});
}

void record_arrays_draw(int64_t first, int64_t count, Instances instances) {
  if (const Context* context = context_with_arrays())
    record_vertices(*context, Range::run(first, count), instances);
}

void record_multiple_arrays_draw(const void* firsts, const void* counts, int64_t draw_count) {
  const Context* context = context_with_arrays();
  if (context == nullptr) return;
  Range vertices;
  for (int64_t i = 0; i < draw_count; ++i) {
    const auto first = read_element<GLint>(firsts, i), count = read_element<GLint>(counts, i);
    if (!first || !count) break;
    vertices.add(Range::run(*first, *count));
  }
  record_vertices(*context, vertices, {});
}

void record_elements_draw(Call& call, size_t index, int64_t count, GLenum type, int64_t base_vertex,
                          Instances instances) {
  record_index_use(call.pointer(index), count, type);
  if (call.pointer(index) != nullptr) {
    const Context* context = queryable_context();
    if (context != nullptr && !has_element_buffer(*context))
      record_array(call, index, count * index_size(type), 1);
  }
  if (const Context* context = context_with_arrays()) {
    record_vertices(*context, indexed_vertices(*context, call.pointer(index), count, type, base_vertex),
                    instances);
  }
}

void record_multiple_elements_draw(Call& call, size_t index, const void* counts, GLenum type,
                                   int64_t draw_count, const void* base_vertices) {
  record_array(call, index, draw_count, sizeof(void*));
  const Context* context = queryable_context();
  if (context == nullptr) return;
  const bool client_indices = !has_element_buffer(*context),
             client_vertices = context_with_arrays() != nullptr;
  if (!client_indices && !client_vertices && !has_mapping_read_by_use()) return;
  Reads reads;
  Range vertices;
  for (int64_t i = 0; i < draw_count; ++i) {
    const auto indices = read_element<const void*>(call.pointer(index), i);
    const auto count = read_element<GLint>(counts, i);
    if (!indices || !count) break;
    record_index_use(*indices, *count, type);
    if (client_indices && *count > 0)
      reads.add_bytes(reinterpret_cast<uintptr_t>(*indices), *count * index_size(type));
    if (client_vertices) {
      vertices.add(indexed_vertices(*context, *indices, *count, type,
                                    read_element<GLint>(base_vertices, i).value_or(0)));
    }
  }
  reads.add_vertices(context->arrays.enabled, vertices, {});
  reads.record();
}

void record_indirect_draw(Call& call, size_t index, GLenum type, int64_t draw_count, int64_t stride) {
  const Context* context = queryable_context();
  if (context == nullptr || !context->features.indirect_draws) return;
  const int64_t command_size = type != 0 ? 5 * sizeof(GLuint) : 4 * sizeof(GLuint);
  if (stride == 0) stride = command_size;
  const int64_t size = draw_count > 0 && stride > 0 ? (draw_count - 1) * stride + command_size : 0;
  const bool in_buffer = get_integer(GL_DRAW_INDIRECT_BUFFER_BINDING) != 0;
  if (!in_buffer) record_array(call, index, size, 1);
  record_bound_buffer_use(GL_DRAW_INDIRECT_BUFFER, call.word(index), size, BufferUse::Read);
  if (context_with_arrays() == nullptr && (type == 0 || !has_mapping_read_by_use())) return;

  std::vector<std::byte> copy;
  if (in_buffer) copy = read_bound_buffer(GL_DRAW_INDIRECT_BUFFER, call.word(index), size);
  if (in_buffer && size > 0 && copy.empty()) record_unknown_buffer_use();
  const void* commands = in_buffer ? copy.data() : call.pointer(index);
  const size_t available = in_buffer ? copy.size() : readable_size(commands, size);
  // Each array's range spans all the commands, so that it lies in one event.
  Range vertices, instances;
  for (size_t offset = 0; offset + command_size <= available; offset += stride) {
    GLuint command[5] = {};
    std::memcpy(command, offset_by(commands, offset), command_size);
    const auto [count, instance_count, first, fourth, fifth] = command;
    if (instance_count == 0) continue;
    const void* indices = offset_by(nullptr, first * index_size(type));
    if (type != 0) record_index_use(indices, count, type);
    vertices.add(type == 0 ? Range::run(first, count)
                           : indexed_vertices(*context, indices, count, type, static_cast<GLint>(fourth)));
    instances.add(Range::run(type == 0 ? fourth : fifth, instance_count));
  }
  if (instances.empty()) return;
  std::vector<ClientArray> arrays = context->arrays.enabled;
  if (draw_count > 1) {
    for (ClientArray& array : arrays) array.divisor = std::min<uint64_t>(array.divisor, 1);
  }
  Reads reads;
  reads.add_vertices(arrays, vertices, {instances.last - instances.first + 1, instances.first});
  reads.record();
}

}  // namespace glfathom::capture
