// Buffer objects: names, bindings, storage, mapping and copies.
#include "replay/calls/buffers.h"

#include <fmt/core.h>

#include <algorithm>

#include "replay/calls/buffer_verdict.h"
#include "replay/calls/objects.h"
#include "replay/calls/pixel_transfer.h"
#include "replay/limits.h"
#include "replay/pixels/texels.h"

namespace glfathom::replay {
namespace {

using parameter_table::kAll, parameter_table::kDesktop, parameter_table::kEs3, parameter_table::kEs31;

constexpr BufferTarget kTargets[] = {
    {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING, kAll},
    {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING, kAll},
    {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING, kEs3},
    {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING, kAll},
    {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING, kAll},
    {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING, kEs3},
    {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING, kEs3},
    {GL_TRANSFORM_FEEDBACK_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, kEs3},
    {GL_TEXTURE_BUFFER, GL_TEXTURE_BUFFER_BINDING, kEs31},
    {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING, kEs31},
    {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING, kEs31},
    {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING, kEs31},
    {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_BINDING, kEs31},
    {GL_QUERY_BUFFER, GL_QUERY_BUFFER_BINDING, kDesktop},
    {GL_PARAMETER_BUFFER, GL_PARAMETER_BUFFER_BINDING, kDesktop},
};

Refusal require_target(const Gl& gl, uint32_t target) {
  const BufferTarget* found = std::ranges::find(kTargets, target, &BufferTarget::target);
  return found != std::end(kTargets) && gl.features().offers(found->availability)
             ? Refusal{}
             : not_a_known(target, "a buffer target");
}

// Each function names its buffers either all by target or all by name.
bool is_by_target(const Request& request) {
  return request.function->values[0].type == format::ValueType::Enum;
}

Ref<Buffer> buffer_at(const Gl& gl, const Request& request, size_t index = 0) {
  return is_by_target(request) ? gl.bound_buffer(request.as_uint(index))
                               : gl.find<Buffer>(request.as_uint(index));
}

const Buffer& subject_buffer(const Gl& gl, const Request& request, size_t index = 0) {
  return existing_or_new(gl, buffer_at(gl, request, index));
}

Buffer& edit_subject(Gl& gl, const Request& request, size_t index = 0) {
  const Ref<Buffer> ref = buffer_at(gl, request, index);
  return gl.edit(ref ? ref : gl.create<Buffer>(request.as_uint(index)));
}

Refusal require_buffer(const Gl& gl, const Request& request, size_t index = 0) {
  if (!is_by_target(request)) return require_object<Buffer>(gl, request, request.as_uint(index), "buffer");
  GLFATHOM_CHECK(require_target(gl, request.as_uint(index)));
  return buffer_at(gl, request, index)
             ? Refusal{}
             : invalid_operation("no buffer is bound to " + name_of(request.as_uint(index)));
}

Refusal require_unmapped(const Buffer& buffer, uint64_t offset = 0, uint64_t size = kMaxBufferSize) {
  const bool overlaps = buffer.is_locked() && buffer.mapping &&
                        offset < buffer.mapping->offset + buffer.mapping->length &&
                        buffer.mapping->offset < offset + size;
  return overlaps ? invalid_operation("the buffer is mapped") : Refusal{};
}

// For the functions that take an offset and a size, or else mean the whole buffer.
std::pair<int64_t, int64_t> range_of(const Request& request, const Buffer& buffer) {
  return {request.get64("offset"),
          request.get64("size", request.get64("length", static_cast<int64_t>(buffer.size())))};
}

Refusal validate_buffer_range(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_buffer(gl, request));
  const Buffer& buffer = subject_buffer(gl, request);
  const auto [offset, size] = range_of(request, buffer);
  GLFATHOM_CHECK(require_inside(buffer, offset, size));
  return require_unmapped(buffer, offset, size);
}

void bind_buffer(Gl& gl, uint32_t target, Ref<Buffer> buffer) {
  Bound<Buffer>& binding = target == GL_ELEMENT_ARRAY_BUFFER ? gl.edit(gl.context().vertex_array.ref).elements
                                                             : gl.context().buffers[target];
  binding = {buffer, gl.call()};
}

void unbind_buffer(Gl& gl, Ref<Buffer> doomed) {
  Context& context = gl.context();
  for (auto& [target, binding] : context.buffers) unbind_if(gl, binding, doomed);
  for (auto& [place, range] : context.indexed_buffers) unbind_if(gl, range.buffer, doomed);
  VertexArray& arrays = gl.edit(context.vertex_array.ref);
  unbind_if(gl, arrays.elements, doomed);
  for (ArrayBinding& binding : arrays.bindings) {
    if (binding.buffer == doomed) binding.buffer = {};
  }
}

Refusal validate_indexed_target(const Gl& gl, uint32_t target, uint64_t index) {
  uint32_t limit = 0;
  switch (target) {
    case GL_UNIFORM_BUFFER: limit = GL_MAX_UNIFORM_BUFFER_BINDINGS; break;
    case GL_SHADER_STORAGE_BUFFER: limit = GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS; break;
    case GL_ATOMIC_COUNTER_BUFFER: limit = GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS; break;
    case GL_TRANSFORM_FEEDBACK_BUFFER: limit = GL_MAX_TRANSFORM_FEEDBACK_BUFFERS; break;
    default: return not_a_known(target, "an indexed buffer target");
  }
  if (target == GL_TRANSFORM_FEEDBACK_BUFFER && gl[gl.context().transform_feedback].active)
    return invalid_operation("transform feedback is active");
  constexpr int64_t kMostBindings = 1024;
  return require_below(index, std::min(gl.features().limit(limit, kMostBindings), kMostBindings),
                       "the binding's index");
}

Refusal validate_bind_indexed(const Gl& gl, const Request& request) {
  const uint32_t target = request.get("target");
  GLFATHOM_CHECK(validate_indexed_target(gl, target, request.get("index")));
  GLFATHOM_CHECK(require_generated<Buffer>(gl, request.get("buffer"), "buffer"));
  if (request.get("buffer") == 0) return {};
  if (request.get64("size", 1) <= 0 || request.get64("offset") < 0)
    return invalid_value("the range is empty or starts before the buffer");
  const int64_t alignment =
      target == GL_UNIFORM_BUFFER          ? gl.features().limit(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, 1)
      : target == GL_SHADER_STORAGE_BUFFER ? gl.features().limit(GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT, 1)
                                           : 4;
  return alignment <= 0 || request.get64("offset") % alignment == 0
             ? Refusal{}
             : invalid_value(fmt::format("the offset must be a multiple of {}", alignment));
}

void bind_indexed(Gl& gl, uint32_t target, uint32_t index, uint32_t name, uint64_t offset, uint64_t size) {
  const BufferRange range{{gl.find_or_create<Buffer>(name), gl.call()}, offset, size};
  if (target == GL_TRANSFORM_FEEDBACK_BUFFER) gl.edit(gl.context().transform_feedback).buffers[index] = range;
  gl.context().indexed_buffers[{target, index}] = range;
}

Refusal validate_bind_buffers(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_not_negative(request.get_int("count"), "the count"));
  Refusal refusal = validate_indexed_target(
      gl, request.get("target"), uint64_t{request.get("first")} + std::max(request.get("count"), 1U) - 1);
  if (refusal.error == GL_INVALID_VALUE) refusal.error = GL_INVALID_OPERATION;
  return refusal ? refusal : unsure();
}

