// Vertex array objects, and the functions that describe arrays.
#include "replay/calls/vertex_arrays.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "replay/calls/objects.h"
#include "replay/calls/setters.h"
#include "replay/draw/stages.h"

namespace glfathom::replay {
namespace {

// The variant of a function that describes an array is its slot and one of these.
constexpr int kIntegers = 1 << 8, kDoubles = 1 << 9;
int base_slot(const Request& request) { return request.variant & 0xff; }

Ref<VertexArray> array_object(const Gl& gl, const Request& request) {
  if (!request.has("vaobj")) return gl.context().vertex_array.ref;
  return request.get("vaobj") == 0 ? gl.context().default_vertex_array
                                   : gl.find<VertexArray>(request.get("vaobj"));
}

Ref<VertexArray> obtain_array_object(Gl& gl, const Request& request) {
  const Ref<VertexArray> found = array_object(gl, request);
  return found ? found : gl.create<VertexArray>(request.get("vaobj"));
}

Refusal validate_array_object(const Gl& gl, const Request& request) {
  if (!request.has("vaobj")) return require_vertex_array_object(gl);
  const uint32_t name = request.get("vaobj");
  return name == 0 && !gl.features().is_core()
             ? Refusal{}
             : require_object<VertexArray>(gl, request, name, "vertex array");
}

uint32_t attribute_index(const Request& request) { return request.get("index", request.get("attribindex")); }

int slot_of(const Gl& gl, const Request& request) {
  const int slot = base_slot(request);
  if (slot == kFirstGenericSlot) return slot + static_cast<int>(attribute_index(request));
  if (slot != kFirstTexCoordSlot) return slot;
  return slot + static_cast<int>(request.get("texunit", gl.context().client_unit) % kFixedUnits);
}

int size_of_array(const Request& request) {
  return request.get_int("size", base_slot(request) == kNormalSlot ? 3 : 1);
}
uint32_t type_of_array(const Request& request) { return request.get("type", GL_UNSIGNED_BYTE); }

bool accepts_type(const Request& request, uint32_t type) {
  const bool is_byte = type == GL_BYTE,
             is_unsigned = is_one_of(type, {GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT});
  if ((request.variant & kDoubles) != 0) return type == GL_DOUBLE;
  if ((request.variant & kIntegers) != 0) return type >= GL_BYTE && type <= GL_UNSIGNED_INT;
  const int slot = base_slot(request);
  if (!component_type(type) || (type == GL_UNSIGNED_INT_10F_11F_11F_REV && slot != kFirstGenericSlot))
    return false;
  switch (slot) {
    case kPositionSlot:
    case kFirstTexCoordSlot: return !is_byte && !is_unsigned;
    case kNormalSlot: return !is_unsigned;
    case kFogCoordSlot: return is_one_of(type, {GL_HALF_FLOAT, GL_FLOAT, GL_DOUBLE});
    case kColorIndexSlot: return is_one_of(type, {GL_UNSIGNED_BYTE, GL_SHORT, GL_INT, GL_FLOAT, GL_DOUBLE});
    default: return true;
  }
}

Refusal validate_format(const Gl& gl, const Request& request) {
  const int slot = base_slot(request), size = size_of_array(request);
  const uint32_t type = type_of_array(request);
  if (slot == kFirstGenericSlot) GLFATHOM_CHECK(require_attribute_index(gl, attribute_index(request)));
  GLFATHOM_CHECK(validate_array_object(gl, request));
  const bool is_fixed_function_fixed =
      type == GL_FIXED && slot != kFirstGenericSlot && gl.features().info().profile != format::Profile::Es;
  if (!accepts_type(request, type) || is_fixed_function_fixed) return not_a(type, "a type for this array");
  const bool is_packed = type == GL_INT_2_10_10_10_REV || type == GL_UNSIGNED_INT_2_10_10_10_REV;
  const bool is_color = slot == kColorSlot || slot == kSecondaryColorSlot;
  if (size == GL_BGRA && (is_color || request.variant == kFirstGenericSlot) && !gl.features().is_es()) {
    if (type != GL_UNSIGNED_BYTE && !is_packed)
      return invalid_operation("GL_BGRA needs GL_UNSIGNED_BYTE or a packed type");
    return request.get("normalized", 1) != 0 ? Refusal{} : invalid_operation("GL_BGRA must be normalized");
  }
  const int smallest = slot == kPositionSlot ? 2 : is_color ? 3 : 1;
  if (size < smallest || size > 4)
    return invalid_value("the size is " + std::to_string(size) + ", and must be from " +
                         std::to_string(smallest) + " to 4");
  if (is_packed && size != 4 && slot != kNormalSlot)
    return invalid_operation("a packed type needs a size of 4");
  if (type == GL_UNSIGNED_INT_10F_11F_11F_REV && size != 3)
    return invalid_operation("this type needs a size of 3");
  return require_below(request.get("relativeoffset"),
                       gl.features().limit(GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET, 2047) + 1,
                       "the relative offset");
}

void describe(ArrayAttribute& attribute, int size, uint32_t type, bool normalized, bool integer,
              CallNumber call) {
  attribute.format = {component_type(type).value(), static_cast<uint8_t>(size == GL_BGRA ? 4 : size),
                      normalized, integer, size == GL_BGRA};
  attribute.type = type;
  attribute.set_by = call;
}

ArrayAttribute& set_format(Gl& gl, const Request& request, VertexArray& arrays) {
  const int slot = slot_of(gl, request);
  const bool normalized =
      request.get("normalized", slot >= kNormalSlot && slot <= kSecondaryColorSlot ? 1 : 0) != 0;
  describe(arrays.attributes[slot], size_of_array(request), type_of_array(request), normalized,
           (request.variant & kIntegers) != 0, gl.call());
  arrays.attributes[slot].relative_offset = request.get("relativeoffset");
  return arrays.attributes[slot];
}

Refusal validate_stride(const Gl& gl, int stride) {
  GLFATHOM_CHECK(require_not_negative(stride, "the stride"));
  return require_below(stride, gl.features().limit(GL_MAX_VERTEX_ATTRIB_STRIDE, INT32_MAX) + 1, "the stride");
}

Refusal validate_pointer(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_format(gl, request));
  GLFATHOM_CHECK(validate_stride(gl, request.get_int("stride")));
  if (request.has("vaobj") || gl.context().vertex_array.ref == gl.context().default_vertex_array) return {};
  if (gl.bound_buffer(GL_ARRAY_BUFFER) || request.pointer(request.last()).kind == format::PointerKind::Null)
    return {};
  return invalid_operation("a vertex array object cannot use client memory, and no GL_ARRAY_BUFFER is bound");
}

void point_array(VertexArray& arrays, int slot, Ref<Buffer> buffer, uint64_t offset, uint32_t stride) {
  ArrayAttribute& attribute = arrays.attributes[slot];
  attribute.binding = slot;
  attribute.given_stride = stride;
  attribute.relative_offset = 0;
  arrays.bindings[slot] = {buffer, offset, stride != 0 ? stride : element_size(attribute.format),
                           arrays.bindings[slot].divisor};
}

void set_pointer(Gl& gl, const Request& request) {
  const bool direct = request.has("vaobj");
  const Ref<Buffer> buffer =
      direct ? gl.find_or_create<Buffer>(request.get("buffer")) : gl.bound_buffer(GL_ARRAY_BUFFER);
  VertexArray& arrays = gl.edit(obtain_array_object(gl, request));
  set_format(gl, request, arrays);
  point_array(arrays, slot_of(gl, request), buffer,
              direct ? request.get64("offset") : request.address(request.last()), request.get("stride"));
}

// For each format of glInterleavedArrays, in the order of their enums. A colour of -4 is four bytes.
struct Interleaving {
  int texture, color, normal, position;
};
constexpr Interleaving kInterleavings[] = {
    {0, 0, 0, 2}, {0, 0, 0, 3}, {0, -4, 0, 2}, {0, -4, 0, 3}, {0, 3, 0, 3}, {0, 0, 3, 3}, {0, 4, 3, 3},
    {2, 0, 0, 3}, {4, 0, 0, 4}, {2, -4, 0, 3}, {2, 3, 0, 3},  {2, 0, 3, 3}, {2, 4, 3, 3}, {4, 4, 3, 4}};

void set_interleaved(Gl& gl, const Request& request) {
  const Interleaving& layout = kInterleavings[request.as_uint(0) - GL_V2F];
  const std::pair<int, int> parts[] = {{kFirstTexCoordSlot + gl.context().client_unit, layout.texture},
                                       {kColorSlot, layout.color},
                                       {kNormalSlot, layout.normal},
                                       {kPositionSlot, layout.position}};
  const auto bytes_of = [](int count) { return count < 0 ? -count : 4 * count; };
  uint32_t whole = 0;
  for (const auto& [slot, count] : parts) whole += bytes_of(count);
  VertexArray& arrays = gl.edit(gl.context().vertex_array.ref);
  for (const int slot : {kEdgeFlagSlot, kColorIndexSlot, kSecondaryColorSlot, kFogCoordSlot})
    arrays.attributes[slot].enabled = false;
  uint64_t offset = request.address(2);
  for (const auto& [slot, count] : parts) {
    arrays.attributes[slot].enabled = count != 0;
    if (count == 0) continue;
    describe(arrays.attributes[slot], std::abs(count), count < 0 ? GL_UNSIGNED_BYTE : GL_FLOAT, count < 0,
             false, gl.call());
    point_array(arrays, slot, gl.bound_buffer(GL_ARRAY_BUFFER), offset,
                request.as_uint(1) != 0 ? request.as_uint(1) : whole);
    offset += bytes_of(count);
  }
}

// The last argument names the array, or for the indexed functions the first does.
int client_state_slot(const Gl& gl, const Request& request) {
  if (request.has("index")) {
    const bool fits = request.as_uint(0) == GL_TEXTURE_COORD_ARRAY && request.get("index") < kFixedUnits;
    return fits ? kFirstTexCoordSlot + request.get_int("index") : -1;
  }
  const uint32_t name = request.as_uint(request.last());
  if (request.has("vaobj") && name - GL_TEXTURE0 < kFixedUnits)
    return kFirstTexCoordSlot + static_cast<int>(name - GL_TEXTURE0);
  return client_array_slot(gl.context(), name);
}

Refusal validate_client_state(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_array_object(gl, request));
  const uint32_t name = request.as_uint(request.has("vaobj") ? 1 : 0);
  return name == GL_PRIMITIVE_RESTART_NV || client_state_slot(gl, request) >= 0
             ? Refusal{}
             : not_a_known(name, "a vertex array");
}

