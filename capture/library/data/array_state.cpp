#include "capture/library/data/array_state.h"

#include <algorithm>
#include <bit>

#include "capture/library/data/persistent_writes.h"
#include "capture/library/state/own_calls.h"
#include "format/data_sizes.h"
#include "format/fixed_arrays.h"

namespace glfathom::capture {
namespace {

constexpr int kFirstGeneric = static_cast<int>(ArrayKind::Generic);

using format::ArrayNames;
using format::kArrayNames;

void add_array(Context& context, GLuint buffer, const void* pointer, uint64_t element_size, GLint stride,
               GLuint divisor) {
  if (pointer == nullptr && buffer == 0) return;
  context.arrays.enabled.push_back({reinterpret_cast<uintptr_t>(pointer), element_size,
                                    stride > 0 ? stride : element_size, divisor, buffer});
}

void ask_fixed_array(Context& context, const ArrayNames& names) {
  if (DRIVER(glIsEnabled)(names.enabled) == GL_FALSE) return;
  const GLuint buffer = context.features.buffers ? get_integer(names.buffer) : 0;
  if (buffer != 0 && !is_read_by_use(buffer)) return;
  void* pointer = nullptr;
  DRIVER(glGetPointerv)(names.pointer, &pointer);
  const int64_t element_size =
      format::vertex_element_size(names.size != 0 ? get_integer(names.size) : names.fixed_size,
                                  names.type != 0 ? get_integer(names.type) : GL_UNSIGNED_BYTE);
  add_array(context, buffer, pointer, element_size, get_integer(names.stride), 0);
}

void ask_texture_arrays(Context& context, const ArrayNames& names, uint32_t units) {
  if (units == 1) return ask_fixed_array(context, names);
  const GLenum active = get_integer(GL_CLIENT_ACTIVE_TEXTURE);
  for (uint32_t unit = 0; unit < units; ++unit) {
    DRIVER(glClientActiveTexture)(GL_TEXTURE0 + unit);
    ask_fixed_array(context, names);
  }
  DRIVER(glClientActiveTexture)(active);
}

// Where attributes have binding points (OpenGL 4.6, section 10.3.1), the pointer tells only part of the
// story.
void add_bound_array(Context& context, GLuint buffer, GLuint binding, uint64_t relative_offset,
                     uint64_t element_size) {
  GLint64 offset = 0;
  GLint stride = 0, divisor = 0;
  DRIVER(glGetInteger64i_v)(GL_VERTEX_BINDING_OFFSET, binding, &offset);
  DRIVER(glGetIntegeri_v)(GL_VERTEX_BINDING_STRIDE, binding, &stride);
  DRIVER(glGetIntegeri_v)(GL_VERTEX_BINDING_DIVISOR, binding, &divisor);
  context.arrays.enabled.push_back({offset + relative_offset, element_size, static_cast<GLuint>(stride),
                                    static_cast<GLuint>(divisor), buffer});
}

void ask_generic_array(Context& context, GLuint attribute) {
  const auto ask = [attribute](GLenum name) {
    GLint value = 0;
    DRIVER(glGetVertexAttribiv)(attribute, name, &value);
    return value;
  };
  if (ask(GL_VERTEX_ATTRIB_ARRAY_ENABLED) == 0) return;
  const GLuint buffer = ask(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING);
  if (buffer != 0 && !is_read_by_use(buffer)) return;
  const int64_t element_size =
      format::vertex_element_size(ask(GL_VERTEX_ATTRIB_ARRAY_SIZE), ask(GL_VERTEX_ATTRIB_ARRAY_TYPE));
  if (buffer != 0 && (context.at_least(43, 31) || context.has("GL_ARB_vertex_attrib_binding"))) {
    return add_bound_array(context, buffer, ask(GL_VERTEX_ATTRIB_BINDING),
                           ask(GL_VERTEX_ATTRIB_RELATIVE_OFFSET), element_size);
  }
  void* pointer = nullptr;
  DRIVER(glGetVertexAttribPointerv)(attribute, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
  add_array(context, buffer, pointer, element_size, ask(GL_VERTEX_ATTRIB_ARRAY_STRIDE),
            context.features.divisors ? ask(GL_VERTEX_ATTRIB_ARRAY_DIVISOR) : 0);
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

uint64_t all_arrays(const Context& context) {
  uint64_t arrays = 0;
  for (int bit = 0; bit < 64; ++bit) {
    const int kind = std::min(bit, kFirstGeneric);
    if (has_array(context, static_cast<ArrayKind>(kind), bit - kind)) arrays |= uint64_t{1} << bit;
  }
  return arrays;
}

bool ask_arrays(Context& context) {
  context.arrays.enabled.clear();
  const bool asks_all = has_mapping_read_by_use();
  for (uint64_t left = asks_all ? all_arrays(context) : context.arrays.arrays; left != 0; left &= left - 1) {
    const int bit = std::countr_zero(left);
    if (bit >= kFirstGeneric) {
      ask_generic_array(context, bit - kFirstGeneric);
    } else if (bit == static_cast<int>(ArrayKind::TexCoord)) {
      ask_texture_arrays(context, kArrayNames[bit],
                         asks_all ? context.features.texture_coordinate_count : context.arrays.texture_units);
    } else {
      ask_fixed_array(context, kArrayNames[bit]);
    }
  }
  return !context.arrays.enabled.empty();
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

Context* context_with_arrays() {
  if (current_context == nullptr || (current_context->arrays.arrays == 0 && !has_mapping_read_by_use()))
    return nullptr;
  Context* context = queryable_context();
  return context != nullptr && ask_arrays(*context) ? context : nullptr;
}

}  // namespace glfathom::capture