void bind_buffers(Gl& gl, const Request& request) {
  const bool ranged = request.name_has("Range");
  for (uint32_t i = 0; i < request.get("count"); ++i) {
    bind_indexed(gl, request.get("target"), request.get("first") + i, request.data(3).element<uint32_t>(i),
                 ranged ? request.data(4).element<uint64_t>(i) : 0,
                 ranged ? request.data(5).element<uint64_t>(i) : UINT64_MAX);
  }
}

Refusal validate_buffer_storage(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_buffer(gl, request));
  GLFATHOM_CHECK(require_not_negative(request.get64("size"), "the size"));
  const uint32_t usage = request.get("usage"), flags = request.get("flags");
  if (request.has("usage") && (usage < GL_STREAM_DRAW || usage > GL_DYNAMIC_COPY || (usage & 3) == 3))
    return not_a(usage, "a usage");
  if (request.has("flags")) {
    const bool persistent = (flags & GL_MAP_PERSISTENT_BIT) != 0,
               mappable = (flags & (GL_MAP_READ_BIT | GL_MAP_WRITE_BIT)) != 0;
    if (request.get64("size") == 0) return invalid_value("the size is 0");
    if ((persistent && !mappable) || (!persistent && (flags & GL_MAP_COHERENT_BIT) != 0))
      return invalid_value("the flags contradict each other");
  }
  if (subject_buffer(gl, request).immutable) return invalid_operation("the buffer's storage is immutable");
  // The driver may well have run out of memory.
  return static_cast<uint64_t>(request.get64("size")) > kMaxBufferSize ? unsure() : Refusal{};
}

