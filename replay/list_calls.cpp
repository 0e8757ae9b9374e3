#include "replay/list_calls.h"

#include <algorithm>
#include <map>
#include <string>

#include "format/data_sizes.h"
#include "format/registry/gl_constants.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

uint32_t list_offset(const format::Bytes& bytes, uint32_t type, size_t index) {
  switch (type) {
    case GL_BYTE: return static_cast<uint32_t>(format::element_word(bytes, format::ValueType::Int8, index));
    case GL_UNSIGNED_BYTE: return bytes.element<uint8_t>(index);
    case GL_SHORT: return bytes.element<int16_t>(index);
    case GL_UNSIGNED_SHORT: return bytes.element<uint16_t>(index);
    case GL_FLOAT: return format::number_to_word(bytes.element<float>(index), format::ValueType::Int32);
    case GL_INT:
    case GL_UNSIGNED_INT: return bytes.element<uint32_t>(index);
    default: {
      const size_t size = format::type_size(type);
      uint32_t offset = 0;
      for (size_t i = 0; i < size; ++i) offset = offset << 8 | bytes.element<uint8_t>(index * size + i);
      return offset;
    }
  }
}

struct Expansion {
  uint32_t base;
  const std::function<const ListOutline*(uint32_t)>& find;
  std::map<std::pair<const ListOutline*, int>, uint64_t> known;

  uint64_t calls_in(const ListOutline* list, int depth) {
    if (list == nullptr || depth > kMaxListNesting) return 0;
    if (!list->calls_lists()) return list->size + 1;
    if (const auto found = known.find({list, depth}); found != known.end()) return found->second;
    uint64_t calls = list->size + 1;
    const auto add = [&](uint32_t name) {
      calls += calls_in(find(name), depth + 1);
      if (calls <= kMaxListCallsInCall) return;
      throw LimitError("a display list expands to more than glfathom's limit of " +
                       std::to_string(kMaxListCallsInCall) + " calls");
    };
    for (const uint32_t name : list->names) add(name);
    for (const uint32_t offset : list->offsets) add(base + offset);
    return known[{list, depth}] = calls;
  }
};

}  // namespace

std::vector<uint32_t> list_offsets(const format::Call& call) {
  const format::Bytes bytes = call.data(2);
  const uint32_t type = call.as_uint(1);
  if (type < GL_BYTE || type > GL_4_BYTES || call.as_int(0) < 0) return {};
  std::vector<uint32_t> offsets(std::min<size_t>(call.as_int(0), bytes.size() / format::type_size(type)));
  for (size_t i = 0; i < offsets.size(); ++i) offsets[i] = list_offset(bytes, type, i);
  return offsets;
}

void ListOutline::add_callees(const format::Call& call) {
  if (call.id() == format::Function::glCallList) names.push_back(call.as_uint(0));
  if (call.id() != format::Function::glCallLists) return;
  const std::vector<uint32_t> more = list_offsets(call);
  offsets.insert(offsets.end(), more.begin(), more.end());
}

void check_expansion(const ListOutline& list, uint32_t base,
                     const std::function<const ListOutline*(uint32_t)>& find) {
  Expansion{base, find}.calls_in(&list, 1);
}

}  // namespace glfathom::replay
