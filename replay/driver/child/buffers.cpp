#include "replay/driver/child/buffers.h"

#include <algorithm>

namespace glfathom::replay::driver {
namespace {

uint64_t buffer_parameter(const Context& context, uint32_t target, uint32_t name, int32_t fallback = 0) {
  int64_t wide = fallback;
  if (context.has({3, 2}, {3, 0})) {
    gl::GetBufferParameteri64v(target, name, &wide);
    return wide;
  }
  gl::GetBufferParameteriv(target, name, &fallback);
  return fallback;
}

bool lies_within(uint64_t offset, uint64_t size, uint64_t start, uint64_t length) {
  return offset >= start && offset - start <= length && size <= length - (offset - start);
}

// Null unless the program has the range mapped with that access.
std::byte* mapped_range(const Context& context, uint32_t target, uint64_t offset, uint64_t size,
                        int32_t access) {
  void* memory = nullptr;
  gl::GetBufferPointerv(target, GL_BUFFER_MAP_POINTER, &memory);
  if (memory == nullptr || (buffer_parameter(context, target, GL_BUFFER_ACCESS_FLAGS, access) & access) == 0)
    return nullptr;
  const auto whole = static_cast<int32_t>(buffer_parameter(context, target, GL_BUFFER_SIZE));
  const uint64_t start = buffer_parameter(context, target, GL_BUFFER_MAP_OFFSET);
  const uint64_t length = buffer_parameter(context, target, GL_BUFFER_MAP_LENGTH, whole);
  return lies_within(offset, size, start, length) ? static_cast<std::byte*>(memory) + (offset - start)
                                                  : nullptr;
}

}  // namespace

bool write_buffer(Context& context, const format::BufferWrite& write) {
  const OwnCalls own(context);
  const format::Bytes bytes = write.data.load();
  const int32_t bound = get_integer(GL_ARRAY_BUFFER_BINDING);
  gl::BindBuffer(GL_ARRAY_BUFFER, context.shared->buffers.live(write.buffer));
  if (OwnCalls::failed()) return false;
  std::byte* memory = mapped_range(context, GL_ARRAY_BUFFER, write.offset, bytes.size(), GL_MAP_WRITE_BIT);
  OwnCalls::failed();
  if (memory != nullptr) {
    std::ranges::copy(bytes.span, memory);
  } else {
    gl::BufferSubData(GL_ARRAY_BUFFER, write.offset, bytes.size(), bytes.span.data());
  }
  const bool written = !OwnCalls::failed();
  gl::BindBuffer(GL_ARRAY_BUFFER, bound);
  return written;
}

std::vector<std::byte> read_bound_buffer(const Context& context, uint32_t target, uint64_t offset,
                                         uint64_t size) {
  if (!lies_within(offset, size, 0, buffer_parameter(context, target, GL_BUFFER_SIZE))) return {};
  if (!context.is_es()) {
    std::vector<std::byte> bytes(size);
    OwnCalls::failed();
    gl::GetBufferSubData(target, offset, size, bytes.data());
    if (!OwnCalls::failed()) return bytes;
  }
  constexpr int32_t kAnyAccess = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
  if (const std::byte* memory = mapped_range(context, target, offset, size, kAnyAccess))
    return {memory, memory + size};
  const auto* memory =
      static_cast<const std::byte*>(gl::MapBufferRange(target, offset, size, GL_MAP_READ_BIT));
  if (memory == nullptr) return {};
  std::vector<std::byte> bytes(memory, memory + size);
  gl::UnmapBuffer(target);
  return bytes;
}

}  // namespace glfathom::replay::driver