void set_buffer_storage(Gl& gl, const Request& request) {
  Buffer& buffer = edit_subject(gl, request);
  const format::Bytes initial = request.data(request.at("data"));
  const auto size = static_cast<uint64_t>(request.get64("size"));
  if (initial.size() == size) {
    buffer.start_afresh(BufferContents(initial), gl.call());
  } else {
    buffer.start_afresh(BufferContents(size > kMaxBufferSize ? 0 : size), gl.call());
    buffer.contents.write(0, initial.span);
  }
  if (size > kMaxBufferSize) buffer.doubt = gl.doubt("it reads a buffer that is over the limit of 2 GiB");
  buffer.mapping.reset();
  buffer.usage = request.get("usage", GL_DYNAMIC_DRAW);
  buffer.immutable = request.has("flags");
  if (buffer.immutable) buffer.storage_flags = request.get("flags");
}

Refusal validate_write(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_buffer_range(gl, request));
  return (subject_buffer(gl, request).storage_flags & GL_DYNAMIC_STORAGE_BIT) != 0
             ? Refusal{}
             : invalid_operation("the buffer lacks GL_DYNAMIC_STORAGE_BIT");
}

void write_buffer(Gl& gl, const Request& request) {
  Buffer& buffer = edit_subject(gl, request);
  const format::Bytes bytes = request.data(request.at("data"));
  if (bytes.size() == buffer.size() && request.get64("offset") == 0) {
    buffer.start_afresh(BufferContents(bytes), gl.call());
  } else {
    buffer.contents.write(request.get64("offset"), bytes.span);
    buffer.writes.note(request.get64("offset"), bytes.size(), gl.call());
  }
}

void answer_contents(Gl& gl, const Request& request) {
  answer_buffer_contents(gl, request, subject_buffer(gl, request), request.get64("offset"),
                         request.data(request.last()));
}

void answer_mapping(Gl& gl, const Request& request) {
  const auto* shown = format::find_event<format::MappedContents>(request.events);
  if (shown == nullptr) return answer_out_of_scope(gl, request);
  answer_buffer_contents(gl, request, subject_buffer(gl, request), shown->offset, {shown->bytes});
}

uint32_t access_bits(const Request& request) {
  const uint32_t access = request.get("access");
  if (request.has("length")) return access;
  return (access != GL_WRITE_ONLY ? GL_MAP_READ_BIT : 0) | (access != GL_READ_ONLY ? GL_MAP_WRITE_BIT : 0);
}

Refusal validate_map_buffer(const Gl& gl, const Request& request) {
  if (!request.has("length"))
    GLFATHOM_CHECK(require_one_of(request.get("access"), {GL_READ_ONLY, GL_WRITE_ONLY, GL_READ_WRITE},
                                  "a kind of access"));
  GLFATHOM_CHECK(require_buffer(gl, request));
  const Buffer& buffer = subject_buffer(gl, request);
  const auto [offset, length] = range_of(request, buffer);
  const uint32_t access = access_bits(request);
  const auto has = [&](uint32_t bits) { return (access & bits) != 0; };
  if (length == 0) return request.has("length") ? invalid_operation("the length is 0") : ignored();
  if (access > 0xff) return invalid_value("the access has unknown bits");
  GLFATHOM_CHECK(require_inside(buffer, offset, length));
  if (!has(GL_MAP_READ_BIT | GL_MAP_WRITE_BIT) ||
      (has(GL_MAP_FLUSH_EXPLICIT_BIT) && !has(GL_MAP_WRITE_BIT)) ||
      (has(GL_MAP_READ_BIT) &&
       has(GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT))) {
    return invalid_operation("the access bits contradict each other");
  }
  if (has(~buffer.storage_flags &
          (GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT))) {
    return invalid_operation("the buffer's storage does not allow this access");
  }
  return buffer.mapping ? invalid_operation("the buffer is already mapped") : Refusal{};
}

void map_buffer(Gl& gl, const Request& request) {
  Buffer& buffer = edit_subject(gl, request);
  const auto [offset, length] = range_of(request, buffer);
  buffer.mapping = {static_cast<uint64_t>(offset), static_cast<uint64_t>(length), access_bits(request)};
}

Refusal validate_mapped(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_buffer(gl, request));
  const std::optional<Buffer::Mapping>& mapping = subject_buffer(gl, request).mapping;
  if (!mapping) return invalid_operation("the buffer is not mapped");
  if (!request.has("length")) return {};
  if ((mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT) == 0)
    return invalid_operation("the mapping lacks GL_MAP_FLUSH_EXPLICIT_BIT");
  const auto offset = static_cast<uint64_t>(request.get64("offset")),
             length = static_cast<uint64_t>(request.get64("length"));
  return offset <= mapping->length && length <= mapping->length - offset
             ? Refusal{}
             : invalid_value("the range is outside the mapping");
}