void set_client_state(Gl& gl, const Request& request) {
  const int slot = client_state_slot(gl, request);
  if (slot < 0) return gl.set_one(GL_PRIMITIVE_RESTART, request.variant);
  enable_array(gl, obtain_array_object(gl, request), slot, request.variant != 0);
}

// For the functions that name an attribute, a binding or both.
Refusal validate_indices(const Gl& gl, const Request& request) {
  if (request.has("vaobj") || request.has("bindingindex")) GLFATHOM_CHECK(validate_array_object(gl, request));
  GLFATHOM_CHECK(require_attribute_index(gl, attribute_index(request)));
  return require_attribute_index(gl, request.get("bindingindex"));
}

void enable_generic(Gl& gl, const Request& request) {
  enable_array(gl, obtain_array_object(gl, request), kFirstGenericSlot + request.get_int("index"),
               request.variant != 0);
}

void set_divisor(Gl& gl, const Request& request) {
  VertexArray& arrays = gl.edit(obtain_array_object(gl, request));
  const int binding = kFirstGenericSlot + request.get_int("bindingindex", request.get_int("index"));
  if (request.has("index")) arrays.attributes[binding].binding = binding;
  arrays.bindings[binding].divisor = request.get("divisor");
}

Refusal validate_vertex_buffer(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_indices(gl, request));
  GLFATHOM_CHECK(require_not_negative(request.get64("offset"), "the offset"));
  GLFATHOM_CHECK(validate_stride(gl, request.get_int("stride")));
  return require_generated<Buffer>(gl, request.get("buffer"), "buffer");
}

