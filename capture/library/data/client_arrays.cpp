#include "capture/library/data/client_arrays.h"

#include <algorithm>
#include <bit>

#include "capture/library/core/ring_writer.h"
#include "capture/library/data/arguments.h"
#include "capture/library/data/counts.h"
#include "capture/library/data/mappings.h"
#include "capture/library/data/memory.h"
#include "capture/library/state/own_calls.h"
#include "format/fixed_arrays.h"

namespace glfathom::capture {
namespace {

constexpr int kFirstGeneric = static_cast<int>(ArrayKind::Generic);

using format::ArrayNames;
using format::index_size;
using format::kArrayNames;
using Range = format::IndexRange;

void add_array(std::vector<ClientArray>& arrays, const void* pointer, GLint size, GLenum type, GLint stride,
               GLuint divisor) {
  const uint64_t element_size = format::vertex_element_size(size, type);
  if (pointer == nullptr) return;
  arrays.push_back(
      {reinterpret_cast<uintptr_t>(pointer), element_size, stride > 0 ? stride : element_size, divisor});
}

void ask_fixed_array(Context& context, const ArrayNames& names) {
  if (DRIVER(glIsEnabled)(names.enabled) == GL_FALSE ||
      (context.features.buffers && get_integer(names.buffer) != 0))
    return;
  void* pointer = nullptr;
  DRIVER(glGetPointerv)(names.pointer, &pointer);
  add_array(context.arrays.enabled, pointer, names.size != 0 ? get_integer(names.size) : names.fixed_size,
            names.type != 0 ? get_integer(names.type) : GL_UNSIGNED_BYTE, get_integer(names.stride), 0);
}

void ask_texture_arrays(Context& context, const ArrayNames& names) {
  if (context.arrays.texture_units == 1) return ask_fixed_array(context, names);
  const GLenum active = get_integer(GL_CLIENT_ACTIVE_TEXTURE);
  for (uint32_t unit = 0; unit < context.arrays.texture_units; ++unit) {
    DRIVER(glClientActiveTexture)(GL_TEXTURE0 + unit);
    ask_fixed_array(context, names);
  }
  DRIVER(glClientActiveTexture)(active);
}

void ask_generic_array(Context& context, GLuint attribute) {
  const auto ask = [attribute](GLenum name) {
    GLint value = 0;
    DRIVER(glGetVertexAttribiv)(attribute, name, &value);
    return value;
  };
  if (ask(GL_VERTEX_ATTRIB_ARRAY_ENABLED) == 0 || ask(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) != 0) return;
  void* pointer = nullptr;
  DRIVER(glGetVertexAttribPointerv)(attribute, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
  add_array(context.arrays.enabled, pointer, ask(GL_VERTEX_ATTRIB_ARRAY_SIZE),
            ask(GL_VERTEX_ATTRIB_ARRAY_TYPE), ask(GL_VERTEX_ATTRIB_ARRAY_STRIDE),
            context.features.divisors ? ask(GL_VERTEX_ATTRIB_ARRAY_DIVISOR) : 0);
}

bool ask_arrays(Context& context) {
  context.arrays.enabled.clear();
  for (uint64_t left = context.arrays.arrays; left != 0; left &= left - 1) {
    const int bit = std::countr_zero(left);
    if (bit >= kFirstGeneric) {
      ask_generic_array(context, bit - kFirstGeneric);
    } else if (bit == static_cast<int>(ArrayKind::TexCoord)) {
      ask_texture_arrays(context, kArrayNames[bit]);
    } else {
      ask_fixed_array(context, kArrayNames[bit]);
    }
  }
  return !context.arrays.enabled.empty();
}

// Asking about an array that the context lacks would raise an error.
bool has_array(const Context& context, ArrayKind kind, uint32_t attribute) {
  const Features& features = context.features;
  if (kind == ArrayKind::Generic)
    return attribute < features.attribute_count && attribute < 64 - kFirstGeneric;
  if (context.profile == format::Profile::Compatibility) return kind != ArrayKind::PointSize;
  return context.profile == format::Profile::Es && context.version < 20 &&
         (kind <= ArrayKind::Color || kind >= ArrayKind::PointSize);
}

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
      add_bytes(array.address + used.first * array.stride,
                (used.last - used.first) * array.stride + array.element_size);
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
    copy = read_bound_buffer(GL_ELEMENT_ARRAY_BUFFER, reinterpret_cast<uintptr_t>(indices), count * size);
    indices = copy.data();
    count = static_cast<int64_t>(copy.size()) / size;
  } else if (!is_readable(indices, count * size)) {
    return {};
  }
  return format::indexed_range(indices, count, size, restart_index(context.features, size), base_vertex);
}

// Null unless the context has a client array enabled.
Context* context_with_arrays() {
  if (current_context == nullptr || current_context->arrays.arrays == 0) return nullptr;
  Context* context = queryable_context();
  return context != nullptr && ask_arrays(*context) ? context : nullptr;
}

void record_vertices(const Context& context, Range vertices, Instances instances) {
  Reads reads;
  reads.add_vertices(context.arrays.enabled, vertices, instances);
  reads.record();
}

}  // namespace

void note_array_pointer(ArrayKind kind, const void* pointer, uint32_t attribute) {
  Context* context = current_context;
  if (context == nullptr || pointer == nullptr || !has_array(*context, kind, attribute)) return;
  const uint64_t bit = uint64_t{1} << (static_cast<uint32_t>(kind) + attribute);
  if ((context->arrays.arrays & bit) != 0) return;
  if (context->inside_begin || !context->features.buffers || get_integer(GL_ARRAY_BUFFER_BINDING) == 0) {
    context->arrays.arrays |= bit;
  }
}

void note_interleaved_arrays(const void* pointer) {
  for (const ArrayKind kind : {ArrayKind::Vertex, ArrayKind::Normal, ArrayKind::Color, ArrayKind::TexCoord}) {
    note_array_pointer(kind, pointer);
  }
}

void note_client_texture_unit(GLenum unit) {
  Context* context = current_context;
  if (context == nullptr || unit - GL_TEXTURE0 >= context->features.texture_coordinate_count) return;
  context->arrays.texture_units = std::max(context->arrays.texture_units, unit - GL_TEXTURE0 + 1);
}

void remember_arrays_for_begin() {
  if (current_context != nullptr && !current_context->inside_begin) ask_arrays(*current_context);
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
  if (!client_indices && !client_vertices) return;
  Reads reads;
  Range vertices;
  for (int64_t i = 0; i < draw_count; ++i) {
    const auto indices = read_element<const void*>(call.pointer(index), i);
    const auto count = read_element<GLint>(counts, i);
    if (!indices || !count) break;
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
  if (context_with_arrays() == nullptr) return;

  std::vector<std::byte> copy;
  if (in_buffer) copy = read_bound_buffer(GL_DRAW_INDIRECT_BUFFER, call.word(index), size);
  const void* commands = in_buffer ? copy.data() : call.pointer(index);
  const size_t available = in_buffer ? copy.size() : readable_size(commands, size);
  // Each array's range spans all the commands, so that it lies in one event.
  Range vertices, instances;
  for (size_t offset = 0; offset + command_size <= available; offset += stride) {
    GLuint command[5] = {};
    std::memcpy(command, offset_by(commands, offset), command_size);
    const auto [count, instance_count, first, fourth, fifth] = command;
    if (instance_count == 0) continue;
    vertices.add(type == 0 ? Range::run(first, count)
                           : indexed_vertices(*context, offset_by(nullptr, first * index_size(type)), count,
                                              type, static_cast<GLint>(fourth)));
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