Refusal validate_buffer_copy(const Gl& gl, const Request& request) {
  const int64_t size = request.as_int64(4);
  for (const size_t side : {0, 1}) {
    GLFATHOM_CHECK(require_buffer(gl, request, side));
    GLFATHOM_CHECK(require_unmapped(subject_buffer(gl, request, side)));
  }
  for (const size_t side : {0, 1})
    GLFATHOM_CHECK(require_inside(subject_buffer(gl, request, side), request.as_int64(2 + side), size));
  const bool overlaps = buffer_at(gl, request, 0) == buffer_at(gl, request, 1) &&
                        std::abs(request.as_int64(2) - request.as_int64(3)) < size;
  return overlaps ? invalid_value("the two ranges overlap") : Refusal{};
}

void copy_buffer(Gl& gl, const Request& request) {
  const Buffer& original = subject_buffer(gl, request);
  const Doubt doubt = original.doubt;
  const bool holds_pixels = original.holds_pixels;
  const CallNumber computed_by = original.computed_by;
  const uint64_t size = request.as_int64(4);
  uint64_t offset = request.as_int64(2);
  Dependencies needs;
  original.contents.add_needs(needs);
  // Only the range is kept where it can be, so that the next write to the original need not copy it all.
  const BufferContents source =
      original.contents.is_pending()
          ? original.contents
          : BufferContents(format::Bytes{original.contents.range(std::exchange(offset, 0), size).span});
  Buffer& destination = edit_subject(gl, request, 1);
  destination.writes.note(request.as_int64(3), size, gl.call());
  destination.contents.edit(
      request.as_int64(3), size,
      [source, offset](std::span<std::byte> part) {
        std::ranges::copy(source.range(offset, part.size()).span, part.begin());
      },
      std::move(needs));
  add_doubt(destination.doubt, doubt);
  destination.holds_pixels |= holds_pixels;
  destination.computed_by = std::min(destination.computed_by, computed_by);
}

Refusal validate_fill_buffer(const Gl& gl, const Request& request) {
  // Alone among the buffer functions, these call an empty binding a wrong value (GL 4.6, section 6.2.1).
  if (Refusal unbound = require_buffer(gl, request);
      unbound.error == GL_INVALID_OPERATION && is_by_target(request))
    return invalid_value(std::move(unbound.reason));
  GLFATHOM_CHECK(validate_buffer_range(gl, request));
  const InternalFormat* format = find_internal_format(request.get("internalformat"));
  if (format == nullptr || !suits_buffer(*format, gl.features()))
    return not_a(request.get("internalformat"), "a format for a buffer");
  const ClientFormat* client = find_client_format(request.get("format"));
  const ClientType* type = find_client_type(request.get("type"));
  if (client != nullptr && client->integer != format->is_integer())
    return invalid_operation("integer and other formats cannot be converted");
  if (client == nullptr || type == nullptr || !client->is_color() || !go_together(*client, *type))
    return invalid_value("the format or type is wrong");
  const auto [offset, size] = range_of(request, subject_buffer(gl, request));
  const int texel = texel_bytes(*format);
  return offset % texel == 0 && size % texel == 0
             ? Refusal{}
             : invalid_value(fmt::format("the offset and size must be multiples of {}", texel));
}

void fill_buffer(Gl& gl, const Request& request) {
  Buffer& buffer = edit_subject(gl, request);
  const InternalFormat& format = *find_internal_format(request.get("internalformat"));
  const format::Bytes given = request.data(request.last());
  const PixelLayout layout(*find_client_format(request.get("format")), *find_client_type(request.get("type")),
                           {}, {1});
  const std::vector<std::byte> texel = given.size() == 0
                                           ? std::vector<std::byte>(texel_bytes(format))
                                           : pack_texel(format, layout.read_rgba(given, 0, 0, 0));
  const auto [offset, size] = range_of(request, buffer);
  if (static_cast<uint64_t>(size) == buffer.size()) buffer.start_afresh(BufferContents(size), gl.call());
  buffer.writes.note(offset, size, gl.call());
  buffer.contents.edit(offset, size, [texel](std::span<std::byte> bytes) {
    for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = texel[i % texel.size()];
  });
}