void bind_vertex_buffer(Gl& gl, const Request& request, uint32_t index, uint32_t name, uint64_t offset,
                        uint32_t stride) {
  const Ref<Buffer> buffer = gl.find_or_create<Buffer>(name);
  ArrayBinding& binding = gl.edit(obtain_array_object(gl, request)).bindings[kFirstGenericSlot + index];
  binding = {buffer, offset, stride, binding.divisor};
}

Refusal validate_vertex_buffers(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_array_object(gl, request));
  GLFATHOM_CHECK(require_not_negative(request.get_int("count"), "the count"));
  const uint64_t end = uint64_t{request.get("first")} + request.get("count");
  return end > 0 && require_attribute_index(gl, std::min<uint64_t>(end - 1, UINT32_MAX))
             ? invalid_operation("there are not so many bindings")
             : unsure();
}

void bind_vertex_buffers(Gl& gl, const Request& request) {
  const format::Bytes names = request.data(request.last() - 2), offsets = request.data(request.last() - 1),
                      strides = request.data(request.last());
  for (uint32_t i = 0; i < request.get("count"); ++i) {
    bind_vertex_buffer(gl, request, request.get("first") + i, names.element<uint32_t>(i),
                       offsets.element<uint64_t>(i), names.size() == 0 ? 16 : strides.element<uint32_t>(i));
  }
}

