#include "replay/driver/child/client_arrays.h"

#include <algorithm>
#include <utility>

#include "format/fixed_arrays.h"
#include "replay/driver/child/draw_extent.h"

namespace glfathom::replay::driver {
namespace {

using format::Call;
using format::IndexRange;

constexpr const char* kWhat = "a client array";

// Empty when the call's events do not hold the whole range.
format::Bytes find_memory(const Call& call, uint64_t address, uint64_t size, Shortfall& shortfall) {
  uint64_t held = 0;
  for (const format::Event& event : call.events) {
    const auto* memory = std::get_if<format::ClientMemory>(&event);
    if (memory == nullptr || address < memory->address || address - memory->address >= memory->data.size())
      continue;
    const uint64_t offset = address - memory->address;
    held = std::max(held, memory->data.size() - offset);
    if (held < size) continue;
    format::Bytes bytes = memory->data.load();
    bytes.span = bytes.span.subspan(offset, size);
    return bytes;
  }
  shortfall.note({held == 0 ? Shortfall::Kind::Absent : Shortfall::Kind::TooLittle, kWhat, size, held});
  return {};
}

void copy_memory(const Call& call, uint64_t address, std::span<std::byte> out, Shortfall& shortfall) {
  if (!out.empty()) std::ranges::copy(find_memory(call, address, out.size(), shortfall).span, out.begin());
}

}  // namespace

void ClientArrays::note_enabling(const Call& call, Context& context) {
  constexpr uint32_t kMostUnits = 32, kMostAttributes = 64;
  auto& [any, units, attributes] = context.arrays;
  any = true;
  const auto include = [](uint32_t& count, uint32_t index, uint32_t most) {
    if (index < most) count = std::max(count, index + 1);
  };
  switch (call.id()) {
    case Function::glEnableClientState:
    case Function::glInterleavedArrays: return;
    case Function::glClientActiveTexture: return include(units, call.as_uint(0) - GL_TEXTURE0, kMostUnits);
    case Function::glEnableVertexAttribArray: return include(attributes, call.as_uint(0), kMostAttributes);
    case Function::glEnableVertexArrayAttrib:
    case Function::glEnableVertexArrayAttribEXT: return include(attributes, call.as_uint(1), kMostAttributes);
    default: return include(units, get_integer(GL_MAX_TEXTURE_COORDS) - 1, kMostUnits);
  }
}

bool ClientArrays::Array::point_at(uint64_t target) const {
  const auto* pointer = reinterpret_cast<const void*>(target);
  switch (kind) {
    case GL_VERTEX_ARRAY: gl::VertexPointer(size, type, stride, pointer); break;
    case GL_COLOR_ARRAY: gl::ColorPointer(size, type, stride, pointer); break;
    case GL_NORMAL_ARRAY: gl::NormalPointer(type, stride, pointer); break;
    case GL_EDGE_FLAG_ARRAY: gl::EdgeFlagPointer(stride, pointer); break;
    case GL_FOG_COORD_ARRAY: gl::FogCoordPointer(type, stride, pointer); break;
    case GL_INDEX_ARRAY: gl::IndexPointer(type, stride, pointer); break;
    case GL_SECONDARY_COLOR_ARRAY: gl::SecondaryColorPointer(size, type, stride, pointer); break;
    case GL_TEXTURE_COORD_ARRAY: {
      const int32_t active = get_integer(GL_CLIENT_ACTIVE_TEXTURE);
      gl::ClientActiveTexture(GL_TEXTURE0 + index);
      gl::TexCoordPointer(size, type, stride, pointer);
      gl::ClientActiveTexture(active);
      break;
    }
    default:
      if (is_double) {
        gl::VertexAttribLPointer(index, size, type, stride, pointer);
      } else if (integer) {
        gl::VertexAttribIPointer(index, size, type, stride, pointer);
      } else {
        gl::VertexAttribPointer(index, size, type, normalized, stride, pointer);
      }
  }
  return !OwnCalls::failed();
}

bool ClientArrays::point_all(uint64_t Array::*target) const {
  const int32_t bound = get_integer(GL_ARRAY_BUFFER_BINDING);
  if (bound != 0) gl::BindBuffer(GL_ARRAY_BUFFER, 0);
  OwnCalls::failed();
  bool all_moved = true;
  for (const Array& array : arrays_) all_moved &= array.point_at(array.*target);
  if (bound != 0) gl::BindBuffer(GL_ARRAY_BUFFER, bound);
  return all_moved;
}

void ClientArrays::find_conventional(const Context& context) {
  const auto find = [&](const format::ArrayNames& names, uint32_t unit) {
    if (gl::IsEnabled(names.enabled) == 0 || get_integer(names.buffer) != 0) return;
    void* pointer = nullptr;
    gl::GetPointerv(names.pointer, &pointer);
    arrays_.push_back({names.enabled, unit, reinterpret_cast<uint64_t>(pointer),
                       names.size != 0 ? get_integer(names.size) : names.fixed_size,
                       names.type != 0 ? get_integer(names.type) : GL_UNSIGNED_BYTE,
                       get_integer(names.stride)});
  };
  for (const format::ArrayNames& names : format::kArrayNames) {
    if (names.enabled == GL_POINT_SIZE_ARRAY_OES) continue;  // of ES 1, and not replayed
    if (names.enabled != GL_TEXTURE_COORD_ARRAY || context.arrays.texture_units == 1) {
      find(names, 0);
      continue;
    }
    const int32_t active = get_integer(GL_CLIENT_ACTIVE_TEXTURE);
    for (uint32_t unit = 0; unit < context.arrays.texture_units; ++unit) {
      OwnCalls::failed();
      gl::ClientActiveTexture(GL_TEXTURE0 + unit);
      if (!OwnCalls::failed()) find(names, unit);
    }
    gl::ClientActiveTexture(active);
  }
}

void ClientArrays::find_generic(const Context& context) {
  for (uint32_t index = 0; index < context.arrays.attributes; ++index) {
    const auto ask = [index](uint32_t name) {
      int32_t value = 0;
      gl::GetVertexAttribiv(index, name, &value);
      return value;
    };
    if (ask(GL_VERTEX_ATTRIB_ARRAY_ENABLED) == 0 || ask(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) != 0) continue;
    void* pointer = nullptr;
    gl::GetVertexAttribPointerv(index, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
    arrays_.push_back({0, index, reinterpret_cast<uint64_t>(pointer), ask(GL_VERTEX_ATTRIB_ARRAY_SIZE),
                       ask(GL_VERTEX_ATTRIB_ARRAY_TYPE), ask(GL_VERTEX_ATTRIB_ARRAY_STRIDE),
                       ask(GL_VERTEX_ATTRIB_ARRAY_DIVISOR), ask(GL_VERTEX_ATTRIB_ARRAY_NORMALIZED) != 0,
                       ask(GL_VERTEX_ATTRIB_ARRAY_INTEGER) != 0,
                       !context.is_es() && ask(GL_VERTEX_ATTRIB_ARRAY_LONG) != 0});
  }
}

bool ClientArrays::find_enabled(Context& context) {
  const OwnCalls own(context);
  arrays_.clear();
  loaded_.clear();
  scratch_.clear();
  staged_ = {};
  if (context.is_compatibility() || context.version().major < 2) find_conventional(context);
  find_generic(context);
  return !arrays_.empty();
}

std::byte* ClientArrays::zeros(uint64_t size) { return scratch_.emplace_back().zeros(size); }

void ClientArrays::convert_index_lists(const Call& call, Arguments& arguments) {
  const bool has_lists =
      call.function->parameter_count() > 3 && call.function->values[3].type == format::ValueType::Handle;
  if (!has_lists || !arguments.has_memory(1) || get_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING) != 0) return;
  const size_t count = arguments.writable(3).size() / sizeof(uint64_t);
  const auto size_of_list = [&](size_t i) -> uint64_t {
    return std::max(arguments.memory<int32_t>(1)[i], 0) * format::index_size(call.as_uint(2));
  };
  uint64_t total = 0;
  for (size_t i = 0; i < count && total <= Scratch::kLargest; ++i) total += size_of_list(i);
  if (total > Scratch::kLargest) return arguments.shortfall.note({Shortfall::Kind::Unsafe, kWhat, total});

  // Side by side, since a driver may copy everything from the lowest address to the highest.
  std::byte* next = zeros(total);
  for (size_t i = 0; i < count; next += size_of_list(i++)) {
    uint64_t& address = arguments.memory<uint64_t>(3)[i];
    copy_memory(call, address, {next, size_of_list(i)}, arguments.shortfall);
    address = reinterpret_cast<uint64_t>(next);
  }
}

void ClientArrays::before_draw(const Call& call, Arguments& arguments, Context& context) {
  const OwnCalls own(context);
  const bool has_client_arrays = find_enabled(context);
  convert_index_lists(call, arguments);
  if (!has_client_arrays || arguments.shortfall.kind == Shortfall::Kind::Unsafe) return;
  const std::optional<DrawExtent> extent = measure_draw(call, arguments, context);
  if (!extent) return arguments.shortfall.note({Shortfall::Kind::Unsafe, kWhat});
  for (Array& array : arrays_) {
    IndexRange used = extent->elements(array.divisor);
    // Programs leave arrays enabled that have no address and that nothing reads.
    Shortfall unimportant;
    Shortfall& shortfall = array.address == 0 || used.empty() ? unimportant : arguments.shortfall;
    if (used.empty()) used = {0, 0};
    const uint64_t start = used.first * array.step(), size = array.span(used);
    const std::span memory =
        loaded_.emplace_back(find_memory(call, array.address + start, size, shortfall)).span;
    if (size > Scratch::kLargest) return arguments.shortfall.note({Shortfall::Kind::Unsafe, kWhat, size});
    array.live = reinterpret_cast<uint64_t>(memory.empty() ? zeros(size) : memory.data()) - start;
  }
  moved_ = true;
  // Where client arrays are not allowed, the driver will refuse the draw too.
  if (!point_all(&Array::live) && context.is_compatibility())
    arguments.shortfall.note({Shortfall::Kind::Unsafe, kWhat});
}

void ClientArrays::restore(Context& context) {
  if (!std::exchange(moved_, false)) return;
  const OwnCalls own(context);
  point_all(&Array::address);
}

void ClientArrays::before_begin(IndexRange elements, Context& context) {
  const auto fits = [&](const Array& array) { return array.span(elements) <= Scratch::kLargest; };
  if (elements.empty() || !std::ranges::all_of(arrays_, fits)) return;
  for (Array& array : arrays_) {
    array.live = reinterpret_cast<uint64_t>(zeros(array.span(elements))) - elements.first * array.step();
  }
  const OwnCalls own(context);
  moved_ = true;
  if (point_all(&Array::live)) staged_ = elements;
}

void ClientArrays::before_element(const Call& call, Shortfall& shortfall) {
  if (arrays_.empty()) return;
  const int64_t element = call.as_int(0);
  if (element < staged_.first || element > staged_.last)
    return shortfall.note({Shortfall::Kind::Unsafe, kWhat});
  for (const Array& array : arrays_) {
    const uint64_t offset = element * array.step();
    auto* staging = reinterpret_cast<std::byte*>(array.live + offset);
    if (array.address != 0)
      copy_memory(call, array.address + offset, {staging, array.element_size()}, shortfall);
  }
}

}  // namespace glfathom::replay::driver