std::optional<Reading> buffer_parameter(const Buffer& buffer, uint32_t name) {
  const Buffer::Mapping mapping = buffer.mapping.value_or(Buffer::Mapping());
  switch (name) {
    case GL_BUFFER_SIZE: return integer_reading(buffer.size());
    case GL_BUFFER_USAGE: return enum_reading(buffer.usage);
    case GL_BUFFER_MAPPED: return integer_reading(buffer.mapping ? 1 : 0);
    case GL_BUFFER_MAP_OFFSET: return integer_reading(mapping.offset);
    case GL_BUFFER_MAP_LENGTH: return integer_reading(mapping.length);
    case GL_BUFFER_ACCESS_FLAGS: return integer_reading(mapping.access);
    case GL_BUFFER_IMMUTABLE_STORAGE: return integer_reading(buffer.immutable ? 1 : 0);
    default: return std::nullopt;
  }
}

Refusal validate_buffer(const Gl& gl, const Request& request) { return require_buffer(gl, request); }

}  // namespace

std::span<const BufferTarget> buffer_targets() { return kTargets; }

Refusal require_inside(const Buffer& buffer, int64_t offset, int64_t size) {
  const auto whole = static_cast<int64_t>(buffer.size());
  if (offset >= 0 && size >= 0 && offset <= whole && size <= whole - offset) return {};
  return invalid_value(
      fmt::format("{} bytes from offset {} do not lie inside a buffer of {} bytes", size, offset, whole));
}

void adopt_foreign_buffer(Gl& gl, const Request& request) {
  const auto size = static_cast<uint64_t>(request.get64("size"));
  if (require_buffer(gl, request) || size > kMaxBufferSize) return;
  Buffer& buffer = edit_subject(gl, request);
  buffer.contents = BufferContents(size);
  buffer.doubt = gl.doubt("it reads a buffer whose contents come from outside GL");
}

void add_buffer_handlers(HandlerTable& table) {
  table.add("glGenBuffers", generating<Buffer>());
  table.add("glCreateBuffers", creating<Buffer>());
  table.add("glDeleteBuffers", deleting<Buffer, unbind_buffer>());
  table.add("glIsBuffer", asking_existence<Buffer>());
  table.add("glBindBuffer", {[](const Gl& gl, const Request& request) {
                               GLFATHOM_CHECK(require_target(gl, request.as_uint(0)));
                               return require_generated<Buffer>(gl, request.as_uint(1), "buffer");
                             },
                             [](Gl& gl, const Request& request) {
                               bind_buffer(gl, request.as_uint(0),
                                           gl.find_or_create<Buffer>(request.as_uint(1)));
                             }});
  table.add("glBindBuffer{Base,Range,OffsetEXT}",
            {validate_bind_indexed, [](Gl& gl, const Request& request) {
               bind_indexed(gl, request.get("target"), request.get("index"), request.get("buffer"),
                            request.get64("offset"), request.get64("size", -1));
               bind_buffer(gl, request.get("target"), gl.find<Buffer>(request.get("buffer")));
             }});
  table.add("glBindBuffers{Base,Range}", {validate_bind_buffers, bind_buffers});

  table.add("gl{,Named}Buffer{Data,Storage}{,EXT}", {validate_buffer_storage, set_buffer_storage});
  table.add("gl{,Named}BufferSubData", {validate_write, write_buffer});
  table.add("glGet{,Named}BufferSubData{,EXT}", {validate_buffer_range, nullptr, answer_contents});
  table.add("glMap{,Named}Buffer{,Range}{,EXT}", {validate_map_buffer, map_buffer, answer_mapping});
  table.add(
      "glUnmap{,Named}Buffer{,EXT}",
      {validate_mapped, [](Gl& gl, const Request& request) { edit_subject(gl, request).mapping.reset(); },
       answer_out_of_scope});
  table.add("glFlushMapped{,Named}BufferRange{,EXT}", {validate_mapped});
  table.add("glCopy{,Named}BufferSubData glNamedCopyBufferSubDataEXT", {validate_buffer_copy, copy_buffer});
  table.add("glClear{,Named}Buffer{,Sub}Data{,EXT}", {validate_fill_buffer, fill_buffer});
  table.add("glInvalidateBuffer{,Sub}Data", {[](const Gl& gl, const Request& request) {
              return gl.find<Buffer>(request.as_uint(0))
                         ? validate_buffer_range(gl, request)
                         : no_such("buffer", request.as_uint(0), GL_INVALID_VALUE);
            }});
  table.add("glGet{,Named}BufferParameteri{,64}v{,EXT}",
            {validate_buffer, nullptr, [](Gl& gl, const Request& request) {
               answer_if_known(gl, request,
                               buffer_parameter(subject_buffer(gl, request), request.get("pname")));
             }});
  table.add("glGet{,Named}BufferPointerv{,EXT}", {validate_buffer, nullptr, answer_out_of_scope});
}

}  // namespace glfathom::replay