void answer_attribute(Gl& gl, const Request& request) {
  const int slot = kFirstGenericSlot + request.get_int("index");
  const VertexArray& arrays = existing_or_new(gl, array_object(gl, request));
  const ArrayAttribute& attribute = arrays.attributes[slot];
  const ArrayBinding& binding = arrays.bindings[attribute.binding];
  const auto give = [&](double number) { answer_with(gl, request, integer_reading(number)); };
  switch (request.get("pname")) {
    case GL_VERTEX_ATTRIB_ARRAY_ENABLED: return answer_with(gl, request, attribute.enabled);
    case GL_VERTEX_ATTRIB_ARRAY_NORMALIZED: return answer_with(gl, request, attribute.format.normalized);
    case GL_VERTEX_ATTRIB_ARRAY_INTEGER: return answer_with(gl, request, attribute.format.integer);
    case GL_VERTEX_ATTRIB_ARRAY_SIZE:
      return give(attribute.format.bgra ? GL_BGRA : attribute.format.components);
    case GL_VERTEX_ATTRIB_ARRAY_STRIDE: return give(attribute.given_stride);
    case GL_VERTEX_ATTRIB_ARRAY_TYPE: return give(attribute.type);
    case GL_VERTEX_ATTRIB_ARRAY_DIVISOR: return give(binding.divisor);
    case GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING: return give(binding.buffer.name.value);
    case GL_VERTEX_ATTRIB_BINDING: return give(attribute.binding - kFirstGenericSlot);
    case GL_VERTEX_ATTRIB_RELATIVE_OFFSET: return give(attribute.relative_offset);
    case GL_CURRENT_VERTEX_ATTRIB: {
      Reading current{Kind::Real};
      for (const uint32_t bits : gl.context().current[current_slot(gl.features(), slot)].bits) {
        current.numbers.push_back(request.name_has("AttribI") ? bits : double{std::bit_cast<float>(bits)});
      }
      if (request.name_has("AttribI")) current.kind = Kind::Integer;
      return answer_with(gl, request, current);
    }
    default: return answer_if_known(gl, request, std::nullopt);
  }
}

Refusal validate_get_attribute(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_indices(gl, request));
  const bool is_position = request.get("index") == 0 && gl.features().is_legacy();
  return is_position && request.get("pname") == GL_CURRENT_VERTEX_ATTRIB
             ? invalid_operation("attribute 0 has no current value")
             : Refusal{};
}

Refusal validate_lock(const Gl& gl, const Request& request) {
  if (request.get_int("first") < 0 || request.get_int("count", 1) <= 0)
    return invalid_value("the range is empty or starts before the arrays");
  if (gl.context().arrays_locked != request.has("count")) return {};
  return invalid_operation(gl.context().arrays_locked ? "the arrays are already locked"
                                                      : "the arrays are not locked");
}

void unbind_array_object(Gl& gl, Ref<VertexArray> doomed) {
  Context& context = gl.context();
  if (context.vertex_array.ref == doomed) context.vertex_array = {context.default_vertex_array, gl.call()};
}

void add_array_descriptions(HandlerTable& table) {
  const std::pair<const char*, int> arrays[] = {{"Vertex", kPositionSlot},
                                                {"Normal", kNormalSlot},
                                                {"Color", kColorSlot},
                                                {"SecondaryColor", kSecondaryColorSlot},
                                                {"FogCoord", kFogCoordSlot},
                                                {"EdgeFlag", kEdgeFlagSlot},
                                                {"Index", kColorIndexSlot},
                                                {"TexCoord", kFirstTexCoordSlot},
                                                {"MultiTexCoord", kFirstTexCoordSlot},
                                                {"VertexAttrib", kFirstGenericSlot},
                                                {"VertexAttribI", kFirstGenericSlot | kIntegers},
                                                {"VertexAttribL", kFirstGenericSlot | kDoubles}};
  for (const auto& [name, variant] : arrays) {
    const std::string stem = name;
    table.add(fmt::format("gl{0}Pointer{{,EXT}} glVertexArray{0}OffsetEXT", stem),
              {validate_pointer, set_pointer, nullptr, variant});
    if (!stem.starts_with("VertexAttrib")) continue;
    table.add("gl{Vertex,VertexArray,VertexArrayVertex}" + stem.substr(6) + "Format{,EXT}",
              {validate_format,
               [](Gl& gl, const Request& request) {
                 set_format(gl, request, gl.edit(obtain_array_object(gl, request)));
               },
               nullptr, variant});
  }
  table.add("glInterleavedArrays", {[](const Gl& gl, const Request& request) {
                                      if (request.as_uint(0) - GL_V2F >= std::size(kInterleavings))
                                        return not_a(request.as_uint(0), "an interleaved format");
                                      return validate_stride(gl, request.as_int(1));
                                    },
                                    set_interleaved});
}

}  // namespace

int client_array_slot(const Context& context, uint32_t name) {
  switch (name) {
    case GL_VERTEX_ARRAY: return kPositionSlot;
    case GL_NORMAL_ARRAY: return kNormalSlot;
    case GL_COLOR_ARRAY: return kColorSlot;
    case GL_SECONDARY_COLOR_ARRAY: return kSecondaryColorSlot;
    case GL_FOG_COORD_ARRAY: return kFogCoordSlot;
    case GL_EDGE_FLAG_ARRAY: return kEdgeFlagSlot;
    case GL_INDEX_ARRAY: return kColorIndexSlot;
    case GL_TEXTURE_COORD_ARRAY: return kFirstTexCoordSlot + context.client_unit;
    default: return -1;
  }
}

void enable_array(Gl& gl, Ref<VertexArray> arrays, int slot, bool enabled) {
  ArrayAttribute& attribute = gl.edit(arrays).attributes[slot];
  attribute.enabled = enabled;
  attribute.set_by = gl.call();
}

std::optional<raster::ComponentType> component_type(uint32_t type) {
  using enum raster::ComponentType;
  if (type >= GL_BYTE && type <= GL_UNSIGNED_INT) return static_cast<raster::ComponentType>(type - GL_BYTE);
  switch (type) {
    case GL_FLOAT: return Float;
    case GL_DOUBLE: return Double;
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES: return Half;
    case GL_FIXED: return Fixed;
    case GL_INT_2_10_10_10_REV: return Int2101010;
    case GL_UNSIGNED_INT_2_10_10_10_REV: return Uint2101010;
    case GL_UNSIGNED_INT_10F_11F_11F_REV: return Float111110;
    default: return std::nullopt;
  }
}

Refusal require_attribute_index(const Gl& gl, uint32_t index) {
  constexpr uint32_t kAlwaysThere = 16;
  if (index < kAlwaysThere) return {};
  return require_below(
      index,
      std::min<int64_t>(gl.features().limit(GL_MAX_VERTEX_ATTRIBS, kGenericAttributes), kGenericAttributes),
      "the index");
}

Refusal require_vertex_array_object(const Gl& gl) {
  if (!gl.features().is_core() || gl.context().vertex_array.ref != gl.context().default_vertex_array)
    return {};
  return invalid_operation(
      "a core profile needs a vertex array object, and none is bound; call glBindVertexArray first");
}

void add_vertex_array_handlers(HandlerTable& table) {
  table.add("glGenVertexArrays", generating<VertexArray>());
  table.add("glCreateVertexArrays", creating<VertexArray>());
  table.add("glDeleteVertexArrays", deleting<VertexArray, unbind_array_object>());
  table.add("glIsVertexArray", asking_existence<VertexArray>());
  table.add("glBindVertexArray",
            {[](const Gl& gl, const Request& request) {
               return require_generated<VertexArray>(gl, request.as_uint(0), "vertex array", true);
             },
             [](Gl& gl, const Request& request) {
               const Ref<VertexArray> arrays = gl.find_or_create<VertexArray>(request.as_uint(0));
               gl.context().vertex_array = {arrays ? arrays : gl.context().default_vertex_array, gl.call()};
             }});
  add_array_descriptions(table);

  for (const int on : {0, 1}) {
    const std::string verb = on != 0 ? "glEnable" : "glDisable";
    table.add(verb + "{ClientState,ClientStateiEXT,ClientStateIndexedEXT,VertexArrayEXT}",
              {validate_client_state, set_client_state, nullptr, on});
    table.add(verb + "{VertexAttribArray,VertexArrayAttrib,VertexArrayAttribEXT}",
              {validate_indices, enable_generic, nullptr, on});
  }
  table.add(
      "glClientActiveTexture",
      {[](const Gl&, const Request& request) {
         return request.as_uint(0) - GL_TEXTURE0 < kFixedUnits
                    ? Refusal{}
                    : not_a(request.as_uint(0), "a texture unit with coordinates");
       },
       [](Gl& gl, const Request& request) { gl.context().client_unit = request.as_int(0) - GL_TEXTURE0; }});
  table.add(
      "glVertexAttribDivisor glVertex{,Array}BindingDivisor glVertexArrayVertex{Attrib,Binding}DivisorEXT",
      {validate_indices, set_divisor});
  table.add("glVertex{,Array}AttribBinding glVertexArrayVertexAttribBindingEXT",
            {validate_indices, [](Gl& gl, const Request& request) {
               gl.edit(obtain_array_object(gl, request))
                   .attributes[kFirstGenericSlot + attribute_index(request)]
                   .binding = kFirstGenericSlot + request.get("bindingindex");
             }});
  table.add("glBindVertexBuffer glVertexArray{VertexBuffer,BindVertexBufferEXT}",
            {validate_vertex_buffer, [](Gl& gl, const Request& request) {
               bind_vertex_buffer(gl, request, request.get("bindingindex"), request.get("buffer"),
                                  request.get64("offset"), request.get("stride"));
             }});
  table.add("glBindVertexBuffers glVertexArrayVertexBuffers", {validate_vertex_buffers, bind_vertex_buffers});
  table.add(
      "glVertexArrayElementBuffer",
      {[](const Gl& gl, const Request& request) {
         GLFATHOM_CHECK(validate_array_object(gl, request));
         return request.get("buffer") == 0
                    ? Refusal{}
                    : require_object<Buffer>(gl, request, request.get("buffer"), "buffer");
       },
       [](Gl& gl, const Request& request) {
         gl.edit(array_object(gl, request)).elements = {gl.find<Buffer>(request.get("buffer")), gl.call()};
       }});
  table.add("glPrimitiveRestartIndex{,NV}", {.apply = store<GL_PRIMITIVE_RESTART_INDEX>});
  table.add("glGetVertexAttrib{d,f,i,Ii,Iui}v glGetVertexArrayIndexediv",
            {validate_get_attribute, nullptr, answer_attribute});
  table.add("gl{Lock,Unlock}ArraysEXT", {validate_lock, [](Gl& gl, const Request& request) {
                                           gl.context().arrays_locked = request.has("count");
                                         }});
}

}  // namespace glfathom::replay
